"""Charts whose horizontal axis is time: the space-time plot, the diagnostics, the vote shares."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF

from hkviewer.playback.trace import Trace
from hkviewer.scenario.scenario import Scenario
from hkviewer.views import overlays
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import Colour, Ink, ramp
from hkviewer.views.core.theme import faded
from hkviewer.views.view_state import Shot, images, unwrapped

_DENSEST = 16.0


@lru_cache(maxsize=4)
def _density_colours(low: str, high: str) -> np.ndarray:
    """A colour for each sixteenth of uniform density; logarithmic, so that strays still show."""
    density = np.arange(256) / 255 * _DENSEST
    return np.asarray(ramp(low, high)[(np.log1p(density) / np.log1p(_DENSEST) * 255).astype(int)])


class Timed(Chart):
    shot: Shot

    def veil_future(self, ink: Ink) -> None:
        now, area = float(self.px(self.shot.snapshot.time)), self.area
        if self.shot.future and self.shot.snapshot.furthest > self.shot.snapshot.step:
            veil = QRectF(now, area.top(), area.right() - now, area.height())
            ink.box(veil, faded(ink.theme.plot, 0.72))
            ink.line([now, now], [area.top(), area.bottom()], ink.theme.accent, 1.5)

    def curve(
        self, ink: Ink, trace: Trace, values: np.ndarray, colour: Colour, now: float | None
    ) -> None:
        """A measured series, joined to its value `now`; without one, it is the comparison's."""
        measured, snapshot = np.flatnonzero(np.isfinite(trace.series[:, 0])), self.shot.snapshot
        steps, values = trace.steps[measured], values[measured]
        if now is not None and len(steps) and steps[-1] < snapshot.step:
            steps, values = np.append(steps, snapshot.step), np.append(values, now)
        xs, ys = self.px(steps * self.shot.dt), self.py(values)
        ink.line(xs, ys, colour, 1.3 if now is None else 2.0, dashed=now is None)


class SpaceTime(Timed):
    def follow(self, shot: Shot) -> None:
        space = shot.snapshot.state.space
        self.shot, self.y_label = shot, space.axis_name(0)
        self.set_ranges(shot.time_range, (0.0, space.size[0]))

    def draw_data(self, ink: Ink) -> None:
        shot, area = self.shot, self.area
        trace, snapshot = shot.trace, shot.snapshot
        if len(trace.steps) > 1:
            levels = np.minimum(trace.density * (255 / _DENSEST), 255).astype(np.uint8)
            pixels = _density_colours(ink.theme.plot, ink.theme.voters).take(levels.T[::-1])
            right = self.px(max(trace.steps[-1] * shot.dt, snapshot.time))
            ink.image(QRectF(area.left(), area.top(), right - area.left(), area.height()), pixels)
        if shot.ghost:
            self._tracks(ink, shot.ghost.scenario, shot.ghost.trace, ghost=True)
        self._tracks(ink, snapshot.scenario, trace, ghost=False)
        self.veil_future(ink)
        now, space = float(self.px(snapshot.time)), snapshot.state.space
        for party, position in shot.parties:
            colour, y = ink.theme.party(party), float(self.py(position[0]))
            if party.name == shot.marked:
                reach = snapshot.state.setup.own(party, "r_pv")
                for centre in images(position[0], reach, space.size[0], space.periodic):
                    top, bottom = self.py(
                        np.clip([centre + reach, centre - reach], 0, space.size[0])
                    )
                    ink.box(
                        QRectF(area.left(), top, area.width(), bottom - top), faded(colour, 0.1)
                    )
            if now < area.right() - 1:
                ink.line([now, area.right()], [y, y], faded(colour, 0.3), 1.0)
            ink.disc(now, y, 0.3 * ink.em, colour, ink.theme.paper, 1.2)
        overlays.hull_over_time(ink, self, shot)

    def _tracks(self, ink: Ink, scenario: Scenario, trace: Trace, ghost: bool) -> None:
        size, many = np.array([np.inf, scenario.space.size[0]]), len(trace.parties) > 12
        for party in scenario.all_parties:
            if party.id in trace.parties:
                track = np.column_stack([trace.steps * self.shot.dt, trace.parties[party.id][:, 0]])
                track = track[:: max(1, len(track) // 160)] if ghost else track
                track = unwrapped(track, size, scenario.space.periodic)
                xs, ys = self.px(track[:, 0]), self.py(track[:, 1])
                if not (ghost or many):
                    ink.line(xs, ys, ink.theme.plot, 4.0)
                ink.line(xs, ys, ink.theme.party(party), 1.6 if ghost or many else 2.4, ghost)


class DiagnosticsChart(Timed):
    def follow(self, shot: Shot) -> None:
        self.shot = shot
        lowest = np.nanmin(shot.trace.column("d_hat"), initial=0.0)
        self.set_ranges(shot.time_range, (min(-0.06, float(np.floor(lowest * 4 + 0.2) / 4)), 1.06))

    def draw_data(self, ink: Ink) -> None:
        shot = self.shot
        for trace in (*([shot.ghost.trace] if shot.ghost else []), shot.trace):
            for name, colour in (("d_hat", ink.theme.second), ("q_vv", ink.theme.ink)):
                now = (
                    getattr(shot.snapshot.reading.diagnostics, name)
                    if trace is shot.trace
                    else None
                )
                self.curve(ink, trace, trace.column(name), colour, now)
        self.veil_future(ink)


class VotesChart(Timed):
    def follow(self, shot: Shot) -> None:
        self.shot, self.y_label = shot, "Vote, %"
        traces = (shot.trace, *([shot.ghost.trace] if shot.ghost else []))
        tops = (
            np.nanmax(t[:, -1], initial=0.0) for trace in traces for t in trace.parties.values()
        )
        self.set_ranges(shot.time_range, (0.0, 62.0 if max(tops, default=0.0) < 0.6 else 104.0))

    def draw_data(self, ink: Ink) -> None:
        shot = self.shot
        courses = [*([shot.ghost] if shot.ghost else []), (shot.snapshot.scenario, shot.trace)]
        for scenario, trace in courses:
            for party in scenario.all_parties:
                if party.id in trace.parties:
                    shares = 100 * trace.parties[party.id][:, -1]
                    now = 100 * shot.snapshot.reading.shares.get(party.id, np.nan)
                    self.curve(
                        ink,
                        trace,
                        shares,
                        ink.theme.party(party),
                        now if trace is shot.trace else None,
                    )
        self.veil_future(ink)
