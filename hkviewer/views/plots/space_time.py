"""Charts whose horizontal axis is time: the space-time plot, the diagnostics, the vote shares."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF

from hkviewer.playback.trace import Trace
from hkviewer.scenario.scenario import Scenario
from hkviewer.views import overlays
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import Colour, Painter, ramp
from hkviewer.views.core.theme import faded
from hkviewer.views.view_state import ViewState, images, unwrapped

_DENSEST = 16.0


@lru_cache(maxsize=4)
def _density_colours(low: str, high: str) -> np.ndarray:
    """A colour for each sixteenth of uniform density; logarithmic, so that strays still show."""
    density = np.arange(256) / 255 * _DENSEST
    return np.asarray(ramp(low, high)[(np.log1p(density) / np.log1p(_DENSEST) * 255).astype(int)])


class TimeChart(Chart):
    view_state: ViewState

    def veil_future(self, painter: Painter) -> None:
        now, area = float(self.px(self.view_state.snapshot.time)), self.area
        if (
            self.view_state.future
            and self.view_state.snapshot.furthest > self.view_state.snapshot.step
        ):
            veil = QRectF(now, area.top(), area.right() - now, area.height())
            painter.box(veil, faded(painter.theme.plot, 0.72))
            painter.line([now, now], [area.top(), area.bottom()], painter.theme.accent, 1.5)

    def curve(
        self, painter: Painter, trace: Trace, values: np.ndarray, colour: Colour, now: float | None
    ) -> None:
        """A measured series, joined to its value `now`; without one, it is the comparison's."""
        measured, snapshot = (
            np.flatnonzero(np.isfinite(trace.series[:, 0])),
            self.view_state.snapshot,
        )
        steps, values = trace.steps[measured], values[measured]
        if now is not None and len(steps) and steps[-1] < snapshot.step:
            steps, values = np.append(steps, snapshot.step), np.append(values, now)
        xs, ys = self.px(steps * self.view_state.dt), self.py(values)
        painter.line(xs, ys, colour, 1.3 if now is None else 2.0, dashed=now is None)


class SpaceTime(TimeChart):
    def follow(self, view_state: ViewState) -> None:
        space = view_state.snapshot.state.space
        self.view_state, self.y_label = view_state, space.axis_name(0)
        self.set_ranges(view_state.time_range, (0.0, space.size[0]))

    def draw_data(self, painter: Painter) -> None:
        view_state, area = self.view_state, self.area
        trace, snapshot = view_state.trace, view_state.snapshot
        if len(trace.steps) > 1:
            levels = np.minimum(trace.density * (255 / _DENSEST), 255).astype(np.uint8)
            pixels = _density_colours(painter.theme.plot, painter.theme.voters).take(levels.T[::-1])
            right = self.px(max(trace.steps[-1] * view_state.dt, snapshot.time))
            painter.image(
                QRectF(area.left(), area.top(), right - area.left(), area.height()), pixels
            )
        if view_state.comparison:
            self._tracks(
                painter,
                view_state.comparison.scenario,
                view_state.comparison.trace,
                comparison=True,
            )
        self._tracks(painter, snapshot.scenario, trace, comparison=False)
        self.veil_future(painter)
        now, space = float(self.px(snapshot.time)), snapshot.state.space
        for party, position in view_state.parties:
            colour, y = painter.theme.party(party), float(self.py(position[0]))
            if party.name == view_state.marked:
                reach = snapshot.state.setup.own(party, "r_pv")
                for centre in images(position[0], reach, space.size[0], space.periodic):
                    top, bottom = self.py(
                        np.clip([centre + reach, centre - reach], 0, space.size[0])
                    )
                    painter.box(
                        QRectF(area.left(), top, area.width(), bottom - top), faded(colour, 0.1)
                    )
            if now < area.right() - 1:
                painter.line([now, area.right()], [y, y], faded(colour, 0.3), 1.0)
            painter.disc(now, y, 0.3 * painter.em, colour, painter.theme.paper, 1.2)
        overlays.hull_over_time(painter, self, view_state)

    def _tracks(self, painter: Painter, scenario: Scenario, trace: Trace, comparison: bool) -> None:
        size, many = np.array([np.inf, scenario.space.size[0]]), len(trace.parties) > 12
        for party in scenario.all_parties:
            if party.id in trace.parties:
                track = np.column_stack(
                    [trace.steps * self.view_state.dt, trace.parties[party.id][:, 0]]
                )
                track = track[:: max(1, len(track) // 160)] if comparison else track
                track = unwrapped(track, size, scenario.space.periodic)
                xs, ys = self.px(track[:, 0]), self.py(track[:, 1])
                if not (comparison or many):
                    painter.line(xs, ys, painter.theme.plot, 4.0)
                painter.line(
                    xs,
                    ys,
                    painter.theme.party(party),
                    1.6 if comparison or many else 2.4,
                    comparison,
                )


class DiagnosticsChart(TimeChart):
    def follow(self, view_state: ViewState) -> None:
        self.view_state = view_state
        lowest = np.nanmin(view_state.trace.column("d_hat"), initial=0.0)
        self.set_ranges(
            view_state.time_range, (min(-0.06, float(np.floor(lowest * 4 + 0.2) / 4)), 1.06)
        )

    def draw_data(self, painter: Painter) -> None:
        view_state = self.view_state
        for trace in (
            *([view_state.comparison.trace] if view_state.comparison else []),
            view_state.trace,
        ):
            for name, colour in (("d_hat", painter.theme.second), ("q_vv", painter.theme.ink)):
                now = (
                    getattr(view_state.snapshot.reading.diagnostics, name)
                    if trace is view_state.trace
                    else None
                )
                self.curve(painter, trace, trace.column(name), colour, now)
        self.veil_future(painter)


class VotesChart(TimeChart):
    def follow(self, view_state: ViewState) -> None:
        self.view_state, self.y_label = view_state, "Vote, %"
        traces = (
            view_state.trace,
            *([view_state.comparison.trace] if view_state.comparison else []),
        )
        tops = (
            np.nanmax(t[:, -1], initial=0.0) for trace in traces for t in trace.parties.values()
        )
        self.set_ranges(
            view_state.time_range, (0.0, 62.0 if max(tops, default=0.0) < 0.6 else 104.0)
        )

    def draw_data(self, painter: Painter) -> None:
        view_state = self.view_state
        courses = [
            *([view_state.comparison] if view_state.comparison else []),
            (view_state.snapshot.scenario, view_state.trace),
        ]
        for scenario, trace in courses:
            for party in scenario.all_parties:
                if party.id in trace.parties:
                    shares = 100 * trace.parties[party.id][:, -1]
                    now = 100 * view_state.snapshot.reading.shares.get(party.id, np.nan)
                    self.curve(
                        painter,
                        trace,
                        shares,
                        painter.theme.party(party),
                        now if trace is view_state.trace else None,
                    )
        self.veil_future(painter)
