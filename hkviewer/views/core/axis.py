"""The axis of a chart, and round numbers for its ticks."""

import math
from typing import Any, NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from hkviewer.views.core.painter import Painter, font_of
from hkviewer.views.core.pyqtgraph_binding import pg
from hkviewer.views.core.theme import Style

TICK_TEXT_SIZE = 0.88
"""The size of the numbers on an axis, in em."""
_ROUNDING_SLACK = 1e-9
"""A relative allowance, so that rounding errors neither lose a tick nor widen the spacing."""
_OVERHANG = 99
"""How far the numbers may reach beyond the axis's own rectangle, in pixels."""


class Tick(NamedTuple):
    value: float
    label: str


def _round_spacing(least: float) -> float:
    """Return the first of 1, 2, 2.5, 5 and 10 times a power of ten that reaches `least`."""
    power: float = 10 ** math.floor(math.log10(least))
    for factor in (1, 2, 2.5, 5):
        if power * factor >= least * (1 - _ROUNDING_SLACK):
            return power * factor
    return power * 10


def round_ticks(low: float, high: float, most_intervals: float) -> list[Tick]:
    """Return evenly spaced ticks at round numbers from `low` to `high`, which must be greater."""
    spacing = _round_spacing((high - low) / max(most_intervals, 1))
    first = math.ceil(low / spacing - _ROUNDING_SLACK)
    last = math.floor(high / spacing + _ROUNDING_SLACK)

    ticks = []
    for multiple in range(first, last + 1):
        value = multiple * spacing
        label = f"{value:g}".replace("-", "−")
        within_range = min(max(value, low), high)
        ticks.append(Tick(within_range, label))
    return ticks


class Axis(pg.AxisItem):  # type: ignore[misc]  # pyqtgraph has no types.
    """An axis that is painted directly. pyqtgraph's cached picture scales text wrongly in a PDF."""

    _draw_specs: Any = None
    """pyqtgraph's list of the lines and numbers to draw, cached until the next `arrange`."""
    _plot_style: Style | None = None

    def boundingRect(self) -> QRectF:
        rect: QRectF = self.mapRectFromParent(self.geometry())
        return rect.adjusted(-_OVERHANG, -_OVERHANG, _OVERHANG, _OVERHANG)

    def arrange(self, rect: QRectF, ticks: list[Tick], plot_style: Style) -> None:
        if plot_style != self._plot_style:  # pyqtgraph lays its label out anew for every setting.
            self._set_style(plot_style)
        self.setTicks([ticks])
        self.setWidth(rect.width())
        self.setHeight(rect.height())
        self.setGeometry(rect)
        self._draw_specs = None

    def _set_style(self, plot_style: Style) -> None:
        self._plot_style = plot_style
        pen = QPen(QColor(plot_style.theme.rule), plot_style.line_unit)
        self.setPen(pen)
        self.setTickPen(pen)
        self.setTextPen(plot_style.theme.muted)

        tick_length = round(plot_style.em * 0.3)
        self.setStyle(
            tickFont=font_of(plot_style.em * TICK_TEXT_SIZE),
            tickLength=tick_length,
            tickTextOffset=tick_length,
            tickAlpha=255,
        )

    def paint(self, qpainter: QPainter, *_: Any) -> None:
        if not self._draw_specs:
            self._draw_specs = self.generateDrawSpecs(qpainter)
        if not self._draw_specs:
            return
        # `drawPicture` leaves a clip set, which the end of this block removes.
        with Painter(qpainter, Style()).clipped(self.boundingRect()):
            self.drawPicture(qpainter, *self._draw_specs)
