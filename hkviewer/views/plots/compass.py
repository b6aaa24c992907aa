"""Two issues of the opinion space: voters as dots, and parties with their trails.

Trails come from a trace, which holds evenly spaced samples of the run. A party's track is its
position at each sample. The overlay is another course of the run, which is drawn dashed.
"""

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
from hkviewer.views.plots.forces import draw_followed
from hkviewer.views.plots.handles import RING_RADIUS, draw_ring
from hkviewer.views.plots.labels import label_near, square_around
from hkviewer.views.plots.layered import draw_layers
from hkviewer.views.plots.radii import draw_pointed_radius
from hkviewer.views.view_state import ViewState, broken_at_edges

_RECENT_SAMPLES = 16
"""This many samples of a voter's path, or of a magnified trail, are bold. Older ones are faint."""
_DASHED_TRAIL_STRIDE = 4
"""A dashed trail goes through every fourth sample, counting back from the present."""
_MOST_VECTOR_DOTS = 10_000
"""In a PDF or an SVG, up to this many voters are drawn as circles, and more as one image."""


class Compass(OpinionChart):
    """The opinion space from above."""

    labelled = True
    """Whether the parties' names are written."""

    def refresh(self, view_state: ViewState) -> None:
        self.view_state = view_state
        across, up = view_state.axes
        self.x_label = view_state.space.axis_name(across)
        self.y_label = view_state.space.axis_name(up)
        self.set_ranges(view_state.span(across), view_state.span(up))

    def spot(self, position: Any) -> QPointF:
        across, up = self.view_state.axes
        return QPointF(float(self.px(position[across])), float(self.py(position[up])))

    def draw_data(self, painter: Painter) -> None:
        view_state = self.view_state
        across, up = view_state.axes
        draw_layers(painter, self, "on_compass", under_voters=True)
        self._draw_centre_lines(painter)
        self.draw_ends_across(painter, across)
        self.draw_ends_up(painter, up)
        self._draw_voters(painter)
        draw_layers(painter, self, "on_compass", under_voters=False)

        if view_state.overlay:
            for party in view_state.overlay.scenario.all_parties:
                self._draw_comparison_trail(painter, party, view_state.overlay.trace)
        for party, position in view_state.parties:
            self._draw_trail(painter, party)
            self._draw_region(painter, party)
            if party.name == view_state.marked:
                self._draw_reach(painter, party, position)

        draw_pointed_radius(painter, self)
        self._draw_followed_voters_path(painter)
        self.draw_brush(painter)

    def draw_over(self, painter: Painter) -> None:
        """Draw the parties' rings, the forces on a followed agent, and then the parties' names."""
        view_state = self.view_state
        party_spots = self.party_spots()
        ring_scale = self._ring_scale()
        ring_radius = RING_RADIUS * painter.em * ring_scale

        taken = []  # The rectangles that labels must not cover.
        for party, spot in party_spots:
            selected = party.name == view_state.selected
            draw_ring(painter, spot, party, selected=selected, scale=ring_scale)
            taken.append(square_around(spot, ring_radius))

        if view_state.snapshot.influence:
            with painter.clipped(self.area):
                draw_followed(painter, self, view_state.snapshot.influence, taken)

        for party, spot in party_spots:
            if self.labelled and party.name in view_state.named:
                colour = painter.theme.party(party)
                label_near(
                    painter, spot, party.name, colour, taken=taken, within=self.area, size=0.92
                )

    def _ring_scale(self) -> float:
        """Return the scale of the parties' rings, which shrink on a small compass."""
        longer_side = max(self.area.width(), self.area.height())
        return min(0.8, longer_side / (28 * self.plot_style.em))

    def _draw_centre_lines(self, painter: Painter) -> None:
        area = self.area
        centre = self.spot(np.divide(self.view_state.space.size, 2))
        colour = faded(painter.theme.rule, 0.7)
        painter.line([area.left(), area.right()], [centre.y(), centre.y()], colour)
        painter.line([centre.x(), centre.x()], [area.top(), area.bottom()], colour)

    def _draw_voters(self, painter: Painter) -> None:
        snapshot = self.view_state.snapshot
        state = snapshot.state
        request = snapshot.request
        if request.axes != self.view_state.axes:  # The snapshot is a frame behind the view.
            return
        if snapshot.classes is None or not request.palette:
            return

        if painter.vector and state.count <= _MOST_VECTOR_DOTS:
            party_ids = [party.id for party in state.setup.parties]
            # Voters of one class share a colour. The table starts at DIMMED, the lowest class.
            argb_by_class = class_colours(request.palette, request.colour, party_ids)
            self._draw_voters_as_circles(painter, argb_by_class[snapshot.classes - DIMMED])
        elif snapshot.picture is not None:
            painter.image(self.drawn_area(), snapshot.picture)

    def _draw_voters_as_circles(self, painter: Painter, argb_by_voter: np.ndarray) -> None:
        snapshot = self.view_state.snapshot
        state = snapshot.state
        relative_radius, opacity = dot_style(state.count, magnification(state, snapshot.request))
        mean_side = (self.area.width() * self.area.height()) ** 0.5
        radius = relative_radius * mean_side

        for position, argb in zip(state.voters, argb_by_voter.tolist(), strict=True):
            if self.shows(position):
                spot = self.spot(position)
                painter.disc(spot.x(), spot.y(), radius, fill=faded(f"#{argb:08x}", opacity))

    def _draw_track(
        self,
        painter: Painter,
        positions: np.ndarray,
        colour: str,
        *,
        width: float,
        dashed: bool = False,
    ) -> None:
        """Draw a line through `positions`, which has a row for each sample."""
        space = self.view_state.space
        axes = list(self.view_state.axes)
        sizes = np.array(space.size)[axes]
        track = broken_at_edges(positions[:, axes], sizes, periodic=space.periodic)
        painter.line(self.px(track[:, 0]), self.py(track[:, 1]), colour, width=width, dashed=dashed)

    def _track_so_far(self, party: Party, trace: Trace) -> np.ndarray | None:
        """Return the party's samples up to the present step, or None if there are none."""
        past = trace.until(self.view_state.snapshot.step)
        if len(past.steps) == 0:
            return None
        return past.parties.get(party.id)

    def _draw_trail(self, painter: Painter, party: Party) -> None:
        track = self._track_so_far(party, self.view_state.trace)
        if track is None:
            return
        colour = painter.theme.party(party)

        # If it is magnified, or a strategy keeps the party moving, a bold trail buries the voters.
        if self.view_state.spec.zoom.issues or party.strategy != FORCES:
            self._draw_track(painter, track, faded(colour, 0.22), width=1)
            track = track[-_RECENT_SAMPLES:]
        self._draw_track(painter, track, colour, width=1.4)

    def _draw_comparison_trail(self, painter: Painter, party: Party, trace: Trace) -> None:
        """Draw a dashed trail, which ends in a dashed ring if the party is there at present."""
        track = self._track_so_far(party, trace)
        if track is None:
            return
        colour = painter.theme.party(party)

        first_sample = (len(track) - 1) % _DASHED_TRAIL_STRIDE
        thinned = track[first_sample::_DASHED_TRAIL_STRIDE]
        self._draw_track(painter, thinned, colour, width=1.4, dashed=True)

        reaches_present = self.view_state.snapshot.step <= trace.steps[-1]
        party_is_present = np.isfinite(track[-1, 0])
        if reaches_present and party_is_present:
            spot = self.spot(track[-1])
            radius = RING_RADIUS * painter.em * self._ring_scale()
            painter.disc(spot.x(), spot.y(), radius, line=colour, width=1.6, dashed=True)

    def _draw_region(self, painter: Painter, party: Party) -> None:
        """Outline the region to which the party is confined, if it has one."""
        if party.region:
            low_corner, high_corner = party.region
            rect = QRectF(self.spot(low_corner), self.spot(high_corner)).normalized()
            painter.box(rect, line=faded(painter.theme.party(party), 0.6))

    def _draw_reach(self, painter: Painter, party: Party, position: np.ndarray) -> None:
        """Tint the opinions that the party reaches, and outline, dashed, those that pull on it."""
        setup = self.view_state.snapshot.state.setup
        colour = painter.theme.party(party)
        reach = setup.own(party, "r_pv")
        self.ball(painter, position, reach, line=colour, fill=faded(colour, 0.12))
        if party.strategy == FORCES:  # Voters do not pull a party that follows a strategy.
            listening_radius = setup.own(party, "r_vp")
            self.ball(painter, position, listening_radius, line=colour, dashed=True)

    def _draw_followed_voters_path(self, painter: Painter) -> None:
        snapshot = self.view_state.snapshot
        trace = self.view_state.followed_voter_trace
        if trace is None or snapshot.influence is None:
            return

        path = trace.path
        _start, end = self.view_state.time_range
        if snapshot.time <= end:
            path = np.vstack([path, snapshot.influence.position])

        theme = painter.theme
        self._draw_track(painter, path, faded(theme.muted, 0.3), width=0.8)
        self._draw_track(painter, path[-_RECENT_SAMPLES:], faded(theme.ink, 0.8), width=1.3)
