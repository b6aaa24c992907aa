"""The presets, grouped, each with a thumbnail and what to watch for."""

import tomllib
from functools import cache
from typing import Any

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate

from hkviewer.folders import data_folder
from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.scenario.presets import catalogue, preset_path
from hkviewer.views.core.painter import Painter, wrapped
from hkviewer.views.core.theme import Style, faded

_NAME, _SENTENCE = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.AccessibleDescriptionRole
_EM, _LINE, _THUMB, _PAD = 12, 14.5, 58, 8


@cache
def _thumbnail(name: str, theme: str) -> QPixmap:
    return QPixmap(str(data_folder("resources") / "thumbnails" / f"{name}-{theme}.png"))


class _Delegate(QStyledItemDelegate):
    """Sizes and draws the rows. One with no preset's name is a group's heading."""

    def __init__(self, view: "PresetList") -> None:
        super().__init__(view)
        self.view = view

    def _lines(self, index: Any) -> tuple[list[str], list[str], float]:
        """Return the wrapped lines of a row's title and description, and their room in pixels."""
        room = self.view.viewport().width() - _THUMB - 2.6 * _PAD
        title = wrapped(index.data(), _EM, room, 2, bold=True)
        return title, wrapped(index.data(_SENTENCE), 0.92 * _EM, room, 6), room

    def sizeHint(self, _option: Any, index: Any) -> QSize:
        if not index.data(_NAME):
            return QSize(0, 30)
        title, sentence, _ = self._lines(index)
        return QSize(0, round(max(_THUMB, _LINE * (len(title) + len(sentence))) + 1.5 * _PAD))

    def paint(self, qpainter: QPainter, option: Any, index: Any) -> None:
        theme, rect, name = self.view.view_options.theme, QRectF(option.rect), index.data(_NAME)
        qpainter.save()
        painter = Painter(qpainter, Style(theme, _EM))
        if not name:
            painter.text(_PAD, rect.bottom() - 11, index.data(), theme.accent, bold=True)
        else:
            plate, states = rect.adjusted(3, 1, -3, -1), QStyle.StateFlag
            if name == self.view.showing or option.state & states.State_MouseOver:
                painter.box(
                    plate, faded(theme.accent, 0.2 if name == self.view.showing else 0.08), radius=6
                )
            if option.state & states.State_HasFocus:
                painter.box(plate, None, theme.accent, radius=6)
            thumb = QRectF(_PAD, rect.top() + 0.75 * _PAD, _THUMB, _THUMB)
            picture = _thumbnail(name, theme.name)
            qpainter.drawPixmap(thumb, picture, QRectF(picture.rect()))
            painter.box(thumb, None, theme.rule)
            title, sentence, room = self._lines(index)
            for number, line in enumerate(title + sentence):
                first, y = number < len(title), thumb.top() + (number + 0.45) * _LINE
                colour, size = (theme.ink, 1) if first else (theme.muted, 0.92)
                painter.text(thumb.right() + _PAD, y, line, colour, size, first, limit=room)
        qpainter.restore()


class PresetList(QListWidget):
    """The list at the left of the window. It opens nothing itself.

    Attributes:
        chosen: The signal, with the preset's name, of a click on it or of Enter.
        showing: The name of the preset that is highlighted as open, or empty.
    """

    chosen = Signal(str)

    def __init__(self, view_options: ViewOptions) -> None:
        """List every preset in the catalogue, drawn in the theme of `view_options`."""
        super().__init__()
        self.view_options, self.showing = view_options, ""
        self.items_by_name: dict[str, QListWidgetItem] = {}
        for group, names in catalogue().items():
            QListWidgetItem(group, self).setFlags(Qt.ItemFlag.NoItemFlags)
            for name in names:
                head = preset_path(name).read_text(encoding="utf-8").partition("\n[")[0]
                words = tomllib.loads(head)
                item = self.items_by_name[name] = QListWidgetItem(words["title"], self)
                item.setData(_NAME, name)
                item.setData(_SENTENCE, words["description"])
        self.setItemDelegate(_Delegate(self))
        self.setAccessibleName("Presets")
        self.setMouseTracking(True)
        self.setMinimumWidth(210)
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.viewport().setBackgroundRole(QPalette.ColorRole.Window)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self._choose)

    def _choose(self, item: QListWidgetItem | None) -> None:
        if item and item.data(_NAME):
            self.chosen.emit(item.data(_NAME))

    def mark(self, name: str | None) -> None:
        """Highlight the preset `name` as the open one, or none if None. `chosen` is not emitted."""
        self.showing = name or ""
        if name:
            self.setCurrentItem(self.items_by_name[name])
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose(self.currentItem())
        else:
            super().keyPressEvent(event)
