"""A list of cards, each with a thumbnail, a title and a sentence. Headings can group them."""

from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.views.core.painter import Painter, wrapped
from hkviewer.views.core.theme import Style, faded

# The roles under which an item holds its data. Its ordinary text is its title.
NAME_ROLE = Qt.ItemDataRole.UserRole
"""The name by which a card is known. A heading has none."""
SENTENCE_ROLE = Qt.ItemDataRole.AccessibleDescriptionRole
"""The sentence under a card's title. Screen readers read this role too."""
FOLDED_ROLE = Qt.ItemDataRole.UserRole + 1
"""Whether a heading's group is folded."""

# These are in pixels.
_EM = 12
"""The height of ordinary text."""
_LINE_HEIGHT = 14.5
_HEADING_HEIGHT = 30
_THUMBNAIL_SIDE = 58
_PADDING = 8
_VERTICAL_PADDING = 6
_CORNER_RADIUS = 6

_SENTENCE_SIZE = 0.92
"""The size of a sentence's font, as a share of the title's."""

_Index = QModelIndex | QPersistentModelIndex


class CardList(QListWidget):
    """A list whose rows are cards if they have a name under `NAME_ROLE`, or else headings.

    A subclass supplies the thumbnails, by implementing `picture`.

    Attributes:
        picked: A signal with the item, when a row is clicked or Enter is pressed on it.
        open_name: The name of the card that is highlighted as open, or empty.
    """

    picked = Signal(QListWidgetItem)

    def __init__(self, view_options: ViewOptions, title: str) -> None:
        """`title` is what screen readers call the list."""
        super().__init__()
        self.view_options = view_options
        self.open_name = ""

        self.setItemDelegate(_CardDelegate(self))
        self.setAccessibleName(title)
        self.setMouseTracking(True)
        self.setMinimumWidth(210)
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.viewport().setBackgroundRole(QPalette.ColorRole.Window)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)  # A card's height depends on the width.
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

        self.itemClicked.connect(self.picked)

    def add_card(self, name: str, title: str, sentence: str) -> QListWidgetItem:
        item = QListWidgetItem(title, self)
        item.setData(NAME_ROLE, name)
        item.setData(SENTENCE_ROLE, sentence)
        return item

    def picture(self, name: str) -> QPixmap:
        """Return the thumbnail of the card `name`, or an empty pixmap if there is none."""
        raise NotImplementedError

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentItem():
            self.picked.emit(self.currentItem())
        else:
            super().keyPressEvent(event)


class _WrappedText(NamedTuple):
    """A card's text, broken into lines that fit a `width` in pixels."""

    title_lines: list[str]
    sentence_lines: list[str]
    width: float


class _CardDelegate(QStyledItemDelegate):
    """Sizes and draws the rows of a `CardList`."""

    def __init__(self, view: CardList) -> None:
        super().__init__(view)
        self.view = view

    def _wrapped_text(self, index: _Index) -> _WrappedText:
        width = self.view.viewport().width() - _THUMBNAIL_SIDE - 2.6 * _PADDING
        title_lines = wrapped(index.data(), _EM, width, most=2, bold=True)
        sentence_lines = wrapped(index.data(SENTENCE_ROLE), _SENTENCE_SIZE * _EM, width, most=6)
        return _WrappedText(title_lines, sentence_lines, width)

    def sizeHint(self, _option: QStyleOptionViewItem, index: _Index) -> QSize:
        if not index.data(NAME_ROLE):
            return QSize(0, _HEADING_HEIGHT)
        text = self._wrapped_text(index)
        text_height = _LINE_HEIGHT * (len(text.title_lines) + len(text.sentence_lines))
        height = max(_THUMBNAIL_SIDE, text_height) + 2 * _VERTICAL_PADDING
        return QSize(0, round(height))

    def paint(self, qpainter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        qpainter.save()
        painter = Painter(qpainter, Style(self.view.view_options.theme, em=_EM))
        if index.data(NAME_ROLE):
            self._draw_card(painter, option, index)
        else:
            self._draw_heading(painter, option, index)
        qpainter.restore()

    def _draw_heading(self, painter: Painter, option: QStyleOptionViewItem, index: _Index) -> None:
        rect = QRectF(option.rect)
        colour = painter.theme.accent
        x = _PADDING + 4
        y = rect.bottom() - 11

        # A triangle points right if the group is folded, and down if it is open.
        if index.data(FOLDED_ROLE):
            painter.polygon([x - 2, x + 3, x - 2], [y - 4, y, y + 4], fill=colour)
        else:
            painter.polygon([x - 4, x + 4, x], [y - 2, y - 2, y + 3], fill=colour)
        painter.text(x + 10, y, index.data(), colour, bold=True)

        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.box(rect.adjusted(3, 7, -3, -1), fill=None, line=colour, radius=_CORNER_RADIUS)

    def _draw_card(self, painter: Painter, option: QStyleOptionViewItem, index: _Index) -> None:
        name = index.data(NAME_ROLE)
        self._draw_highlight(painter, option, is_open=name == self.view.open_name)

        top = QRectF(option.rect).top() + _VERTICAL_PADDING
        thumbnail = QRectF(_PADDING, top, _THUMBNAIL_SIDE, _THUMBNAIL_SIDE)
        picture = self.view.picture(name)
        painter.qpainter.drawPixmap(thumbnail, picture, QRectF(picture.rect()))
        painter.box(thumbnail, fill=None, line=painter.theme.rule)

        text = self._wrapped_text(index)
        x = thumbnail.right() + _PADDING
        for number, line in enumerate(text.title_lines + text.sentence_lines):
            y = top + (number + 0.45) * _LINE_HEIGHT
            if number < len(text.title_lines):
                painter.text(x, y, line, painter.theme.ink, bold=True, limit=text.width)
            else:
                painter.text(x, y, line, painter.theme.muted, size=_SENTENCE_SIZE, limit=text.width)

    def _draw_highlight(
        self, painter: Painter, option: QStyleOptionViewItem, *, is_open: bool
    ) -> None:
        """Shade the card that is open or under the pointer, and outline the one with the focus."""
        area = QRectF(option.rect).adjusted(3, 1, -3, -1)
        colour = painter.theme.accent
        if is_open:
            painter.box(area, fill=faded(colour, 0.2), radius=_CORNER_RADIUS)
        elif option.state & QStyle.StateFlag.State_MouseOver:
            painter.box(area, fill=faded(colour, 0.08), radius=_CORNER_RADIUS)
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.box(area, fill=None, line=colour, radius=_CORNER_RADIUS)
