"""Plain charts of curves, and sheets that hold several charts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from PySide6.QtCore import QRectF, QSizeF

from hkviewer.views.core.canvas import Canvas
from hkviewer.views.core.chart import CanvasItem, Chart, Range
from hkviewer.views.core.painter import Colour, Painter, width_of
from hkviewer.views.core.theme import Style, faded


@dataclass(frozen=True)
class Curve:
    x: Any
    y: Any
    colour: Colour
    label: str = ""
    style: Literal["line", "dashed", "dots", "specks", "band"] = "line"
    """A band's y is two rows: its lower and its upper edge."""


class Plot(Chart):
    def __init__(self, x_label: str = "", y_label: str = "") -> None:
        super().__init__()
        self.x_label, self.y_label, self.symbols = x_label, y_label, True
        self.curves: Sequence[Curve] = ()

    def set_curves(self, curves: Sequence[Curve], x: Range, y: Range) -> None:
        self.curves, self.x_range, self.y_range = curves, x, y

    def draw_data(self, painter: Painter) -> None:
        if self.y_range[0] < 0 < self.y_range[1]:
            painter.line(self.px(self.x_range), self.py([0, 0]), painter.theme.rule)
        self.draw_curves(painter)

    def draw_curves(self, painter: Painter) -> None:
        for curve in self.curves:
            xs, ys = self.px(curve.x), np.clip(self.py(curve.y), -1e4, 1e4)
            if curve.style == "band":
                outline = np.concatenate([xs, xs[::-1]]), np.concatenate([ys[0], ys[1][::-1]])
                painter.polygon(*outline, faded(curve.colour, 0.2))
            elif curve.style in ("dots", "specks"):
                known, radius = np.isfinite(xs + ys), 3.2 if curve.style == "dots" else 0.9
                painter.dots(xs[known], ys[known], curve.colour, radius * painter.unit)
            else:
                painter.line(xs, ys, curve.colour, 1.8, curve.style == "dashed")

    def draw_over(self, painter: Painter) -> None:
        """The key, in a row above the frame."""
        x, y, em = self.area.left(), self.area.top() - 0.85 * painter.em, painter.em
        for curve in self.curves:
            if curve.label:
                if curve.style in ("dots", "specks"):
                    painter.disc(x + 0.6 * em, y, 0.25 * em, curve.colour)
                elif curve.style == "band":
                    painter.box(
                        QRectF(x, y - 0.35 * em, 1.1 * em, 0.7 * em), faded(curve.colour, 0.25)
                    )
                else:
                    painter.line(
                        [x, x + 1.1 * em], [y, y], curve.colour, 1.8, curve.style == "dashed"
                    )
                x += 2.1 * em + painter.text(x + 1.4 * em, y, curve.label, size=0.88, symbols=True)


class Title(CanvasItem):
    def __init__(self, text: str, size: float = 1.0) -> None:
        super().__init__()
        self.words, self.scale_up = text, size

    def draw(self, painter: Painter) -> None:
        area = self.area
        fit = 0.97 * area.width() / max(width_of(self.words, painter.em, True), 1)
        size = min(self.scale_up, max(fit, 0.8))
        painter.text(
            area.left(), area.center().y(), self.words, size=size, bold=True, limit=area.width()
        )


class ChartGrid(Canvas):
    """Charts in a grid, each under its own title."""

    def __init__(
        self, plot_style: Style, page: QSizeF | None = None, title: str = "", columns: int = 1
    ) -> None:
        self._cells: list[tuple[Chart, Title | None, float | None]] = []
        self._columns, self._title = columns, None
        super().__init__(plot_style, page)
        if title:
            self._title = self.add(Title(title, 1.35))

    def clear(self) -> None:
        for chart, title, _ in self._cells:
            for item in filter(None, (chart, title)):
                self.scene().removeItem(item)
                item.deleteLater()
        self._cells = []

    def add_chart(self, chart: Chart, title: str = "", aspect: float | None = None) -> None:
        self._cells.append((self.add(chart), self.add(Title(title)) if title else None, aspect))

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
            above = (0.6 + 1.6 * bool(title) + 1.3 * keyed) * em
            area = QRectF(column * width, page.top() + row * height, width, height)
            area.adjust(4.9 * em, above, -(1.3 + getattr(chart, "room_right", 0)) * em, -3.3 * em)
            if aspect:
                wide = min(area.width(), area.height() * aspect)
                area = QRectF(area.center().x() - wide / 2, area.top(), wide, wide / aspect)
            chart.place(area, self.plot_style)
            chart.set_ranges(chart.x_range, chart.y_range)
            if title:
                top = area.top() - above + 0.4 * em
                title.place(QRectF(area.left(), top, area.width() + em, 1.6 * em), self.plot_style)
