"""Several charts on one canvas."""

import math
from string import ascii_lowercase
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSizeF

from hkviewer.views.core.canvas import Canvas, CanvasItem
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import Painter, width_of
from hkviewer.views.core.theme import Style

# All these are in em, the height of ordinary text.
_LEAST_TITLE_SIZE = 0.8
_TITLE_HEIGHT = 1.6
_NOTE_HEIGHT = 1.2
_KEY_HEIGHT = 1.3
_TOP_MARGIN = 0.6
_LEFT_MARGIN = 4.9
_RIGHT_MARGIN = 1.3
_BOTTOM_MARGIN = 3.3


class _Title(CanvasItem):
    """One line of bold text, with an optional note below it.

    The text has the given size, in em, where there is room. Otherwise it shrinks, and is then cut.
    """

    def __init__(self, text: str, *, size: float = 1.0, note: str = "") -> None:
        super().__init__()
        self.text = text
        self.full_size = size
        self.note = note

    def draw(self, painter: Painter) -> None:
        area = self.area
        y = area.center().y()

        width_at_one_em = max(width_of(self.text, painter.em, bold=True), 1)
        fitting_size = 0.97 * area.width() / width_at_one_em
        size = min(self.full_size, max(fitting_size, _LEAST_TITLE_SIZE))
        painter.text(area.left(), y, self.text, size=size, bold=True, limit=area.width())

        if self.note:
            painter.text(
                x=area.left(),
                y=y + 1.25 * painter.em,
                text=self.note,
                colour=painter.theme.muted,
                size=0.8,
                limit=area.width(),
                symbols=True,
            )


class _Cell(NamedTuple):
    chart: Chart
    title: _Title | None
    aspect: float | None

    def headroom(self) -> float:
        """Return the room that is needed above the chart's frame, in em."""
        room = _TOP_MARGIN
        if self.title:
            room += _TITLE_HEIGHT
        if self.title and self.title.note:
            room += _NOTE_HEIGHT
        if self.chart.has_key:
            room += _KEY_HEIGHT
        return room


class ChartGrid(Canvas):
    """Charts in a grid, each under its own title. The grid's `title`, if any, stands over all."""

    def __init__(
        self, plot_style: Style, page: QSizeF | None = None, title: str = "", columns: int = 1
    ) -> None:
        self._cells: list[_Cell] = []
        self._columns = columns
        self._title: _Title | None = None
        super().__init__(plot_style, page)
        if title:
            self._title = self.add(_Title(title, size=1.35))

    def clear(self) -> None:
        """Remove and delete the charts and their titles. The grid's own title stays."""
        for cell in self._cells:
            self._delete(cell.chart)
            if cell.title:
                self._delete(cell.title)
        self._cells = []

    def _delete(self, item: CanvasItem) -> None:
        self.scene().removeItem(item)
        item.deleteLater()

    def add_chart(
        self, chart: Chart, title: str = "", aspect: float | None = None, note: str = ""
    ) -> None:
        """Put `chart` in the next cell, under its `title` if it has one.

        `aspect` fixes its frame's width over its height; with None it fills the cell. The chart is
        placed at the next `refresh`. A `note`, such as its parameters, goes under the title.
        """
        self.add(chart)
        title_item = None
        if title:
            if self.plot_style.lettered:
                letter = ascii_lowercase[len(self._cells)]
                title = f"({letter}) {title}"
            title_item = self.add(_Title(title, note=note))
        self._cells.append(_Cell(chart, title_item, aspect))

    def arrange(self, page: QRectF) -> None:
        em = self.plot_style.em
        if self._title:
            title_area = QRectF(em, 0.5 * em, page.width() - 2 * em, 2.2 * em)
            self._title.place(title_area, self.plot_style)
            page = page.adjusted(0, 2.8 * em, 0, 0)

        rows = max(1, math.ceil(len(self._cells) / self._columns))
        width = page.width() / self._columns
        height = page.height() / rows
        for index, cell in enumerate(self._cells):
            row, column = divmod(index, self._columns)
            cell_area = QRectF(column * width, page.top() + row * height, width, height)
            self._arrange_cell(cell, cell_area)

    def _arrange_cell(self, cell: _Cell, cell_area: QRectF) -> None:
        em = self.plot_style.em
        headroom = cell.headroom() * em
        right_margin = (_RIGHT_MARGIN + cell.chart.room_right) * em
        frame = QRectF(cell_area)
        frame.adjust(_LEFT_MARGIN * em, headroom, -right_margin, -_BOTTOM_MARGIN * em)
        if cell.aspect:
            width = min(frame.width(), frame.height() * cell.aspect)
            left = frame.center().x() - width / 2
            frame = QRectF(left, frame.top(), width, width / cell.aspect)
        cell.chart.place(frame, self.plot_style)

        if cell.title:
            top = frame.top() - headroom + 0.4 * em
            title_area = QRectF(frame.left(), top, frame.width() + em, _TITLE_HEIGHT * em)
            cell.title.place(title_area, self.plot_style)
