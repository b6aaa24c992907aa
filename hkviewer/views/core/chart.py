"""The bases of every view: a piece of a board, and a piece with axes."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from hkviewer.views.core.painter import Painter, font_of, width_of
from hkviewer.views.core.theme import Style

Range = tuple[float, float]


class CanvasItem(pg.GraphicsWidget):
    """Draws itself in the board's pixels, in and around `area`."""

    def __init__(self) -> None:
        super().__init__()
        self.area, self.plot_style = QRectF(), Style()
        self.failures: list[BaseException] = []

    def place(self, area: QRectF, plot_style: Style) -> None:
        if (area, plot_style) != (self.area, self.plot_style):
            self.prepareGeometryChange()
            self.area, self.plot_style = area, plot_style

    def boundingRect(self) -> QRectF:
        margin = 8 * self.plot_style.em
        return self.area.adjusted(-margin, -margin, margin, margin)

    def paint(self, qpainter: QPainter, *_: Any) -> None:
        # An exception that leaves here crashes PySide, so it waits for the board to finish.
        try:
            if self.area.width() > 1 and self.area.height() > 1:
                self.draw(Painter(qpainter, self.plot_style))
        except BaseException as error:
            self.failures.append(error)

    def draw(self, painter: Painter) -> None:
        raise NotImplementedError


def round_ticks(low: float, high: float, most: float) -> list[tuple[float, str]]:
    """At most `most` intervals of 1, 2, 2.5 or 5 times a power of ten."""
    rough = (high - low) / max(most, 1)
    power = 10 ** math.floor(math.log10(rough))
    spacing = next(power * m for m in (1, 2, 2.5, 5, 10) if power * m >= rough * (1 - 1e-9))
    steps = range(math.ceil(low / spacing - 1e-9), math.floor(high / spacing + 1e-9) + 1)
    return [(min(max(i * spacing, low), high), f"{i * spacing:g}".replace("-", "−")) for i in steps]


class _Axis(pg.AxisItem):
    """Painted directly: pyqtgraph's cached picture scales text wrongly in a PDF."""

    _specs: Any = None

    def boundingRect(self) -> QRectF:
        rect: QRectF = self.mapRectFromParent(self.geometry())
        return rect.adjusted(-99, -99, 99, 99)

    def arrange(
        self, rect: QRectF, span: Range, ticks: list[tuple[float, str]], plot_style: Style
    ) -> None:
        pen = QPen(QColor(plot_style.theme.rule), plot_style.em / 13)
        self.setPen(pen)
        self.setTickPen(pen)
        self.setTextPen(plot_style.theme.muted)
        length = round(plot_style.em * 0.3)
        self.setStyle(
            tickFont=font_of(plot_style.em * 0.88),
            tickLength=length,
            tickTextOffset=length,
            tickAlpha=255,
        )
        self.setRange(*span)
        self.setTicks([ticks])
        self.setWidth(rect.width())
        self.setHeight(rect.height())
        self.setGeometry(rect)
        self._specs = None

    def paint(self, qpainter: QPainter, *_: Any) -> None:
        self._specs = self._specs or self.generateDrawSpecs(qpainter)
        if self._specs:
            with Painter(qpainter, Style()).clipped(self.boundingRect()):  # It leaves a clip set.
                self.drawPicture(qpainter, *self._specs)


class Chart(CanvasItem):
    """A piece with data coordinates. Subclasses draw in `draw_data`, clipped, and `draw_over`."""

    def __init__(self, left: bool = True, bottom: bool = True) -> None:
        super().__init__()
        self.x_range: Range = (0.0, 1.0)
        self.y_range: Range = (0.0, 1.0)
        self.x_label = self.y_label = ""
        self.symbols = False
        """Whether the labels are ours, with subscripts, rather than a user's text."""
        self.left, self.bottom = _Axis("left", parent=self), _Axis("bottom", parent=self)
        self.left.setVisible(left)
        self.bottom.setVisible(bottom)
        self.ticks: dict[int, dict[float, float]] = {}
        """Places and their labels' values, in place of round ones, for axis 0, across, or 1, up."""
        self._arranged: Any = None
        self._label_gap = 0.0

    def set_ranges(self, x: Range, y: Range) -> None:
        """Call after `place`."""
        self.x_range, self.y_range = (
            (low, high if high > low else low + 1.0) for low, high in (x, y)
        )
        area, plot_style, em = self.area, self.plot_style, self.plot_style.em
        if self._arranged == (area, plot_style, x, y):
            return
        self._arranged = (area, plot_style, x, y)
        ticks = self._ticks(1, self.y_range, area.height() / (2.1 * em))
        self._label_gap = max((width_of(t, em * 0.88) for _, t in ticks), default=0) + 1.5 * em
        rect = QRectF(area.left() - 4 * em + 1, area.top(), 4 * em, area.height())
        self.left.arrange(rect, self.y_range, ticks, plot_style)
        ticks = self._ticks(0, self.x_range, area.width() / (3.6 * em))
        rect = QRectF(area.left(), area.bottom() - 1, area.width(), 2 * em)
        self.bottom.arrange(rect, self.x_range, ticks, plot_style)

    def _ticks(self, axis: int, span: Range, room: float) -> list[tuple[float, str]]:
        if axis in self.ticks:
            return [
                (place, f"{value:.3g}" if value < 1000 else f"{value:.0f}")
                for place, value in self.ticks[axis].items()
            ]
        return round_ticks(*span, min(room, 6))

    def px(self, x: Any) -> Any:
        low, high = self.x_range
        return self.area.left() + (np.asarray(x) - low) * (self.area.width() / (high - low))

    def py(self, y: Any) -> Any:
        low, high = self.y_range
        return self.area.bottom() - (np.asarray(y) - low) * (self.area.height() / (high - low))

    def value_at(self, point: QPointF) -> tuple[float, float]:
        """The data coordinates under a point, kept within the ranges."""
        across = (point.x() - self.area.left()) / max(self.area.width(), 1)
        up = (self.area.bottom() - point.y()) / max(self.area.height(), 1)
        return float(np.interp(across, (0, 1), self.x_range)), float(
            np.interp(up, (0, 1), self.y_range)
        )

    def draw(self, painter: Painter) -> None:
        area = self.area
        painter.box(area, painter.theme.plot)
        with painter.clipped(area):
            self.draw_data(painter)
        painter.box(area, None, painter.theme.rule)
        style: dict[str, Any] = {
            "colour": painter.theme.muted,
            "size": 0.95,
            "symbols": self.symbols,
        }
        if self.x_label:
            y, limit = area.bottom() + 2.3 * painter.em, area.width() + 3 * painter.em
            painter.text(area.center().x(), y, self.x_label, align=0.5, limit=limit, **style)
        if self.y_label:
            x, limit = area.left() - self._label_gap, area.height() + 2 * painter.em
            painter.upright_text(x, area.center().y(), self.y_label, limit=limit, **style)
        self.draw_over(painter)

    def draw_data(self, painter: Painter) -> None:
        raise NotImplementedError

    def draw_over(self, painter: Painter) -> None:
        """What may reach beyond the frame."""
