"""A list of cards, each with a thumbnail, a title and a sentence."""

from typing import Any

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate

from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.views.core.painter import Painter, wrapped
from hkviewer.views.core.theme import Style, faded

NAME, SENTENCE = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.AccessibleDescriptionRole
FOLDED = Qt.ItemDataRole.UserRole + 1
_EM, _LINE, _THUMB, _PAD = 12, 14.5, 58, 8


class _Delegate(QStyledItemDelegate):
    """Sizes and draws the rows. One with no name is a group's heading."""

    def __init__(self, view: "CardList") -> None:
        super().__init__(view)
        self.view = view

    def _lines(self, index: Any) -> tuple[list[str], list[str], float]:
        """Return the wrapped lines of a row's title and description, and their room in pixels."""
        room = self.view.viewport().width() - _THUMB - 2.6 * _PAD
        title = wrapped(index.data(), _EM, room, 2, bold=True)
        return title, wrapped(index.data(SENTENCE), 0.92 * _EM, room, 6), room

    def sizeHint(self, _option: Any, index: Any) -> QSize:
        if not index.data(NAME):
            return QSize(0, 30)
        title, sentence, _ = self._lines(index)
        return QSize(0, round(max(_THUMB, _LINE * (len(title) + len(sentence))) + 1.5 * _PAD))

    def paint(self, qpainter: QPainter, option: Any, index: Any) -> None:
        theme, rect, name = self.view.view_options.theme, QRectF(option.rect), index.data(NAME)
        qpainter.save()
        painter = Painter(qpainter, Style(theme, _EM))
        if not name:
            at = QPointF(_PAD + 4, rect.bottom() - 11)
            xs, ys = ((-2, 3, -2), (-4, 0, 4)) if index.data(FOLDED) else ((-4, 4, 0), (-2, -2, 3))
            painter.polygon([at.x() + x for x in xs], [at.y() + y for y in ys], theme.accent)
            painter.text(at.x() + 10, at.y(), index.data(), theme.accent, bold=True)
            if option.state & QStyle.StateFlag.State_HasFocus:
                painter.box(rect.adjusted(3, 7, -3, -1), None, theme.accent, radius=6)
        else:
            plate, states = rect.adjusted(3, 1, -3, -1), QStyle.StateFlag
            if name == self.view.showing or option.state & states.State_MouseOver:
                painter.box(
                    plate, faded(theme.accent, 0.2 if name == self.view.showing else 0.08), radius=6
                )
            if option.state & states.State_HasFocus:
                painter.box(plate, None, theme.accent, radius=6)
            thumb = QRectF(_PAD, rect.top() + 0.75 * _PAD, _THUMB, _THUMB)
            picture = self.view.picture(name)
            qpainter.drawPixmap(thumb, picture, QRectF(picture.rect()))
            painter.box(thumb, None, theme.rule)
            title, sentence, room = self._lines(index)
            for number, line in enumerate(title + sentence):
                first, y = number < len(title), thumb.top() + (number + 0.45) * _LINE
                colour, size = (theme.ink, 1) if first else (theme.muted, 0.92)
                painter.text(thumb.right() + _PAD, y, line, colour, size, first, limit=room)
        qpainter.restore()


class CardList(QListWidget):
    """Rows with a NAME are cards, and others are headings. A subclass supplies the pictures.

    Attributes:
        picked: The signal, with the item, of a click on a row or of Enter.
        showing: The name of the card that is highlighted, or empty.
    """

    picked = Signal(QListWidgetItem)

    def __init__(self, view_options: ViewOptions, title: str) -> None:
        """Start empty, in the theme of `view_options`. Screen readers call it `title`."""
        super().__init__()
        self.view_options, self.showing = view_options, ""
        self.setItemDelegate(_Delegate(self))
        self.setAccessibleName(title)
        self.setMouseTracking(True)
        self.setMinimumWidth(210)
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.viewport().setBackgroundRole(QPalette.ColorRole.Window)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self.picked)

    def add_card(self, name: str, title: str, sentence: str) -> QListWidgetItem:
        """Add and return a card that is known by `name`, and shows `title` over `sentence`."""
        item = QListWidgetItem(title, self)
        item.setData(NAME, name)
        item.setData(SENTENCE, sentence)
        return item

    def picture(self, name: str) -> QPixmap:
        """Return the thumbnail of the card `name`. It may be empty."""
        raise NotImplementedError

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentItem():
            self.picked.emit(self.currentItem())
        else:
            super().keyPressEvent(event)
