"""Measures and vote shares as curves over time."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.analysis.measures import MEASURES
from hkviewer.playback.trace import SHARE, Trace
from hkviewer.playback.zoom import Range
from hkviewer.scenario.scenario import Scenario
from hkviewer.sweep.band import Band, Spread
from hkviewer.views.core.chart import round_ticks
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded
from hkviewer.views.plots.time_axis import TimeChart
from hkviewer.views.view_state import ViewState


class Series(NamedTuple):
    """One curve: its `name`, `colour` and value `now`, and how to `read` it from a trace."""

    name: str
    colour: str
    now: float
    read: Callable[[Trace], np.ndarray]


def fitted_range(low: float, high: float, least: float) -> Range:
    """Return a range with round ends that holds `low` to `high`, and is at least `least` long.

    Being round, it changes seldom while a curve grows.
    """
    middle, half = (low + high) / 2, max(high - low, least) / 2
    low, high = (max(middle - half, 0.0) if low >= 0 else middle - half), middle + half
    ticks = round_ticks(0, 2 * half, 4)
    step = ticks[1][0] if len(ticks) > 1 else 2 * half
    low, high = math.floor(low / step + 0.02) * step, math.ceil(high / step - 0.02) * step
    return low - 0.07 * (high - low), high + 0.07 * (high - low)


class SeriesChart(TimeChart):
    """Curves on a scale that fits them. Subclasses say which."""

    least_range = 0.1
    """Smaller changes than this are not blown up to fill the chart, unless time is zoomed."""
    digits = 3
    """The decimals with which a value is read out."""

    def series_of(self, scenario: Scenario) -> list[Series]:
        """Return the curves that a run of `scenario` has here."""
        raise NotImplementedError

    def _points(self, trace: Trace, series: Series, to_now: bool) -> tuple[np.ndarray, np.ndarray]:
        measured, step = np.isfinite(trace.column("q_vv")), self.view_state.snapshot.step
        steps, values = trace.steps[measured], series.read(trace)[measured]
        if to_now and len(steps) and steps[-1] < step <= self.x_range[1] / self.view_state.dt:
            steps, values = np.append(steps, step), np.append(values, series.now)
        return steps * self.view_state.dt, values

    def refresh(self, view_state: ViewState) -> None:
        """Show `view_state`."""
        self.view_state, other = view_state, view_state.comparison
        values = [s.read(view_state.trace) for s in self.series_of(view_state.snapshot.scenario)]
        if other:
            trace = (
                other.trace if view_state.dashed else other.trace.until(view_state.snapshot.step)
            )
            values += [s.read(view_state.in_view(trace)) for s in self.series_of(other.scenario)]
        if band := view_state.band:
            start, end = np.searchsorted(band.times, view_state.time_range)
            for _, (quantiles, outliers) in self.spreads():
                curves = (*quantiles, *(curve for _, curve in outliers))
                values += [curve[max(start - 1, 0) : end + 1] for curve in curves]
        known = (everything := np.concatenate([[], *values]))[np.isfinite(everything)]
        least = self.least_range / (10 if view_state.snapshot.request.zoom.time else 1)
        low, high = (float(known.min()), float(known.max())) if known.size else (0, 10 * least)
        self.set_ranges(view_state.time_range, fitted_range(low, high, least))

    def spreads(self) -> list[tuple[Series, Spread]]:
        """Return each curve with its spread over other seeds, if those are shown."""
        band = self.view_state.band
        if not band:
            return []
        return [
            (s, band.spread((type(self), s.name), s.read)) for s in self.series_of(band.scenario)
        ]

    def outlier_at(self, point: QPointF) -> int | None:
        """Return the seed of the outlier whose line passes the canvas's `point`, if one does."""
        time, band, found = self.value_at(point)[0], self.view_state.band, []
        for _, spread in self.spreads():
            for seed, curve in spread.outliers:
                assert band
                away = abs(float(self.py(np.interp(time, band.times, curve))) - point.y())
                found += [(away, seed)] * (away < 0.35 * self.plot_style.em)
        return min(found)[1] if found else None

    def _draw_band(self, painter: Painter, band: Band) -> None:
        xs = self.px(band.times)
        for series, (quantiles, outliers) in self.spreads():
            low, median, high = self.py(quantiles)
            known = np.isfinite(median)
            outline = np.r_[xs[known], xs[known][::-1]], np.r_[low[known], high[known][::-1]]
            if known.any():
                painter.polygon(*outline, faded(series.colour, 0.16))
            painter.line(xs, median, faded(series.colour, 0.4), 3)
            for _, curve in outliers:
                painter.line(xs, self.py(curve), faded(series.colour, 0.6), 0.7)

    def values_at(self, time: float) -> list[tuple[str, str]]:
        """Return (text, colour) for each curve's value at the simulated `time`."""
        found, view_state = [], self.view_state
        for series in self.series_of(view_state.snapshot.scenario):
            times, values = self._points(view_state.trace, series, to_now=True)
            if len(times) and math.isfinite(x := np.interp(time, times, values, np.nan, np.nan)):
                found.append(
                    (f"{series.name} {x:.{self.digits}f}".replace(" -", " −"), series.colour)
                )
        return found

    def draw_data(self, painter: Painter) -> None:
        view_state = self.view_state
        if view_state.band:
            self._draw_band(painter, view_state.band)
        if other := view_state.overlay:
            for series in self.series_of(other.scenario):
                times, values = self._points(other.trace, series, to_now=False)
                painter.line(self.px(times), self.py(values), series.colour, 1.3, dashed=True)
        for series in reversed(self.series_of(view_state.snapshot.scenario)):
            times, values = self._points(view_state.trace, series, to_now=True)
            painter.line(self.px(times), self.py(values), series.colour, 2.0)
        self.veil_future(painter)


class DiagnosticsChart(SeriesChart):
    """The measures that the view asks for."""

    def series_of(self, scenario: Scenario) -> list[Series]:
        def series(index: int, name: str) -> Series:
            label, colour = (
                MEASURES[name].symbol or MEASURES[name].label,
                self.plot_style.theme.curve(index),
            )
            now = self.view_state.snapshot.measurements.values[name]
            return Series(label, colour, now, lambda trace: trace.column(name))

        return [series(*item) for item in enumerate(self.view_state.spec.curves)]


class VotesChart(SeriesChart):
    """Each party's share of the vote, in per cent."""

    least_range, digits = 10, 1

    def __init__(self) -> None:
        super().__init__()
        self.y_label = "Vote, %"

    def series_of(self, scenario: Scenario) -> list[Series]:
        shares = self.view_state.snapshot.measurements.shares

        def reader(key: int) -> Callable[[Trace], np.ndarray]:
            def read(trace: Trace) -> np.ndarray:
                present = key in trace.parties
                return (
                    100 * trace.parties[key][:, SHARE]
                    if present
                    else np.full(len(trace.steps), np.nan)
                )

            return read

        return [
            Series(
                p.name, self.plot_style.theme.party(p), 100 * shares.get(p.id, np.nan), reader(p.id)
            )
            for p in scenario.all_parties
            if p.stands
        ]
