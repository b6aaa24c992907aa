"""Two axes of the opinion space: voters coloured by allegiance, parties with trails."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hkviewer.playback.rasters import dot_style
from hkviewer.playback.trace import Trace
from hkviewer.scenario.types import Party
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded
from hkviewer.views.plots.handles import HANDLE, handle, label_near
from hkviewer.views.plots.layered import draw_layers
from hkviewer.views.view_state import ViewState, unwrapped

_MOST_VECTOR_DOTS = 10_000


class Compass(OpinionChart):
    labelled = True

    def follow(self, view_state: ViewState) -> None:
        space, (across, up) = view_state.snapshot.state.space, view_state.axes
        self.view_state, self.x_label, self.y_label = (
            view_state,
            space.axis_name(across),
            space.axis_name(up),
        )
        self.set_ranges((0.0, space.size[across]), (0.0, space.size[up]))

    def spot(self, position: Any) -> QPointF:
        across, up = self.view_state.axes
        return QPointF(float(self.px(position[across])), float(self.py(position[up])))

    def draw_data(self, painter: Painter) -> None:
        view_state, area, middle = self.view_state, self.area, self.area.center()
        draw_layers(painter, self, "on_compass", under_voters=True)
        painter.line([area.left(), area.right()], [middle.y()] * 2, faded(painter.theme.rule, 0.7))
        painter.line([middle.x()] * 2, [area.top(), area.bottom()], faded(painter.theme.rule, 0.7))
        self._voters(painter)
        draw_layers(painter, self, "on_compass")
        if view_state.comparison:
            for party in view_state.comparison.scenario.all_parties:
                self._trail(painter, party, view_state.comparison.trace, comparison=True)
        for party, position in view_state.parties:
            self._trail(painter, party, view_state.trace, comparison=False)
            colour = painter.theme.party(party)
            if party.region:
                corners = QRectF(*(self.spot(np.array(corner)) for corner in party.region))
                painter.box(corners.normalized(), None, faded(colour, 0.6))
            if party.name == view_state.marked:
                setup = view_state.snapshot.state.setup
                self.ball(painter, position, setup.own(party, "r_pv"), colour, faded(colour, 0.12))
                self.ball(painter, position, setup.own(party, "r_vp"), colour, dashed=True)
        self.draw_brush(painter)

    def _voters(self, painter: Painter) -> None:
        snapshot = self.view_state.snapshot
        state = snapshot.state
        if not painter.vector or state.count > _MOST_VECTOR_DOTS:
            if snapshot.picture is not None:
                painter.image(self.area, snapshot.picture)
            return
        radius, opacity = dot_style(state.count)
        radius *= (self.area.width() * self.area.height()) ** 0.5
        colours = [
            *map(painter.theme.party, state.setup.parties),
            painter.theme.swing,
            painter.theme.disaffected,
        ]
        xs, ys = (
            self.px(state.voters[:, self.view_state.axes[0]]),
            self.py(state.voters[:, self.view_state.axes[1]]),
        )
        for x, y, side in zip(
            xs.tolist(), ys.tolist(), state.census.allegiance.tolist(), strict=True
        ):
            painter.disc(x, y, radius, faded(colours[side], opacity))

    def _trail(self, painter: Painter, party: Party, trace: Trace, comparison: bool) -> None:
        snapshot, axes = self.view_state.snapshot, list(self.view_state.axes)
        space, past = snapshot.state.space, trace.until(snapshot.step)
        if party.id not in past.parties or not len(past.steps):
            return
        whole = past.parties[party.id]
        track = whole[::-4, axes][::-1] if comparison else whole[:, axes]
        track = unwrapped(track, np.array(space.size)[axes], space.periodic)
        colour = painter.theme.party(party)
        painter.line(self.px(track[:, 0]), self.py(track[:, 1]), colour, 1.4, dashed=comparison)
        if comparison and np.isfinite(whole[-1, 0]) and snapshot.step <= trace.steps[-1]:
            spot = self.spot(whole[-1])
            painter.disc(
                spot.x(),
                spot.y(),
                HANDLE * painter.em,
                faded(painter.theme.paper, 0.5),
                colour,
                1.6,
                True,
            )

    def draw_over(self, painter: Painter) -> None:
        view_state, size = (
            self.view_state,
            min(0.72, max(self.area.width(), self.area.height()) / (30 * painter.em)),
        )
        spots = [self.spot(position) for _, position in view_state.parties]
        radius = HANDLE * painter.em * size
        taken = [QRectF(s.x() - radius, s.y() - radius, 2 * radius, 2 * radius) for s in spots]
        for (party, _), spot in zip(view_state.parties, spots, strict=True):
            handle(painter, spot, party, party.name == view_state.selected, size)
        for (party, _), spot in zip(view_state.parties, spots, strict=True):
            if self.labelled and party.name in view_state.named:
                label_near(
                    painter, spot, party.name, painter.theme.party(party), taken, self.area, 0.92
                )
