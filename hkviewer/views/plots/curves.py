"""A plain chart of curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, assert_never

import numpy as np
from PySide6.QtCore import QRectF

from hkviewer.playback.zoom import Range
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded

# These three are in multiples of the painter's `unit`, the width of an ordinary line.
_LINE_WIDTH = 1.8
_DOT_RADIUS = 3.2
_SPECK_RADIUS = 0.9


@dataclass(frozen=True)
class Curve:
    """One series of a plot.

    Attributes:
        x: The data values across.
        y: The data values up. A NaN breaks a line, or leaves out a dot. For a band, this is two
            rows: its lower and its upper edge.
        colour: Its colour, as #rrggbb.
        label: Its entry in the key. If this is empty, it has none.
    """

    x: Any
    y: Any
    colour: str
    label: str = ""
    style: Literal["line", "dashed", "dots", "specks", "band"] = "line"


def _draw_key_sample(painter: Painter, curve: Curve, left: float, y: float) -> None:
    """Draw a small sample of the curve's style, centred on the row `y`."""
    em = painter.em
    width = 1.1 * em
    match curve.style:
        case "line" | "dashed":
            dashed = curve.style == "dashed"
            painter.line([left, left + width], [y, y], curve.colour, _LINE_WIDTH, dashed=dashed)
        case "dots" | "specks":
            painter.disc(left + 0.6 * em, y, radius=0.25 * em, fill=curve.colour)
        case "band":
            rect = QRectF(left, y - 0.35 * em, width, 0.7 * em)
            painter.box(rect, fill=faded(curve.colour, 0.25))
        case _:
            assert_never(curve.style)


class Plot(Chart):
    """A chart of curves, with a key above it and a rule at y = 0."""

    def __init__(self, x_label: str = "", y_label: str = "") -> None:
        super().__init__()
        self.x_label = x_label
        self.y_label = y_label
        self.symbols = True
        self.curves: Sequence[Curve] = ()

    @property
    def has_key(self) -> bool:
        return any(curve.label for curve in self.curves)

    def set_curves(self, curves: Sequence[Curve], x: Range, y: Range) -> None:
        """Show `curves`, with later ones on top, over the ranges `x` and `y`."""
        self.curves = curves
        self.set_ranges(x, y)

    def draw_data(self, painter: Painter) -> None:
        low, high = self.y_range
        if low < 0 < high:
            painter.line(self.px(self.x_range), self.py([0, 0]), painter.theme.rule)
        self.draw_curves(painter)

    def draw_curves(self, painter: Painter) -> None:
        for curve in self.curves:
            self._draw_curve(painter, curve)

    def _draw_curve(self, painter: Painter, curve: Curve) -> None:
        xs = self.px(curve.x)
        ys = self.py_clipped(curve.y)
        match curve.style:
            case "line" | "dashed":
                painter.line(xs, ys, curve.colour, _LINE_WIDTH, dashed=curve.style == "dashed")
            case "dots" | "specks":
                known = np.isfinite(xs) & np.isfinite(ys)
                radius = _DOT_RADIUS if curve.style == "dots" else _SPECK_RADIUS
                painter.dots(xs[known], ys[known], curve.colour, radius=radius * painter.unit)
            case "band":
                lower_ys, upper_ys = ys
                painter.band(xs, lower_ys, upper_ys, fill=faded(curve.colour, 0.2))
            case _:
                assert_never(curve.style)

    def draw_over(self, painter: Painter) -> None:
        """Draw the key, in a row above the frame."""
        em = painter.em
        x = self.area.left()
        y = self.area.top() - 0.85 * em
        for curve in self.curves:
            if curve.label:
                _draw_key_sample(painter, curve, x, y)
                label_width = painter.text(x + 1.4 * em, y, curve.label, size=0.88, symbols=True)
                x += 2.1 * em + label_width
