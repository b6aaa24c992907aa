"""Two issues of the opinion space: voters as dots, and parties with their trails."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hkviewer.kernels.raster import DIMMED
from hkviewer.playback.rasters import class_colours, dot_style, magnification
from hkviewer.playback.trace import Trace
from hkviewer.scenario.types import Party
from hkviewer.strategies.registry import FORCES
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded
from hkviewer.views.plots.handles import RING, draw_ring, label_near
from hkviewer.views.plots.inspection import draw_followed, draw_radius
from hkviewer.views.plots.layered import draw_layers
from hkviewer.views.view_state import ViewState, unwrapped

_RECENT = 16
"""So many samples of a voter's path, or of a magnified trail, are bold. Older ones are faint."""
_MOST_VECTOR_DOTS = 10_000


class Compass(OpinionChart):
    """The opinion space from above."""

    labelled = True
    """Whether the parties' names are written."""

    def refresh(self, view_state: ViewState) -> None:
        """Show `view_state`."""
        self.view_state, space = view_state, view_state.snapshot.state.space
        self.x_label, self.y_label = map(space.axis_name, view_state.axes)
        self.set_ranges(*map(view_state.span, view_state.axes))

    def spot(self, position: Any) -> QPointF:
        across, up = self.view_state.axes
        return QPointF(float(self.px(position[across])), float(self.py(position[up])))

    def draw_data(self, painter: Painter) -> None:
        view_state, area, snapshot = self.view_state, self.area, self.view_state.snapshot
        middle, rule = (
            self.spot(np.divide(snapshot.state.space.size, 2)),
            faded(painter.theme.rule, 0.7),
        )
        draw_layers(painter, self, "on_compass", under_voters=True)
        painter.line([area.left(), area.right()], [middle.y()] * 2, rule)
        painter.line([middle.x()] * 2, [area.top(), area.bottom()], rule)
        self.draw_ends(painter, view_state.axes[0], across=True)
        self.draw_ends(painter, view_state.axes[1])
        self._voters(painter)
        draw_layers(painter, self, "on_compass")
        if other := view_state.overlay:
            for party in other.scenario.all_parties:
                self._trail(painter, party, other.trace, dashed=True)
        for party, position in view_state.parties:
            self._trail(painter, party, view_state.trace, dashed=False)
            colour, setup = painter.theme.party(party), snapshot.state.setup
            if party.region:
                corners = QRectF(*map(self.spot, party.region))
                painter.box(corners.normalized(), None, faded(colour, 0.6))
            if party.name == view_state.marked:
                self.ball(painter, position, setup.own(party, "r_pv"), colour, faded(colour, 0.12))
                if party.strategy == FORCES:
                    self.ball(painter, position, setup.own(party, "r_vp"), colour, dashed=True)
        draw_radius(painter, self)
        if found := snapshot.influence:
            for detail in snapshot.details[-1:] if isinstance(found.agent, int) else ():
                if (path := detail.trace.until(snapshot.step).path).size:
                    now = [found.position] if snapshot.time <= view_state.time_range[1] else []
                    path, theme = np.vstack([path, *now]), painter.theme
                    self._line(painter, path, faded(theme.muted, 0.3), 0.8)
                    self._line(painter, path[-_RECENT:], faded(theme.ink, 0.8), 1.3)
        self.draw_brush(painter)

    def _voters(self, painter: Painter) -> None:
        snapshot = self.view_state.snapshot
        state, request = snapshot.state, snapshot.request
        if request.axes != self.view_state.axes or snapshot.classes is None or not request.palette:
            return
        if not painter.vector or state.count > _MOST_VECTOR_DOTS:
            if snapshot.picture is not None:
                painter.image(self.drawn_area(), snapshot.picture)
            return
        radius, opacity = dot_style(state.count, magnification(state, request))
        radius *= (self.area.width() * self.area.height()) ** 0.5
        ids = [party.id for party in state.setup.parties]
        colours = class_colours(request.palette, request.colour, ids)[snapshot.classes - DIMMED]
        for position, colour in zip(state.voters, colours.tolist(), strict=True):
            if self.shows(position):
                spot = self.spot(position)
                painter.disc(spot.x(), spot.y(), radius, faded(f"#{colour:08x}", opacity))

    def _line(self, painter: Painter, positions: np.ndarray, *style: Any) -> None:
        space, axes = self.view_state.snapshot.state.space, list(self.view_state.axes)
        track = unwrapped(positions[:, axes], np.array(space.size)[axes], space.periodic)
        painter.line(self.px(track[:, 0]), self.py(track[:, 1]), *style)

    def _trail(self, painter: Painter, party: Party, trace: Trace, dashed: bool) -> None:
        step = self.view_state.snapshot.step
        past, colour = trace.until(step), painter.theme.party(party)
        if party.id not in past.parties or not len(past.steps):
            return
        track = past.parties[party.id]
        restless = party.strategy != FORCES
        if (self.view_state.spec.zoom.issues or restless) and not dashed:  # Or it buries voters.
            self._line(painter, track, faded(colour, 0.22), 1)
            track = track[-_RECENT:]
        self._line(painter, track[::-4][::-1] if dashed else track, colour, 1.4, dashed)
        if dashed and np.isfinite(track[-1, 0]) and step <= trace.steps[-1]:
            spot = self.spot(track[-1])
            painter.disc(
                spot.x(), spot.y(), RING * painter.em * self._size(), None, colour, 1.6, True
            )

    def _size(self) -> float:
        return min(0.8, max(self.area.width(), self.area.height()) / (28 * self.plot_style.em))

    def draw_over(self, painter: Painter) -> None:
        view_state, size = self.view_state, self._size()
        shown = [(party, self.spot(at)) for party, at in view_state.parties if self.shows(at)]
        radius = RING * painter.em * size
        taken = [QRectF(s.x() - radius, s.y() - radius, 2 * radius, 2 * radius) for _, s in shown]
        for party, spot in shown:
            draw_ring(painter, spot, party, party.name == view_state.selected, size)
        if view_state.snapshot.influence:
            with painter.clipped(self.area):
                draw_followed(painter, self, taken)
        for party, spot in shown:
            if self.labelled and party.name in view_state.named:
                colour = painter.theme.party(party)
                label_near(painter, spot, party.name, colour, taken, self.area, 0.92)
