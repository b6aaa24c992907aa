"""The histogram of the present moment, beside the space-time plot, with the parties' handles.

A snapshot's `density` has a row of bins for each class of voters, a set that is coloured alike.
When voters are coloured by party there is one row, and each bin gets its colour here.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.analysis.elections import abstaining
from hkviewer.kernels.raster import party_classes
from hkviewer.playback.colouring import BY_PARTY
from hkviewer.playback.snapshot import Snapshot
from hkviewer.views.core.chart import step_corners
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded
from hkviewer.views.plots.handles import draw_disc
from hkviewer.views.plots.labels import spread_out
from hkviewer.views.plots.layered import draw_layers
from hkviewer.views.plots.radii import dim_unheard_opinions
from hkviewer.views.view_state import ViewState

PARTY_NAME_SIZE = 0.95
"""In em, the height of ordinary text."""
_RECENT_SAMPLES = 40


class _SidewaysChart(OpinionChart):
    """A chart without axes, whose opinions run upwards as on the space-time plot."""

    def __init__(self) -> None:
        super().__init__(axes_shown=False)

    def spot(self, position: Any) -> QPointF:
        return QPointF(self.area.right(), float(self.py(position[0])))


class Strip(_SidewaysChart):
    """The room for layers that draw a curve beside the histogram."""

    def refresh(self, view_state: ViewState) -> None:
        self.view_state = view_state
        self.set_ranges((0.0, 1.0), view_state.span(0))

    def draw_data(self, painter: Painter) -> None:
        draw_layers(painter, self, "beside_histogram", under_voters=True)
        draw_layers(painter, self, "beside_histogram", under_voters=False)


def _recent_peak(snapshot: Snapshot, bins: int) -> float:
    """Return the highest bar of a histogram with that many `bins`, averaged over recent samples."""
    # A trace holds samples of the run. A detail is a finer trace of just what is in view.
    trace = snapshot.details[-1].trace if snapshot.details else snapshot.trace
    recent_by_class = trace.until(snapshot.step).density[-_RECENT_SAMPLES:]
    recent = recent_by_class.sum(axis=1)
    if len(recent) == 0:
        return 0.0
    # Several of the trace's bins make up one of the histogram's.
    grouped = recent.reshape(len(recent), bins, -1)
    return float(grouped.mean(axis=(0, 2)).max())


def _allegiances_of_bins(snapshot: Snapshot, edges: np.ndarray) -> np.ndarray:
    """Return, for the middle of each bin, a party's index, SWING or DISAFFECTED."""
    state = snapshot.state
    # Media outlets do not stand for election, so NaN marks them as absent.
    positions = np.where(state.stands, state.parties[:, 0], np.nan)
    reaches = state.reach.astype(float)
    bin_centres = (edges[1:] + edges[:-1]) / 2
    period = state.space.size[0] if state.space.periodic else math.inf
    by_vote = snapshot.request.colour == "vote"
    abstain = abstaining(snapshot.scenario.election)

    # The kernel takes a row for each of several moments, and here there is just one.
    by_moment = party_classes(
        positions[np.newaxis], reaches[np.newaxis], bin_centres, period, by_vote, abstain
    )
    allegiances: np.ndarray = by_moment[0]
    return allegiances


class Profile(_SidewaysChart):
    """The histogram of the voters' opinions, with bars that grow to the right."""

    label_room = 0.0
    """The pixels for the parties' names, to its right."""

    def refresh(self, view_state: ViewState) -> None:
        self.view_state = view_state
        density = view_state.snapshot.density.sum(axis=0)

        # The scale follows the recent peaks, so that it does not jump from frame to frame.
        least = 4 * float(density.mean()) or 1.0  # The mean is 0 if no voter is in view.
        recent_peak = _recent_peak(view_state.snapshot, bins=len(density))
        highest = max(least, 1.45 * recent_peak, 1.15 * float(density.max()))
        self.set_ranges((0.0, highest), view_state.span(0))

    def draw_data(self, painter: Painter) -> None:
        snapshot = self.view_state.snapshot
        low, high = self.view_state.drawn_span(0)
        _classes, bins = snapshot.density.shape
        edges = np.linspace(low, high, bins + 1)

        draw_layers(painter, self, "on_histogram", under_voters=True)
        if snapshot.request.colour in BY_PARTY:
            self._draw_bars_by_party(painter, edges)
        else:
            self._draw_stacked_bars(painter, edges)
        dim_unheard_opinions(painter, self)
        draw_layers(painter, self, "on_histogram", under_voters=False)
        self.draw_brush(painter)

    def _draw_bars_by_party(self, painter: Painter, edges: np.ndarray) -> None:
        """Draw each stretch of bins that have one allegiance, in that allegiance's colour."""
        snapshot = self.view_state.snapshot
        theme = painter.theme
        allegiances = _allegiances_of_bins(snapshot, edges)

        # SWING and DISAFFECTED are −2 and −1, so as indices they pick the last two colours.
        colours = [theme.party(party) for party in snapshot.state.setup.parties]
        colours += [theme.swing, theme.disaffected]

        changes = np.flatnonzero(np.diff(allegiances)) + 1
        for start, stop in pairwise([0, *changes, len(allegiances)]):
            heights = snapshot.density[0, start:stop]
            self._draw_bars(
                painter,
                edges=edges[start : stop + 1],
                bases=np.zeros_like(heights),
                tops=heights,
                colour=colours[allegiances[start]],
            )

    def _draw_stacked_bars(self, painter: Painter, edges: np.ndarray) -> None:
        """Draw the bars of each class of voters, such as a group, on top of the class before."""
        snapshot = self.view_state.snapshot
        group_count = len(snapshot.state.setup.groups)
        colours = painter.theme.classes(snapshot.request.colour, group_count)
        tops_by_class = snapshot.density.cumsum(axis=0)
        for heights, tops, colour in zip(snapshot.density, tops_by_class, colours, strict=True):
            self._draw_bars(painter, edges=edges, bases=tops - heights, tops=tops, colour=colour)

    def _draw_bars(
        self,
        painter: Painter,
        *,
        edges: np.ndarray,
        bases: np.ndarray,
        tops: np.ndarray,
        colour: str,
    ) -> None:
        """Draw neighbouring bars as one polygon, up along their tops and back along their bases."""
        opinions = step_corners(edges)
        xs = np.concatenate([np.repeat(tops, 2), np.flip(np.repeat(bases, 2))])
        ys = np.concatenate([opinions, np.flip(opinions)])
        painter.polygon(self.px(xs), self.py(ys), fill=faded(colour, 0.85))

    def draw_over(self, painter: Painter) -> None:
        """Draw the parties' handles, and their names if all of those have room."""
        view_state = self.view_state
        em = painter.em
        party_spots = self.party_spots()
        for party, spot in party_spots:
            draw_disc(painter, spot, party, selected=party.name == view_state.selected)

        named = [(party, spot) for party, spot in party_spots if party.name in view_state.named]
        wanted_rows = [spot.y() for _, spot in named]
        rows = spread_out(wanted_rows, gap=1.25 * em, low=self.area.top(), high=self.area.bottom())
        if rows is None:
            return
        for (party, spot), row in zip(named, rows, strict=True):
            painter.text(
                x=spot.x() + em,
                y=row,
                text=party.name,
                colour=painter.theme.party(party),
                size=PARTY_NAME_SIZE,
                bold=True,
                limit=self.label_room - 1.1 * em,
            )
