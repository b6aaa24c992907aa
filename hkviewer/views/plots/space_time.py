"""The voters and parties of one issue, over time."""

from functools import lru_cache
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.playback.trace import Trace
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.pyqtgraph_binding import pg
from hkviewer.views.core.theme import faded
from hkviewer.views.plots.layered import draw_layers
from hkviewer.views.plots.time_axis import TimeChart
from hkviewer.views.view_state import ViewState, unwrapped

_DENSEST = 16.0


@lru_cache(maxsize=4)
def _density_colours(low: str, high: str) -> np.ndarray:
    """RGBA for 256 densities up to the densest; logarithmic, so that strays still show."""
    shares = np.log1p(np.linspace(0, _DENSEST, 256)) / np.log1p(_DENSEST)
    return np.asarray(pg.ColorMap([0, 1], [low, high]).map(shares, "byte"))


class SpaceTime(TimeChart, OpinionChart):
    def __init__(self) -> None:
        super().__init__()
        self._density = self.add_image()

    def follow(self, view_state: ViewState) -> None:
        snapshot, trace, theme = view_state.snapshot, view_state.trace, self.plot_style.theme
        self.view_state, self.y_label = view_state, snapshot.state.space.axis_name(0)
        self.set_ranges(view_state.time_range, (0.0, snapshot.state.space.size[0]))
        self._density.setVisible(len(trace.steps) > 1)
        if len(trace.steps) > 1:
            levels = np.minimum(trace.density * (255 / _DENSEST), 255).astype(np.uint8)
            end = max(trace.steps[-1] * view_state.dt, snapshot.time)
            colours = _density_colours(theme.plot, theme.voters).take(levels.T, axis=0)
            self._density.show_pixels(colours, (0.0, end), self.y_range)

    def spot(self, position: Any) -> QPointF:
        return QPointF(float(self.px(self.view_state.snapshot.time)), float(self.py(position[0])))

    def draw_data(self, painter: Painter) -> None:
        view_state, area = self.view_state, self.area
        trace, snapshot = view_state.trace, view_state.snapshot
        draw_layers(painter, self, "on_space_time", under_voters=True)
        if view_state.comparison:
            self._tracks(
                painter,
                view_state.comparison.scenario,
                view_state.comparison.trace,
                comparison=True,
            )
        self._tracks(painter, snapshot.scenario, trace, comparison=False)
        self.veil_future(painter)
        now = float(self.px(snapshot.time))
        for party, position in view_state.parties:
            colour, y = painter.theme.party(party), float(self.py(position[0]))
            if party.name == view_state.marked:
                reach = snapshot.state.setup.own(party, "r_pv")
                self.ball(painter, position, reach, None, faded(colour, 0.1))
            if now < area.right() - 1:
                painter.line([now, area.right()], [y, y], faded(colour, 0.3), 1.0)
            painter.disc(now, y, 0.3 * painter.em, colour, painter.theme.paper, 1.2)
        draw_layers(painter, self, "on_space_time")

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
