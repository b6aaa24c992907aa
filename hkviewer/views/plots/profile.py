"""Today's histogram beside the space-time plot, and the party handles beside that."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hkviewer.views import overlays
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.painter import Ink
from hkviewer.views.core.theme import faded
from hkviewer.views.plots.handles import handle, spread_out
from hkviewer.views.view_state import Shot, images


class Profile(Chart):
    shot: Shot

    def __init__(self) -> None:
        super().__init__(left=False, bottom=False)
        self.label_room = 0.0

    def follow(self, shot: Shot) -> None:
        self.shot, snapshot = shot, shot.snapshot
        # The scale follows the recent peaks, so that it does not jump from frame to frame.
        recent = snapshot.trace.until(snapshot.step).density[-40:]
        peak = float(snapshot.density.max())
        usual = (
            recent.reshape(len(recent), len(snapshot.density), -1).mean(axis=(0, 2)).max()
            if len(recent)
            else 0
        )
        self.set_ranges(
            (0.0, max(4.0, 1.45 * usual, 1.02 * peak)), (0.0, snapshot.state.space.size[0])
        )

    def handle_at(self, position: np.ndarray) -> QPointF:
        return QPointF(self.area.right(), float(self.py(position[0])))

    def draw_data(self, ink: Ink) -> None:
        shot, area = self.shot, self.area
        state, density = shot.snapshot.state, shot.snapshot.density
        overlays.territories(ink, self, shot)
        edges = np.linspace(0, state.space.size[0], len(density) + 1)
        reached = state.distances_to_parties((edges[1:, None] + edges[:-1, None]) / 2) < state.reach
        colours = [*map(ink.theme.party, state.setup.parties), ink.theme.swing]
        colours.append(ink.theme.disaffected if len(state.parties) else ink.theme.muted)
        count = reached.sum(axis=1)
        sides = np.where(
            count == 1, reached @ np.arange(len(state.parties)), np.where(count, -2, -1)
        )
        starts = [0, *(np.flatnonzero(np.diff(sides)) + 1), len(density)]
        for first, last in pairwise(starts):
            xs = np.concatenate([[0], np.repeat(density[first:last], 2), [0]])
            ys = np.repeat(edges[first : last + 1], 2)
            ink.polygon(self.px(xs), self.py(ys), faded(colours[sides[first]], 0.8))
        overlays.theory_on_line(ink, self, shot)
        if shot.brush:
            (centre,), radius = shot.brush
            for middle in images(centre, radius, state.space.size[0], state.space.periodic):
                top, bottom = self.py([middle + radius, middle - radius])
                band = QRectF(area.left(), top, area.width(), bottom - top)
                ink.box(band, faded(ink.theme.accent, 0.15), ink.theme.accent)

    def draw_over(self, ink: Ink) -> None:
        shot, area = self.shot, self.area
        for party, position in shot.parties:
            handle(ink, self.handle_at(position), party, party.name == shot.selected)
        named = [
            (party, self.handle_at(at)) for party, at in shot.parties if party.name in shot.named
        ]
        rows = spread_out([spot.y() for _, spot in named], 1.25 * ink.em, area.top(), area.bottom())
        for (party, spot), row in zip(named, rows, strict=True):
            if row is not None:
                limit, colour = self.label_room - 1.1 * ink.em, ink.theme.party(party)
                ink.text(spot.x() + 1.0 * ink.em, row, party.name, colour, 0.95, True, limit=limit)
