"""A sweep as a heat map, or with one parameter as a curve with an interval.

A key is a setting that the sweep varies, and a cell is one combination of the keys' values. The
critical noise σ_c is the least noise at which no ripple in evenly spread voters grows.
"""

import math
from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hkviewer.playback.zoom import Range
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.plan import SHARE_PREFIX, Sweep, key_label
from hkviewer.sweep.summary import NOISE, critical_curve, filled_in, summarise
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import Theme
from hkviewer.views.plots.colour_scale import (
    COLOUR_BAR_ROOM,
    ColourScale,
    draw_colour_bar,
    value_range,
)
from hkviewer.views.plots.curves import Curve, Plot

_CRITICAL_COLOUR = "#ff5a4d"
_PUBLISHED_CRITICAL_COLOUR = "#f59e0b"
_MOST_VALUE_TICKS = 7
_MOST_FAILURE_MARKS = 2000


def _is_evenly_spaced(values: list[float]) -> bool:
    """Return whether the steps between `values` differ by at most 2% of the largest."""
    if len(values) < 3:
        return True
    steps = np.diff(values)
    return bool(np.ptp(steps) <= 0.02 * np.abs(steps).max())


class _KeyAxis:
    """Where along its axis each value of one varied key is drawn.

    Attributes:
        values: The key's values, in the sweep's order.
        by_rank: Whether each value is drawn at its rank. A map does that with unevenly spaced
            values, because all its cells have the same size.
        places: The coordinate on the axis of each value.
    """

    def __init__(self, values: list[float], *, on_map: bool) -> None:
        self.values = values
        self.by_rank = on_map and not _is_evenly_spaced(values)
        self.places = values
        if self.by_rank:
            rising_order = np.argsort(values)
            ranks = np.argsort(rising_order)
            self.places = ranks.tolist()

    def places_of(self, values: np.ndarray) -> np.ndarray:
        """Return the coordinates of any values. By rank, those beyond the key's own get NaN."""
        if not self.by_rank:
            return values
        known_values = sorted(self.values)
        ranks = sorted(self.places)
        return np.asarray(np.interp(values, known_values, ranks, left=np.nan, right=np.nan))

    def nearest_index(self, place: float) -> int:
        distances = np.abs(np.array(self.places) - place)
        return int(distances.argmin())

    def span(self, margin: float) -> Range:
        """Return the range of all places, with a `margin` that is counted in steps between them."""
        low, high = min(self.places), max(self.places)
        intervals = len(self.places) - 1
        step = (high - low) / intervals if intervals else 1.0
        return low - margin * step, high + margin * step

    def ticks(self) -> dict[float, float] | None:
        """Return the values to write on the axis, by place, or None if round numbers are better."""
        few_and_even = len(self.values) <= _MOST_VALUE_TICKS and _is_evenly_spaced(self.values)
        if not self.by_rank and not few_and_even:
            return None

        places_and_values = sorted(zip(self.places, self.values, strict=True))
        stride = math.ceil(len(places_and_values) / _MOST_VALUE_TICKS)
        return dict(places_and_values[::stride])


