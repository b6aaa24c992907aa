"""A sweep as a heat map, or with one parameter as a curve with an interval."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.plan import Sweep, key_label
from hkviewer.sweep.summary import NOISE, critical_curve, filled_in, summarise
from hkviewer.views.core.chart import Range, round_ticks
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.pyqtgraph_binding import pg
from hkviewer.views.core.theme import Theme
from hkviewer.views.plots.curves import Curve, Plot

_STRETCH = 600
"""Where most cells lie near the least D̂, colour goes with log(1 + this × share of the range)."""
_CRITICAL = "#ff5a4d"


def _span(values: list[float], pad: float) -> Range:
    step = (max(values) - min(values)) / (len(values) - 1) if len(values) > 1 else 1.0
    return min(values) - pad * step, max(values) + pad * step


def _is_even(values: list[float]) -> bool:
    steps = np.diff(values)
    return len(values) < 3 or bool(np.ptp(steps) <= 0.02 * np.abs(steps).max())


class SweepChart(Plot):
    """A sweep's results, with the critical noise marked if the noise is varied.

    `show_results` must be called before it is drawn.

    Attributes:
        flat: Whether only one key is varied, so that it is a curve and not a map.
        room_right: The room that the colour bar needs beside the frame, in em.
        hovered: The index of the cell that is outlined, or None.
    """

    def __init__(self, sweep: Sweep) -> None:
        """Set up the axes for the keys and values of `sweep`."""
        super().__init__(*map(key_label, sweep.keys))
        self.sweep, self.flat = sweep, len(sweep.keys) == 1
        self.room_right = 0.0 if self.flat else 6.0
        self.critical = critical_curve(sweep)
        self.places = [
            values if self.flat or _is_even(values) else np.argsort(np.argsort(values)).tolist()
            for values in sweep.axes
        ]
        """Where each value is drawn. A map's cells are all alike, so uneven values go by rank."""
        for axis, (values, places) in enumerate(zip(sweep.axes, self.places, strict=True)):
            if places is not values or (len(values) <= 7 and _is_even(values)):
                self.ticks[axis] = dict(
                    sorted(zip(places, values, strict=True))[:: -(-len(values) // 7)]
                )
        self.hovered: tuple[int, ...] | None = None
        self._colours = pg.colormap.get("viridis").getLookupTable(nPts=256, alpha=True)
        self._map, self._hatching = self.add_image(smooth=False), self.add_image()

    def _place(self, axis: int, values: np.ndarray) -> np.ndarray:
        known, places = self.sweep.axes[axis], self.places[axis]
        if places is known:
            return values
        return np.asarray(np.interp(values, sorted(known), sorted(places), np.nan, np.nan))

    def show_results(
        self, results: Iterable[Result], measure: str, theme: Theme, theory: Iterable[Result] = ()
    ) -> None:
        """Show the mean of the column `measure` over `results`, with curves coloured by `theme`.

        In a map, a cell still to come takes the colour of the coarser cell that it lies in, or
        else is hatched and shows what is in `theory`. A cell with a failed run is marked ×.
        """
        self.measure, self.summary = measure, summarise(self.sweep, results, measure)
        mean, margin, _ = self.summary
        self.predicted = predicted = summarise(self.sweep, theory, measure).mean
        waiting = np.isnan(mean) & ~self.summary.failed & np.isfinite(filled_in(predicted))
        shown = np.where(waiting, filled_in(predicted), mean)
        known = np.concatenate(
            [each[np.isfinite(each)] for each in ((mean, predicted) if self.flat else (shown,))]
        )
        self.low, self.high = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
        if measure == "d_hat" and known.size and not self.flat:
            self.low = float(
                np.percentile(known, 2)
            )  # A few stray cells must not move the baseline.
        self.high = max(self.high, self.low + 1e-3)
        crowded = known.size and np.median(known) - self.low < 0.12 * (self.high - self.low)
        self.stretched = bool(measure == "d_hat" and crowded)
        axes, critical = self.places, self.critical
        name = "σ_c, an upper bound" if self.sweep.scenario.parties else "σ_c"
        if not self.flat:
            curves = []
            for sigma, colour, label in ((1, _CRITICAL, name), (2, "#f59e0b", "published σ_c")):
                across, up = (0, sigma) if self.sweep.keys[1] == NOISE else (sigma, 0)
                curves.append(
                    Curve(
                        self._place(0, critical[:, across]),
                        self._place(1, critical[:, up]),
                        colour,
                        label,
                        "line" if sigma == 1 else "dashed",
                    )
                )
            noise = self.sweep.axes[self.sweep.keys.index(NOISE)] if len(critical) else [0.0]
            within = ((critical[:, 1:] >= min(noise)) & (critical[:, 1:] <= max(noise))).any(axis=0)
            curves = [curve for curve, seen in zip(curves, np.ravel(within), strict=True) if seen]
            key = [Curve([], np.empty((2, 0)), theme.ink, "hatched: theory, not runs", "band")]
            self.set_curves(
                curves + key * bool(waiting.any()),
                _span(axes[0], 0.5),
                _span(axes[1], 0.5),
            )
            order = np.ix_(*map(np.argsort, self.sweep.axes))
            values = np.where(self.summary.failed | waiting, shown, filled_in(mean))[order].T
            self._hatch(waiting[order].T)
            colours = self._colours[(np.nan_to_num(self.shade(values)) * 255).astype(int)]
            colours[np.isnan(values)] = 0
            self._map.show_pixels(colours, self.x_range, self.y_range)
            return
        x, mean, margin = (np.array(a)[np.argsort(axes[0])] for a in (axes[0], mean, margin))
        done, banded = np.isfinite(mean), np.isfinite(margin)
        band = np.array([mean - margin, mean + margin])[:, banded]
        low, high = band.min(initial=self.low), band.max(initial=self.high)
        y = low - 0.06 * (high - low), high + 0.06 * (high - low)
        curves = [
            Curve(x[done], mean[done], theme.accent),
            Curve(x[done], mean[done], theme.accent, "mean", "dots"),
        ]
        if np.isfinite(predicted).any():
            expected = predicted[np.argsort(axes[0])]
            curves.append(Curve(x, expected, theme.muted, "theory, at rest", "dashed"))
        if banded.any():
            curves.append(Curve(x[banded], band, theme.accent, "95% interval", "band"))
        curves += [
            Curve([sigma] * 2, y, _CRITICAL, name, "dashed")
            for sigma in critical[:, 1]
            if x[0] <= sigma <= x[-1]
        ]
        self.y_label = self.sweep.measures[measure]
        self.set_curves(curves, _span(axes[0], 0.3), y)

    def _hatch(self, cells: np.ndarray) -> None:
        self._hatching.hide()
        if cells.any():
            rows, columns = np.ogrid[:450, :600]
            inside = cells[rows * cells.shape[0] // 450, columns * cells.shape[1] // 600]
            pixels = np.full((450, 600, 4), 255, np.uint8)
            pixels[..., 3] = 90 * (inside & ((columns - rows) % 12 == 0))
            self._hatching.show_pixels(pixels, self.x_range, self.y_range)

    def index_at(self, point: QPointF) -> tuple[int, ...] | None:
        """Return the index of the cell nearest the canvas's `point`, or None outside the frame."""
        if not self.area.contains(point):
            return None
        pairs = zip(self.places, self.value_at(point), strict=False)
        return tuple(int(np.abs(np.array(axis) - value).argmin()) for axis, value in pairs)

    def shade(self, values: np.ndarray) -> np.ndarray:
        """Return where `values` of the measure lie along the colour scale, from 0 to 1."""
        share = np.clip((values - self.low) / (self.high - self.low), 0, 1)
        return np.asarray(
            np.log1p(_STRETCH * share) / np.log1p(_STRETCH) if self.stretched else share
        )

    def _cell_rect(self, index: tuple[int, ...]) -> QRectF:
        axes, area = self.places, self.area
        rect = QRectF(
            0, 0, area.width() / len(axes[0]), area.height() / (1 if self.flat else len(axes[1]))
        )
        y = area.center().y() if self.flat else float(self.py(axes[1][index[1]]))
        rect.moveCenter(QPointF(float(self.px(axes[0][index[0]])), y))
        return rect

    def draw_data(self, painter: Painter) -> None:
        for index in np.argwhere(self.summary.failed)[:2000]:
            middle = self._cell_rect(tuple(index)).center()
            painter.text(middle.x(), middle.y(), "×", painter.theme.warning, align=0.5)
        self.draw_curves(painter)
        if self.hovered:
            painter.box(
                self._cell_rect(self.hovered), None, painter.theme.muted if self.flat else "#ffffff"
            )

    def draw_over(self, painter: Painter) -> None:
        super().draw_over(painter)
        if self.flat:
            return
        area, em = self.area, painter.em
        bar = QRectF(area.right() + 0.9 * em, area.top(), em, area.height())
        painter.image(bar, self._colours[::-1, None, [2, 1, 0, 3]].copy().view(np.uint32)[..., 0])
        ticks = round_ticks(self.low, self.high, 6)
        if self.stretched:
            values = (
                self.low
                + (self.high - self.low)
                * np.expm1(np.linspace(0, 1, 6) * np.log1p(_STRETCH))
                / _STRETCH
            )
            ticks = [
                (value, f"{value:.{3 if values[1] - values[0] > 1e-3 else 4}f}") for value in values
            ]
        for value, text in ticks:
            y = bar.bottom() - float(self.shade(np.array(value))) * bar.height()
            painter.text(bar.right() + 0.35 * em, y, text, painter.theme.muted, 0.88)
        name, ours = self.sweep.measures[self.measure], not self.measure.startswith("share:")
        name += " (log scale)" * self.stretched
        x, limit = bar.right() + 4.3 * em, bar.height()
        painter.upright_text(
            x, bar.center().y(), name, colour=painter.theme.muted, limit=limit, symbols=ours
        )
