"""Two axes of the opinion space: voters coloured by allegiance, parties with trails."""

from itertools import product

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hkviewer.playback.snapshot import dot_style
from hkviewer.playback.trace import Trace
from hkviewer.scenario.types import Party
from hkviewer.views import overlays
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import Ink
from hkviewer.views.core.theme import faded
from hkviewer.views.plots.handles import HANDLE, handle, label_near
from hkviewer.views.view_state import Shot, images, unwrapped

_MOST_VECTOR_DOTS = 10_000


class Compass(Chart):
    shot: Shot
    labelled = True

    def follow(self, shot: Shot) -> None:
        space, (across, up) = shot.snapshot.state.space, shot.axes
        self.shot, self.x_label, self.y_label = shot, space.axis_name(across), space.axis_name(up)
        self.set_ranges((0.0, space.size[across]), (0.0, space.size[up]))

    def handle_at(self, position: np.ndarray) -> QPointF:
        across, up = self.shot.axes
        return QPointF(float(self.px(position[across])), float(self.py(position[up])))

    def draw_data(self, ink: Ink) -> None:
        shot, area, middle = self.shot, self.area, self.area.center()
        overlays.territories(ink, self, shot)
        ink.line([area.left(), area.right()], [middle.y()] * 2, faded(ink.theme.rule, 0.7))
        ink.line([middle.x()] * 2, [area.top(), area.bottom()], faded(ink.theme.rule, 0.7))
        self._voters(ink)
        overlays.theory_on_plane(ink, self, shot)
        if shot.ghost:
            for party in shot.ghost.scenario.all_parties:
                self._trail(ink, party, shot.ghost.trace, ghost=True)
        for party, position in shot.parties:
            self._trail(ink, party, shot.trace, ghost=False)
            colour = ink.theme.party(party)
            if party.region:
                corners = QRectF(*(self.handle_at(np.array(corner)) for corner in party.region))
                ink.box(corners.normalized(), None, faded(colour, 0.6))
            if party.name == shot.marked:
                setup = shot.snapshot.state.setup
                self.circle(ink, position, setup.own(party, "r_pv"), colour, 0.12)
                self.circle(ink, position, setup.own(party, "r_vp"), colour, 0, dashed=True)
        if shot.brush:
            self.circle(ink, np.array(shot.brush[0]), shot.brush[1], ink.theme.accent, 0.15)

    def circle(
        self,
        ink: Ink,
        centre: np.ndarray,
        radius: float,
        colour: str,
        alpha: float,
        dashed: bool = False,
    ) -> None:
        """A circle in the space, with its copies across a periodic edge."""
        space = self.shot.snapshot.state.space
        radius = min(radius, 2 * max(space.size))
        copies = (images(centre[a], radius, space.size[a], space.periodic) for a in self.shot.axes)
        length = radius * self.area.width() / self.x_range[1]
        for x, y in product(*copies):
            fill = faded(colour, alpha) if alpha else None
            ink.disc(float(self.px(x)), float(self.py(y)), length, fill, colour, 1.3, dashed)

    def _voters(self, ink: Ink) -> None:
        snapshot = self.shot.snapshot
        state = snapshot.state
        if not ink.vector or state.count > _MOST_VECTOR_DOTS:
            if snapshot.picture is not None:
                ink.image(self.area, snapshot.picture)
            return
        radius, opacity = dot_style(state.count)
        radius *= (self.area.width() * self.area.height()) ** 0.5
        colours = [
            *map(ink.theme.party, state.setup.parties),
            ink.theme.swing,
            ink.theme.disaffected,
        ]
        xs, ys = (
            self.px(state.voters[:, self.shot.axes[0]]),
            self.py(state.voters[:, self.shot.axes[1]]),
        )
        for x, y, side in zip(
            xs.tolist(), ys.tolist(), state.census.allegiance.tolist(), strict=True
        ):
            ink.disc(x, y, radius, faded(colours[side], opacity))

    def _trail(self, ink: Ink, party: Party, trace: Trace, ghost: bool) -> None:
        snapshot, axes = self.shot.snapshot, list(self.shot.axes)
        space, past = snapshot.state.space, trace.until(snapshot.step)
        if party.id not in past.parties or not len(past.steps):
            return
        whole = past.parties[party.id]
        track = whole[::-4, axes][::-1] if ghost else whole[:, axes]
        track = unwrapped(track, np.array(space.size)[axes], space.periodic)
        colour = ink.theme.party(party)
        ink.line(self.px(track[:, 0]), self.py(track[:, 1]), colour, 1.4, dashed=ghost)
        if ghost and np.isfinite(whole[-1, 0]) and snapshot.step <= trace.steps[-1]:
            spot = self.handle_at(whole[-1])
            ink.disc(
                spot.x(), spot.y(), HANDLE * ink.em, faded(ink.theme.paper, 0.5), colour, 1.6, True
            )

    def draw_over(self, ink: Ink) -> None:
        shot, size = (
            self.shot,
            min(0.72, max(self.area.width(), self.area.height()) / (30 * ink.em)),
        )
        spots = [self.handle_at(position) for _, position in shot.parties]
        radius = HANDLE * ink.em * size
        taken = [QRectF(s.x() - radius, s.y() - radius, 2 * radius, 2 * radius) for s in spots]
        for (party, _), spot in zip(shot.parties, spots, strict=True):
            handle(ink, spot, party, party.name == shot.selected, size)
        for (party, _), spot in zip(shot.parties, spots, strict=True):
            if self.labelled and party.name in shot.named:
                label_near(ink, spot, party.name, ink.theme.party(party), taken, self.area, 0.92)
