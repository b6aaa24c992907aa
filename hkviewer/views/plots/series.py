"""Measures and vote shares as curves over time.

A trace holds evenly spaced samples of a run. A band is the same scenario run with other seeds, and
a curve's spread is its median, range and outliers over those runs. The overlay is another course
of the run, which is drawn dashed.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.analysis.measures import MEASURES
from hkviewer.playback.trace import SHARE, Trace
from hkviewer.playback.zoom import Range
from hkviewer.scenario.scenario import Scenario
from hkviewer.sweep.band import Band, Spread
from hkviewer.views.core.axis import round_ticks
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded
from hkviewer.views.plots.time_axis import TimeChart
from hkviewer.views.view_state import ViewState, measured_samples

_OUTLIER_REACH = 0.35
"""The pointer is on an outlier's line if it is within this many em (heights of text) of it."""


class Series(NamedTuple):
    """One curve.

    Attributes:
        now: Its value at the present step, which may be later than the trace's last sample.
        read: Returns its value at each sample of a trace.
    """

    name: str
    colour: str
    now: float
    read: Callable[[Trace], np.ndarray]


class Reading(NamedTuple):
    """One line of the values under the pointer."""

    text: str
    colour: str


def _fitted_range(lowest: float, highest: float, least_length: float) -> Range:
    """Return a range that holds these values, with round ends and then a margin.

    Being round, it changes seldom while a curve grows.
    """
    middle = (lowest + highest) / 2
    length = max(highest - lowest, least_length)
    low = middle - length / 2
    high = middle + length / 2
    if lowest >= 0:
        low = max(low, 0.0)

    ticks = round_ticks(0, length, most_intervals=4)
    spacing = ticks[1].value if len(ticks) > 1 else length
    # A value may pass a round number by 2% of the spacing before the range takes the next one.
    round_low = math.floor(low / spacing + 0.02) * spacing
    round_high = math.ceil(high / spacing - 0.02) * spacing

    margin = 0.07 * (round_high - round_low)
    return round_low - margin, round_high + margin


