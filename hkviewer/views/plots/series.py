"""Measures and vote shares as curves over time."""

import numpy as np

from hkviewer.views.core.painter import Painter
from hkviewer.views.plots.time_axis import TimeChart
from hkviewer.views.view_state import ViewState


class DiagnosticsChart(TimeChart):
    def follow(self, view_state: ViewState) -> None:
        self.view_state = view_state
        values = np.array([view_state.trace.column(name) for name in view_state.curves])
        low = min(-0.06, float(np.floor(np.nanmin(values, initial=0.0) * 4 + 0.2) / 4))
        high = 1.06 * float(np.ceil(np.nanmax(values, initial=1.0) - 1e-9))
        self.set_ranges(view_state.time_range, (low, high))

    def draw_data(self, painter: Painter) -> None:
        view_state, comparison = self.view_state, self.view_state.comparison
        for index, name in reversed(list(enumerate(view_state.curves))):
            colour, now = painter.theme.curve(index), view_state.snapshot.measurements.values[name]
            if comparison:
                self.curve(painter, comparison.trace, comparison.trace.column(name), colour, None)
            self.curve(painter, view_state.trace, view_state.trace.column(name), colour, now)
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
                    now = 100 * view_state.snapshot.measurements.shares.get(party.id, np.nan)
                    self.curve(
                        painter,
                        trace,
                        shares,
                        painter.theme.party(party),
                        now if trace is view_state.trace else None,
                    )
        self.veil_future(painter)