def _hatching(cells: np.ndarray) -> np.ndarray:
    """Return an RGBA image with faint white diagonals over those `cells` that are true."""
    height, width = 450, 600
    stripe_spacing = 12
    rows, columns = np.ogrid[:height, :width]
    cells_up, cells_across = cells.shape
    in_hatched_cell = cells[rows * cells_up // height, columns * cells_across // width]
    on_stripe = (columns - rows) % stripe_spacing == 0

    pixels = np.full((height, width, 4), 255, np.uint8)
    stripe_alpha = 90
    pixels[..., 3] = np.where(in_hatched_cell & on_stripe, stripe_alpha, 0)
    return pixels


class SweepChart(Plot):
    """A sweep's results, with the critical noise marked if the noise is varied.

    `show_results` must be called before it is drawn.

    Attributes:
        hovered_cell: The index of the cell that is outlined, or None.
        measure: The column of the results that is shown.
        summary: That column over the runs so far.
        predicted: What theory predicts for it in each cell, or NaN.
    """

    def __init__(self, sweep: Sweep) -> None:
        super().__init__(*(key_label(key) for key in sweep.keys))
        self.sweep = sweep
        self.hovered_cell: tuple[int, ...] | None = None
        self._is_map = len(sweep.keys) > 1
        if self._is_map:
            self.room_right = COLOUR_BAR_ROOM

        self._axes = [_KeyAxis(values, on_map=self._is_map) for values in sweep.axes]
        for index, axis in enumerate(self._axes):
            ticks = axis.ticks()
            if ticks is not None:
                self.ticks[index] = ticks

        # Its columns are the other key's value, σ_c and the published σ_c.
        self._critical_noise = critical_curve(sweep)
        self._critical_label = "σ_c, an upper bound" if sweep.scenario.parties else "σ_c"
        self._map_image = self.add_image(smooth=False)
        self._hatching_image = self.add_image()

    def show_results(
        self, results: Iterable[Result], measure: str, theme: Theme, theory: Iterable[Result] = ()
    ) -> None:
        """Show the mean of the column `measure` over `results`.

        In a map, a cell still to come is hatched and shows what is in `theory`, or else takes the
        colour of the coarser cell that it lies in. A cell with a failed run is marked ×.
        """
        self.measure = measure
        self.summary = summarise(self.sweep, results, measure)
        self.predicted = summarise(self.sweep, theory, measure).mean
        if self._is_map:
            self._show_map(theme)
        else:
            self._show_curve(theme)

    def _show_map(self, theme: Theme) -> None:
        mean = self.summary.mean
        failed = self.summary.failed
        predicted = filled_in(self.predicted)
        shows_theory = np.isnan(mean) & ~failed & np.isfinite(predicted)
        values = np.where(shows_theory, predicted, mean)
        self._colour_scale = ColourScale.fitted_to(values, self.measure)

        curves = self._critical_curves_on_map()
        if shows_theory.any():
            label = "hatched: theory, not runs"
            curves.append(Curve([], np.empty((2, 0)), theme.ink, label=label, style="band"))
        across, up = self._axes
        self.set_curves(curves, x=across.span(margin=0.5), y=up.span(margin=0.5))

        with_stand_ins = np.where(failed | shows_theory, values, filled_in(mean))
        colours = self._colour_scale.colours_of(self._as_image(with_stand_ins))
        self._map_image.show_pixels(colours, self.x_range, self.y_range)

        self._hatching_image.hide()
        if shows_theory.any():
            hatching = _hatching(self._as_image(shows_theory))
            self._hatching_image.show_pixels(hatching, self.x_range, self.y_range)

    def _as_image(self, grid: np.ndarray) -> np.ndarray:
        """Return a grid in the sweep's shape as rows of an image, with both keys' values rising."""
        across, up = self._axes
        rising = grid[np.ix_(np.argsort(across.values), np.argsort(up.values))]
        return rising.T

    def _critical_curves_on_map(self) -> list[Curve]:
        """Return the curves of our σ_c and of the published one, if they come into view."""
        if len(self._critical_noise) == 0:
            return []
        other_values, ours, published = self._critical_noise.T

        curves = []
        if self._reaches_swept_noise(ours):
            x, y = self._map_places(other_values, noises=ours)
            curves.append(Curve(x, y, _CRITICAL_COLOUR, label=self._critical_label))
        if self._reaches_swept_noise(published):
            x, y = self._map_places(other_values, noises=published)
            label = "published σ_c"
            curves.append(Curve(x, y, _PUBLISHED_CRITICAL_COLOUR, label=label, style="dashed"))
        return curves

    def _reaches_swept_noise(self, noises: np.ndarray) -> bool:
        swept = self.sweep.axes[self.sweep.keys.index(NOISE)]
        within_sweep = (noises >= min(swept)) & (noises <= max(swept))
        return bool(within_sweep.any())

    def _map_places(
        self, other_values: np.ndarray, noises: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the x and y of some points, whichever of the two axes has the noise."""
        across, up = self._axes
        if self.sweep.keys[1] == NOISE:
            return across.places_of(other_values), up.places_of(noises)
        return across.places_of(noises), up.places_of(other_values)

    def _show_curve(self, theme: Theme) -> None:
        axis = self._axes[0]
        rising = np.argsort(axis.values)
        x = np.array(axis.values)[rising]
        mean = self.summary.mean[rising]
        margin = self.summary.margin[rising]
        predicted = self.predicted[rising]

        has_mean = np.isfinite(mean)
        has_interval = np.isfinite(margin)
        interval = np.array([mean - margin, mean + margin])[:, has_interval]

        lowest_value, highest_value = value_range(np.concatenate([mean, predicted]))
        low = interval.min(initial=lowest_value)
        high = interval.max(initial=highest_value)
        padding = 0.06 * (high - low)
        y_range = (low - padding, high + padding)

        curves = [
            Curve(x[has_mean], mean[has_mean], theme.accent),
            Curve(x[has_mean], mean[has_mean], theme.accent, label="mean", style="dots"),
        ]
        if np.isfinite(predicted).any():
            curves.append(Curve(x, predicted, theme.muted, label="theory, at rest", style="dashed"))
        if has_interval.any():
            label = "95% interval"
            curves.append(Curve(x[has_interval], interval, theme.accent, label=label, style="band"))
        for _other_value, sigma_c, _published in self._critical_noise:
            if x[0] <= sigma_c <= x[-1]:
                label = self._critical_label
                rule = Curve([sigma_c, sigma_c], y_range, _CRITICAL_COLOUR, label, style="dashed")
                curves.append(rule)

        self.y_label = self.sweep.measures[self.measure]
        self.set_curves(curves, x=axis.span(margin=0.3), y=y_range)

    def index_at(self, point: QPointF) -> tuple[int, ...] | None:
        """Return the index of the cell nearest the canvas's `point`, or None outside the frame."""
        if not self.area.contains(point):
            return None
        x, y = self.value_at(point)
        column = self._axes[0].nearest_index(x)
        if not self._is_map:
            return (column,)
        return column, self._axes[1].nearest_index(y)

    def _cell_rect(self, index: tuple[int, ...]) -> QRectF:
        """Return the pixels of a cell. On a curve, a cell has the whole height of the chart."""
        area = self.area
        x_places = self._axes[0].places
        x = float(self.px(x_places[index[0]]))
        width = area.width() / len(x_places)

        if self._is_map:
            y_places = self._axes[1].places
            y = float(self.py(y_places[index[1]]))
            height = area.height() / len(y_places)
        else:
            y = area.center().y()
            height = area.height()

        rect = QRectF(0, 0, width, height)
        rect.moveCenter(QPointF(x, y))
        return rect

    def draw_data(self, painter: Painter) -> None:
        for index in np.argwhere(self.summary.failed)[:_MOST_FAILURE_MARKS]:
            middle = self._cell_rect(tuple(index)).center()
            painter.text(middle.x(), middle.y(), "×", painter.theme.warning, align=0.5)
        self.draw_curves(painter)
        if self.hovered_cell:
            colour = "#ffffff" if self._is_map else painter.theme.muted
            painter.box(self._cell_rect(self.hovered_cell), line=colour)

    def draw_over(self, painter: Painter) -> None:
        super().draw_over(painter)
        if self._is_map:
            has_party_name = self.measure.startswith(SHARE_PREFIX)
            title = self.sweep.measures[self.measure]
            draw_colour_bar(
                painter, self._colour_scale, self.area, title, symbols=not has_party_name
            )