class SeriesChart(TimeChart):
    """Curves on a scale that fits them. Subclasses say which curves, in `series_of`."""

    least_range = 0.1
    """Smaller changes than this are not blown up to fill the chart, unless time is zoomed."""
    digits = 3
    """The decimals with which a value is read out."""

    def series_of(self, scenario: Scenario) -> list[Series]:
        """Return the curves that a run of `scenario` has here."""
        raise NotImplementedError

    def refresh(self, view_state: ViewState) -> None:
        self.view_state = view_state
        least_range = self.least_range
        if view_state.snapshot.request.zoom.time:
            least_range /= 10

        values = self._values_in_view()
        if values.size:
            y_range = _fitted_range(float(values.min()), float(values.max()), least_range)
        else:
            y_range = _fitted_range(0, 10 * least_range, least_range)
        self.set_ranges(view_state.time_range, y_range)

    def _values_in_view(self) -> np.ndarray:
        """Return all finite values that the scale must hold: the run's, comparison's and band's."""
        view_state = self.view_state
        snapshot = view_state.snapshot
        curves = [series.read(view_state.trace) for series in self.series_of(snapshot.scenario)]

        if view_state.comparison:
            scenario, trace = view_state.comparison
            if not view_state.dashed:  # Its own pane shows it only up to the present.
                trace = trace.until(snapshot.step)
            trace = view_state.in_view(trace)
            curves += [series.read(trace) for series in self.series_of(scenario)]

        if view_state.band:
            first, last = np.searchsorted(view_state.band.times, view_state.time_range)
            in_view = slice(max(first - 1, 0), last + 1)
            for _series, spread in self.spreads():
                curves += [quantile[in_view] for quantile in spread.quantiles]
                curves += [outlier[in_view] for _seed, outlier in spread.outliers]

        if not curves:
            return np.empty(0)
        values = np.concatenate(curves)
        finite_values: np.ndarray = values[np.isfinite(values)]
        return finite_values

    def spreads(self) -> list[tuple[Series, Spread]]:
        """Return each curve with its spread over other seeds, if those are shown."""
        band = self.view_state.band
        if not band:
            return []
        spreads = []
        for series in self.series_of(band.scenario):
            cache_key = (type(self), series.name)
            spreads.append((series, band.spread(cache_key, series.read)))
        return spreads

    def outlier_at(self, point: QPointF) -> int | None:
        """Return the seed of the outlier whose line passes the canvas's `point`, if one does."""
        band = self.view_state.band
        if not band:
            return None
        time, _ = self.value_at(point)

        nearby = []
        for _series, spread in self.spreads():
            for seed, outlier in spread.outliers:
                y = float(self.py(np.interp(time, band.times, outlier)))
                distance = abs(y - point.y())
                if distance < _OUTLIER_REACH * self.plot_style.em:
                    nearby.append((distance, seed))
        if not nearby:
            return None
        _distance, nearest_seed = min(nearby)
        return nearest_seed

    def values_at(self, time: float) -> list[Reading]:
        """Return the value at the simulated `time` of each curve that has one there."""
        view_state = self.view_state
        readings = []
        for series in self.series_of(view_state.snapshot.scenario):
            times, values = self._points(view_state.trace, series, to_now=True)
            if len(times) == 0:
                continue
            value = np.interp(time, times, values, left=np.nan, right=np.nan)
            if math.isfinite(value):
                text = f"{series.name} {value:.{self.digits}f}".replace(" -", " −")
                readings.append(Reading(text, series.colour))
        return readings

    def _points(
        self, trace: Trace, series: Series, *, to_now: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the times and values of a curve, with its present value last if `to_now`."""
        measured = measured_samples(trace)
        steps = trace.steps[measured]
        values = series.read(trace)[measured]

        dt = self.view_state.dt
        present_step = self.view_state.snapshot.step
        last_step_in_view = self.x_range[1] / dt
        if to_now and len(steps) > 0 and steps[-1] < present_step <= last_step_in_view:
            steps = np.append(steps, present_step)
            values = np.append(values, series.now)
        return steps * dt, values

    def draw_data(self, painter: Painter) -> None:
        view_state = self.view_state
        if view_state.band:
            self._draw_band(painter, view_state.band)

        if view_state.overlay:
            for series in self.series_of(view_state.overlay.scenario):
                times, values = self._points(view_state.overlay.trace, series, to_now=False)
                painter.line(self.px(times), self.py(values), series.colour, width=1.3, dashed=True)

        # The first curve is drawn last, so that it lies on top.
        for series in reversed(self.series_of(view_state.snapshot.scenario)):
            times, values = self._points(view_state.trace, series, to_now=True)
            painter.line(self.px(times), self.py(values), series.colour, width=2.0)
        self.veil_future(painter)

    def _draw_band(self, painter: Painter, band: Band) -> None:
        xs = self.px(band.times)
        for series, spread in self.spreads():
            lower_ys, median_ys, upper_ys = self.py(spread.quantiles)
            known = np.isfinite(median_ys)
            if known.any():
                fill = faded(series.colour, 0.16)
                painter.band(xs[known], lower_ys[known], upper_ys[known], fill=fill)
            painter.line(xs, median_ys, faded(series.colour, 0.4), width=3)
            for _seed, outlier in spread.outliers:
                painter.line(xs, self.py(outlier), faded(series.colour, 0.6), width=0.7)


def _read_measure(name: str, trace: Trace) -> np.ndarray:
    return trace.column(name)


class DiagnosticsChart(SeriesChart):
    """The measures that the view asks for."""

    def series_of(self, scenario: Scenario) -> list[Series]:
        present_values = self.view_state.snapshot.measurements.values
        return [
            Series(
                name=MEASURES[name].symbol or MEASURES[name].label,
                colour=self.plot_style.theme.curve(index),
                now=present_values[name],
                read=partial(_read_measure, name),
            )
            for index, name in enumerate(self.view_state.spec.curves)
        ]


def _read_vote_percentage(party_id: int, trace: Trace) -> np.ndarray:
    if party_id not in trace.parties:
        return np.full(len(trace.steps), np.nan)
    percentages: np.ndarray = 100 * trace.parties[party_id][:, SHARE]
    return percentages


class VotesChart(SeriesChart):
    """Each party's share of the vote, in per cent."""

    least_range = 10
    digits = 1

    def __init__(self) -> None:
        super().__init__()
        self.y_label = "Vote, %"

    def series_of(self, scenario: Scenario) -> list[Series]:
        present_shares = self.view_state.snapshot.measurements.shares
        return [
            Series(
                name=party.name,
                colour=self.plot_style.theme.party(party),
                now=100 * present_shares.get(party.id, np.nan),
                read=partial(_read_vote_percentage, party.id),
            )
            for party in scenario.all_parties
            if party.stands
        ]
