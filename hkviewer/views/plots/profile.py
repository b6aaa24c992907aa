"""Today's histogram beside the space-time plot, and the party handles beside that."""

from itertools import pairwise
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded
from hkviewer.views.plots.handles import handle, spread_out
from hkviewer.views.plots.layered import draw_layers
from hkviewer.views.view_state import ViewState


class Profile(OpinionChart):
    def __init__(self) -> None:
        super().__init__(left=False, bottom=False)
        self.label_room = 0.0

    def follow(self, view_state: ViewState) -> None:
        self.view_state, snapshot = view_state, view_state.snapshot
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

    def spot(self, position: Any) -> QPointF:
        return QPointF(self.area.right(), float(self.py(position[0])))

    def draw_data(self, painter: Painter) -> None:
        view_state = self.view_state
        state, density = view_state.snapshot.state, view_state.snapshot.density
        draw_layers(painter, self, "on_histogram", under_voters=True)
        edges = np.linspace(0, state.space.size[0], len(density) + 1)
        reached = state.distances_to_parties((edges[1:, None] + edges[:-1, None]) / 2) < state.reach
        colours = [*map(painter.theme.party, state.setup.parties), painter.theme.swing]
        colours.append(painter.theme.disaffected if len(state.parties) else painter.theme.muted)
        count = reached.sum(axis=1)
        sides = np.where(
            count == 1, reached @ np.arange(len(state.parties)), np.where(count, -2, -1)
        )
        starts = [0, *(np.flatnonzero(np.diff(sides)) + 1), len(density)]
        for first, last in pairwise(starts):
            xs = np.concatenate([[0], np.repeat(density[first:last], 2), [0]])
            ys = np.repeat(edges[first : last + 1], 2)
            painter.polygon(self.px(xs), self.py(ys), faded(colours[sides[first]], 0.8))
        draw_layers(painter, self, "on_histogram")
        self.draw_brush(painter)

    def draw_over(self, painter: Painter) -> None:
        view_state, area = self.view_state, self.area
        for party, position in view_state.parties:
            handle(painter, self.spot(position), party, party.name == view_state.selected)
        named = [
            (party, self.spot(at))
            for party, at in view_state.parties
            if party.name in view_state.named
        ]
        rows = spread_out(
            [spot.y() for _, spot in named], 1.25 * painter.em, area.top(), area.bottom()
        )
        for (party, spot), row in zip(named, rows, strict=True):
            if row is not None:
                limit, colour = self.label_room - 1.1 * painter.em, painter.theme.party(party)
                painter.text(
                    spot.x() + 1.0 * painter.em, row, party.name, colour, 0.95, True, limit=limit
                )
