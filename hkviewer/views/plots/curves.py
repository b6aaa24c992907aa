"""A plain chart of curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from PySide6.QtCore import QRectF

from hkviewer.views.core.chart import Chart, Range
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded


@dataclass(frozen=True)
class Curve:
    """One series of a plot.

    Attributes:
        x: The data values across.
        y: The data values up. A NaN breaks a line, or leaves out a dot.
        colour: Its colour, as #rrggbb.
        label: Its entry in the key. If this is empty, it has none.
    """

    x: Any
    y: Any
    colour: str
    label: str = ""
    style: Literal["line", "dashed", "dots", "specks", "band"] = "line"
    """A band's y is two rows: its lower and its upper edge."""


class Plot(Chart):
    """A chart of curves, with a key above it and a rule at y = 0."""

    def __init__(self, x_label: str = "", y_label: str = "") -> None:
        """Make an empty plot with `x_label` under it and `y_label` to its left."""
        super().__init__()
        self.x_label, self.y_label, self.symbols = x_label, y_label, True
        self.curves: Sequence[Curve] = ()

    def set_curves(self, curves: Sequence[Curve], x: Range, y: Range) -> None:
        """Show `curves`, later ones on top, over the ranges `x` and `y`, each (low, high)."""
        self.curves = curves
        self.set_ranges(x, y)

    def draw_data(self, painter: Painter) -> None:
        if self.y_range[0] < 0 < self.y_range[1]:
            painter.line(self.px(self.x_range), self.py([0, 0]), painter.theme.rule)
        self.draw_curves(painter)

    def draw_curves(self, painter: Painter) -> None:
        """Draw each curve in its own style with `painter`."""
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
        """Draw the key with `painter`, in a row above the frame."""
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
