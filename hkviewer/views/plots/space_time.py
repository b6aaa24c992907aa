"""The voters and parties of one issue, over time.

A shading is an image of the voters' density, with a column for each sample of a trace. The main
trace samples the whole run, and a detail is a finer trace of just what is in view.
"""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.playback.snapshot import Shading
from hkviewer.playback.trace import Trace
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Party
from hkviewer.views.core.chart import FURTHEST_PIXEL, Image
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded, mixed
from hkviewer.views.plots.forces import draw_followed
from hkviewer.views.plots.layered import draw_layers
from hkviewer.views.plots.radii import draw_pointed_radius
from hkviewer.views.plots.time_axis import TimeChart
from hkviewer.views.view_state import ViewState, broken_at_edges

_MOST_SHADINGS = 3
"""A snapshot can have a shading of the whole trace, of an earlier detail and of the present one."""
_DASHED_TRACK_SAMPLES = 160
"""The comparison's dashed tracks are thinned to about this many samples."""


def _resized(pixels: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    """Return RGBA `pixels`, smoothly stretched to `size`, which is (width, height)."""
    import PIL.Image  # Only figures for paper need it.

    image = PIL.Image.fromarray(pixels)
    return np.asarray(image.resize(size, PIL.Image.Resampling.BILINEAR))


class SpaceTime(TimeChart, OpinionChart):
    """Voters as shading, and parties as lines."""

    def __init__(self) -> None:
        super().__init__()
        self._images = [self.add_image() for _ in range(_MOST_SHADINGS)]

    def spot(self, position: Any) -> QPointF:
        return QPointF(float(self.px(self.view_state.snapshot.time)), float(self.py(position[0])))

    def refresh(self, view_state: ViewState) -> None:
        self.view_state = view_state
        self.y_label = view_state.space.axis_name(0)
        self.set_ranges(view_state.time_range, view_state.span(0))

        for image in self._images:
            image.hide()

        # The finest shading comes last and lies on top. Coarser ones show only to fill its gaps.
        coarsest_first = list(zip(self._images, view_state.snapshot.shadings, strict=False))
        for image, shading in reversed(coarsest_first):
            if len(shading.steps) < 2:
                continue
            self._show_part_in_view(image, shading)
            if self._fills_view(shading):
                break

    def _shading_end(self) -> float:
        """Return the simulated time up to which voters are shaded."""
        view_state = self.view_state
        _left, right = self.x_range
        if view_state.shows_future:
            return min(right, view_state.snapshot.furthest * view_state.dt)
        return min(right, view_state.snapshot.time)

    def _fills_view(self, shading: Shading) -> bool:
        """Return whether `shading` covers all that is to be shaded, to within one sample."""
        times = shading.steps * self.view_state.dt
        interval = float(times[1] - times[0])
        left, _right = self.x_range
        fills_time = times[0] <= left + interval and times[-1] >= self._shading_end() - interval

        low, high = shading.span
        bottom, top = self.y_range
        fills_opinions = low <= bottom + 1e-12 and high >= top - 1e-12
        return bool(fills_time and fills_opinions)

    def _show_part_in_view(self, image: Image, shading: Shading) -> None:
        """Put in `image` the part of the shading that is in view, with a little to spare."""
        times = shading.steps * self.view_state.dt
        interval = float(times[1] - times[0])
        left, right = self.x_range
        end = self._shading_end()
        if end == right:  # One more sample takes the shading right up to the frame.
            end += interval
        first_sample, stop_sample = np.searchsorted(times, [left - interval, end + 1e-9])

        low, high = shading.span
        bins = len(shading.pixels)
        edges = np.linspace(low, high, bins + 1)
        bottom_edge, top_edge = np.searchsorted(edges, self.y_range)
        first_bin = max(bottom_edge - 2, 0)
        stop_bin = min(top_edge + 1, bins)
        if first_sample >= stop_sample or first_bin >= stop_bin:
            return

        pixels = shading.pixels[first_bin:stop_bin, first_sample:stop_sample]
        size_for_paper = self.view_state.snapshot.request.print_pixels
        if size_for_paper:  # Otherwise each viewer of a PDF would smooth it in its own way.
            pixels = _resized(pixels, size_for_paper)
        image.show_pixels(
            np.ascontiguousarray(pixels),
            x_range=(times[first_sample] - interval / 2, times[stop_sample - 1] + interval / 2),
            y_range=(edges[first_bin], edges[stop_bin]),
        )

    def draw_data(self, painter: Painter) -> None:
        view_state = self.view_state
        snapshot = view_state.snapshot
        self.draw_ends_up(painter, axis=0)
        draw_layers(painter, self, "on_space_time", under_voters=True)

        if view_state.overlay:
            scenario, trace = view_state.overlay
            stride = max(1, len(trace.steps) // _DASHED_TRACK_SAMPLES)
            self._draw_party_tracks(painter, scenario, trace[::stride], dashed=True)
        self._draw_party_tracks(painter, snapshot.scenario, view_state.trace, dashed=False)
        self.veil_future(painter)
        for party, position in view_state.parties:
            self._draw_party_now(painter, party, position)

        draw_layers(painter, self, "on_space_time", under_voters=False)
        draw_pointed_radius(painter, self)

        voter_trace = view_state.followed_voter_trace
        if voter_trace is not None:
            opinions = voter_trace.path[:, 0]
            self._draw_track(painter, voter_trace.steps, opinions, painter.theme.ink, width=1.4)
        if snapshot.influence:
            draw_followed(painter, self, snapshot.influence, taken=[])

    def _draw_track(
        self,
        painter: Painter,
        steps: np.ndarray,
        opinions: np.ndarray,
        colour: str,
        *,
        width: float,
        dashed: bool = False,
    ) -> None:
        space = self.view_state.space
        points = np.column_stack([steps * self.view_state.dt, opinions])
        # Time never wraps around, so its size is infinite.
        sizes = np.array([np.inf, space.size[0]])
        track = broken_at_edges(points, sizes, periodic=space.periodic)

        highest_row = self.area.top() - FURTHEST_PIXEL
        lowest_row = self.area.bottom() + FURTHEST_PIXEL
        ys = np.clip(self.py(track[:, 1]), highest_row, lowest_row)
        painter.line(self.px(track[:, 0]), ys, colour, width=width, dashed=dashed)

    def _draw_party_tracks(
        self, painter: Painter, scenario: Scenario, trace: Trace, *, dashed: bool
    ) -> None:
        for party in scenario.all_parties:
            if party.id not in trace.parties:
                continue
            # A track is thin, and a solid one has another shade than the party's voters, so that
            # it does not hide a narrow cluster.
            ink_share = 0 if dashed else 0.45
            colour = mixed(painter.theme.party(party), painter.theme.ink, ink_share)
            opinions = trace.parties[party.id][:, 0]
            self._draw_track(painter, trace.steps, opinions, colour, width=1.6, dashed=dashed)

    def _draw_party_now(self, painter: Painter, party: Party, position: np.ndarray) -> None:
        """Draw a dot at the present, with a faint line from there to the party's handle."""
        area = self.area
        colour = painter.theme.party(party)
        spot = self.spot(position)
        x, y = spot.x(), spot.y()

        if party.name == self.view_state.marked:
            reach = self.view_state.snapshot.state.setup.own(party, "r_pv")
            self.ball(painter, position, reach, fill=faded(colour, 0.1))
        if x < area.right() - 1:
            painter.line([max(x, area.left()), area.right()], [y, y], faded(colour, 0.3))
        painter.disc(x, y, 0.3 * painter.em, fill=colour, line=painter.theme.paper, width=1.2)
