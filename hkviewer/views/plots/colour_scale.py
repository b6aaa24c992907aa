"""The colours of a sweep's heat map, and the bar that explains them."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from PySide6.QtCore import QRectF

from hkviewer.playback.zoom import Range
from hkviewer.views.core.axis import TICK_TEXT_SIZE, Tick, round_ticks
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.pyqtgraph_binding import pg

COLOUR_BAR_ROOM = 6.0
"""The room that the bar needs to the right of a chart, with its numbers and title, in em."""
_LEAST_RANGE = 1e-3
_LOG_STRETCH = 600
"""On a logarithmic scale, colour goes with log(1 + this × share of the range)."""
_CROWDED_SHARE = 0.12
"""The consensus D̂ gets a logarithmic scale if half of the cells lie in this lowest share of it."""


@cache
def _viridis() -> np.ndarray:
    """Return the colour map as uint8 RGBA, of shape (256, 4)."""
    table: np.ndarray = pg.colormap.get("viridis").getLookupTable(nPts=256, alpha=True)
    return table


def value_range(values: np.ndarray) -> Range:
    """Return a range that holds the finite `values` and is never empty; with none, 0 to 1."""
    known = values[np.isfinite(values)]
    if known.size == 0:
        return 0.0, 1.0
    low = float(known.min())
    return low, max(float(known.max()), low + _LEAST_RANGE)


@dataclass(frozen=True)
class ColourScale:
    """Turns the values of a measure, from `low` to `high`, into colours."""

    low: float
    high: float
    logarithmic: bool = False

    @staticmethod
    def fitted_to(values: np.ndarray, measure: str) -> "ColourScale":
        """Return a scale that spans `values`. Only that of the consensus can be logarithmic."""
        known = values[np.isfinite(values)]
        if measure != "d_hat" or known.size == 0:
            low, high = value_range(known)
            return ColourScale(low, high)

        low = float(np.percentile(known, 2))  # A few stray cells must not move the baseline.
        high = max(float(known.max()), low + _LEAST_RANGE)
        crowded = np.median(known) - low < _CROWDED_SHARE * (high - low)
        return ColourScale(low, high, logarithmic=bool(crowded))

    def positions_of(self, values: np.ndarray) -> np.ndarray:
        """Return where `values` lie along the scale, from 0 to 1."""
        shares = np.clip((values - self.low) / (self.high - self.low), 0, 1)
        if self.logarithmic:
            return np.asarray(np.log1p(_LOG_STRETCH * shares) / np.log1p(_LOG_STRETCH))
        return np.asarray(shares)

    def colours_of(self, values: np.ndarray) -> np.ndarray:
        """Return uint8 RGBA for each of the `values`. NaN is transparent."""
        positions = np.nan_to_num(self.positions_of(values))
        colours: np.ndarray = _viridis()[(positions * 255).astype(int)]
        colours[np.isnan(values)] = 0
        return colours

    def ticks(self) -> list[Tick]:
        if not self.logarithmic:
            return round_ticks(self.low, self.high, most_intervals=6)

        # These ticks are evenly spaced along the bar, by the inverse of `positions_of`.
        positions = np.linspace(0, 1, 6)
        stretched_shares = np.expm1(positions * np.log1p(_LOG_STRETCH))
        values = self.low + (self.high - self.low) * stretched_shares / _LOG_STRETCH
        decimals = 3 if values[1] - values[0] > 1e-3 else 4
        return [Tick(value, f"{value:.{decimals}f}") for value in values]


def _gradient_pixels() -> np.ndarray:
    """Return the colour map as one column for `Painter.image`, with the highest value on top."""
    red, green, blue, alpha = np.flipud(_viridis()).astype(np.uint32).T
    argb: np.ndarray = alpha << 24 | red << 16 | green << 8 | blue
    return argb.reshape(-1, 1)


def draw_colour_bar(
    painter: Painter, scale: ColourScale, frame: QRectF, title: str, *, symbols: bool
) -> None:
    """Draw the bar to the right of a chart's `frame`. `symbols` is as for `Painter.text`."""
    em = painter.em
    muted = painter.theme.muted
    bar = QRectF(frame.right() + 0.9 * em, frame.top(), em, frame.height())
    painter.image(bar, _gradient_pixels())

    for tick in scale.ticks():
        position = float(scale.positions_of(np.array(tick.value)))
        y = bar.bottom() - position * bar.height()
        painter.text(bar.right() + 0.35 * em, y, tick.label, muted, size=TICK_TEXT_SIZE)

    if scale.logarithmic:
        title += " (log scale)"
    x = bar.right() + 4.3 * em
    painter.upright_text(
        x, bar.center().y(), title, colour=muted, limit=bar.height(), symbols=symbols
    )
