"""Several charts on one canvas."""

import math
from string import ascii_lowercase

from PySide6.QtCore import QRectF, QSizeF

from hkviewer.views.core.canvas import Canvas, CanvasItem
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import Painter, width_of
from hkviewer.views.core.theme import Style


class Title(CanvasItem):
    """One line of bold text, which shrinks to 0.8 em to fit its area, and is then cut."""

    def __init__(self, text: str, size: float = 1.0, note: str = "") -> None:
        """Show `text` at a `size` in em, where there is room for that. A `note` goes below."""
        super().__init__()
        self.words, self.scale_up, self.note = text, size, note

    def draw(self, painter: Painter) -> None:
        area = self.area
        fit = 0.97 * area.width() / max(width_of(self.words, painter.em, True), 1)
        size = min(self.scale_up, max(fit, 0.8))
        painter.text(
            area.left(), area.center().y(), self.words, size=size, bold=True, limit=area.width()
        )
        if self.note:
            y = area.center().y() + 1.25 * painter.em
            painter.text(
                area.left(),
                y,
                self.note,
                painter.theme.muted,
                0.8,
                limit=area.width(),
                symbols=True,
            )


class ChartGrid(Canvas):
    """Charts in a grid, each under its own title."""

    def __init__(
        self, plot_style: Style, page: QSizeF | None = None, title: str = "", columns: int = 1
    ) -> None:
        """Make a grid with no charts yet.

        Args:
            plot_style: The colours and the size of text.
            page: The size at which it is laid out, in pixels, or None to follow the widget.
            title: A heading over the whole grid, if not empty.
            columns: The number of charts in a row.
        """
        self._cells: list[tuple[Chart, Title | None, float | None]] = []
        self._columns, self._title = columns, None
        super().__init__(plot_style, page)
        if title:
            self._title = self.add(Title(title, 1.35))

    def clear(self) -> None:
        """Remove and delete the charts and their titles. The grid's own title stays."""
        for chart, title, _ in self._cells:
            for item in filter(None, (chart, title)):
                self.scene().removeItem(item)
                item.deleteLater()
        self._cells = []

    def add_chart(
        self, chart: Chart, title: str = "", aspect: float | None = None, note: str = ""
    ) -> None:
        """Put `chart` in the next cell, under its `title` if it has one.

        `aspect` fixes its frame's width over its height; with None it fills the cell. The chart is
        placed at the next `refresh`. A `note`, such as its parameters, goes under the title.
        """
        if title and self.plot_style.lettered:
            title = f"({ascii_lowercase[len(self._cells)]}) {title}"
        self._cells.append(
            (self.add(chart), self.add(Title(title, note=note)) if title else None, aspect)
        )

    def arrange(self, page: QRectF) -> None:
        em = self.plot_style.em
        if self._title:
            self._title.place(
                QRectF(em, 0.5 * em, page.width() - 2 * em, 2.2 * em), self.plot_style
            )
            page = page.adjusted(0, 2.8 * em, 0, 0)
        width = page.width() / self._columns
        height = page.height() / max(1, math.ceil(len(self._cells) / self._columns))
        for index, (chart, title, aspect) in enumerate(self._cells):
            row, column = divmod(index, self._columns)
            keyed = any(curve.label for curve in getattr(chart, "curves", ()))
            above = (0.6 + 1.6 * bool(title) + 1.2 * bool(title and title.note) + 1.3 * keyed) * em
            area = QRectF(column * width, page.top() + row * height, width, height)
            area.adjust(4.9 * em, above, -(1.3 + getattr(chart, "room_right", 0)) * em, -3.3 * em)
            if aspect:
                wide = min(area.width(), area.height() * aspect)
                area = QRectF(area.center().x() - wide / 2, area.top(), wide, wide / aspect)
            chart.place(area, self.plot_style)
            if title:
                top = area.top() - above + 0.4 * em
                title.place(QRectF(area.left(), top, area.width() + em, 1.6 * em), self.plot_style)
