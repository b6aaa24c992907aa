"""The histogram of the present moment, beside the space-time plot, with the parties' handles."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.analysis.elections import abstaining
from hkviewer.kernels.raster import party_classes
from hkviewer.playback.colouring import BY_PARTY
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded
from hkviewer.views.plots.handles import draw_handle, spread_out
from hkviewer.views.plots.inspection import dim_the_rest
from hkviewer.views.plots.layered import draw_layers
from hkviewer.views.view_state import ViewState


class Sideways(OpinionChart):
    """A chart without axes, whose opinions run upwards as on the space-time plot."""

    def __init__(self) -> None:
        super().__init__(left=False, bottom=False)

    def spot(self, position: Any) -> QPointF:
        return QPointF(self.area.right(), float(self.py(position[0])))


class Strip(Sideways):
    """The room for layers that draw a curve beside the histogram."""

    def refresh(self, view_state: ViewState) -> None:
        """Show `view_state`."""
        self.view_state = view_state
        self.set_ranges((0.0, 1.0), view_state.span(0))

    def draw_data(self, painter: Painter) -> None:
        for under_voters in (True, False):
            draw_layers(painter, self, "beside_histogram", under_voters)


class Profile(Sideways):
    """The histogram."""

    label_room = 0.0
    """The pixels for the parties' names, to its right."""

    def refresh(self, view_state: ViewState) -> None:
        """Show `view_state`."""
        self.view_state, snapshot = view_state, view_state.snapshot
        # The scale follows the recent peaks, so that it does not jump from frame to frame.
        now, usual = snapshot.density.sum(axis=0), 0.0
        trace = snapshot.details[-1].trace if snapshot.details else snapshot.trace
        if len(recent := trace.until(snapshot.step).density[-40:].sum(axis=1)):
            usual = float(recent.reshape(len(recent), len(now), -1).mean(axis=(0, 2)).max())
        least = 4 * float(now.mean()) or 1.0
        self.set_ranges(
            (0.0, max(least, 1.45 * usual, 1.15 * float(now.max()))), view_state.span(0)
        )

    def _bars(
        self, painter: Painter, edges: np.ndarray, low: np.ndarray, high: np.ndarray, colour: str
    ) -> None:
        xs = np.concatenate([np.repeat(high, 2), np.repeat(low, 2)[::-1]])
        ys = np.repeat(edges, 2)[1:-1]
        painter.polygon(self.px(xs), self.py(np.concatenate([ys, ys[::-1]])), faded(colour, 0.85))

    def draw_data(self, painter: Painter) -> None:
        snapshot, theme = self.view_state.snapshot, painter.theme
        state, density, colouring = snapshot.state, snapshot.density, snapshot.request.colour
        edges = np.linspace(*self.view_state.drawn_span(0), density.shape[1] + 1)
        draw_layers(painter, self, "on_histogram", under_voters=True)
        if colouring in BY_PARTY:
            (sides,) = party_classes(
                np.where(state.stands, state.parties[:, 0], np.nan)[None],
                state.reach[None].astype(float),
                (edges[1:] + edges[:-1]) / 2,
                state.space.size[0] if state.space.periodic else math.inf,
                colouring == "vote",
                abstaining(snapshot.scenario.election),
            )
            colours = [*map(theme.party, state.setup.parties), theme.swing, theme.disaffected]
            for first, last in pairwise([0, *(np.flatnonzero(np.diff(sides)) + 1), len(sides)]):
                heights = density[0, first:last]
                self._bars(
                    painter, edges[first : last + 1], 0 * heights, heights, colours[sides[first]]
                )
        else:
            tops, own = density.cumsum(axis=0), theme.classes(colouring, len(state.setup.groups))
            for heights, top, colour in zip(density, tops, own, strict=True):
                self._bars(painter, edges, top - heights, top, colour)
        dim_the_rest(painter, self)
        draw_layers(painter, self, "on_histogram")
        self.draw_brush(painter)

    def draw_over(self, painter: Painter) -> None:
        view_state, area, em = self.view_state, self.area, painter.em
        shown = [(party, self.spot(at)) for party, at in view_state.parties if self.shows(at)]
        for party, spot in shown:
            draw_handle(painter, spot, party, party.name == view_state.selected)
        named = [(party, spot) for party, spot in shown if party.name in view_state.named]
        rows = spread_out([spot.y() for _, spot in named], 1.25 * em, area.top(), area.bottom())
        for (party, spot), row in zip(named, rows, strict=True):
            if row is not None:
                limit, colour = self.label_room - 1.1 * em, painter.theme.party(party)
                painter.text(spot.x() + em, row, party.name, colour, 0.95, True, limit=limit)
