"""The voters and parties of one issue, over time."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.playback.snapshot import Shading
from hkviewer.playback.trace import Trace
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.chart import Image
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import faded, mixed
from hkviewer.views.plots.inspection import draw_followed, draw_radius
from hkviewer.views.plots.layered import draw_layers
from hkviewer.views.plots.time_axis import TimeChart
from hkviewer.views.view_state import ViewState, unwrapped


class SpaceTime(TimeChart, OpinionChart):
    """Voters as shading, and parties as lines."""

    def __init__(self) -> None:
        super().__init__()
        self._images = [self.add_image() for _ in range(3)]
        """For the whole trace, an earlier detail and the present one."""

    def refresh(self, view_state: ViewState) -> None:
        """Show `view_state`."""
        self.view_state, self.y_label = view_state, view_state.snapshot.state.space.axis_name(0)
        self.set_ranges(view_state.time_range, view_state.span(0))
        shadings, covered = view_state.snapshot.shadings, False
        for index, image in reversed(list(enumerate(self._images))):
            image.hide()
            if index < len(shadings) and not covered:
                covered = self._show(image, shadings[index])

    def _show(self, image: Image, shading: Shading) -> bool:
        """Show the part that is in view. Returns whether it leaves nothing for a coarser one."""
        view_state, (left, right), snapshot = (
            self.view_state,
            self.x_range,
            self.view_state.snapshot,
        )
        times = shading.steps * view_state.dt
        end = min(right, snapshot.furthest * view_state.dt if view_state.future else snapshot.time)
        if len(times) < 2:
            return False
        stride = float(times[1] - times[0])
        first, last = np.searchsorted(times, [left - stride, end + stride * (end == right) + 1e-9])
        (low, high), rows = shading.span, len(shading.pixels)
        edges = np.linspace(low, high, rows + 1)
        bottom, top = np.clip(np.searchsorted(edges, self.y_range) + np.array([-2, 1]), 0, rows)
        if last > first and top > bottom:
            across = times[first] - stride / 2, times[last - 1] + stride / 2
            pixels = shading.pixels[bottom:top, first:last]
            if fine := snapshot.request.fine:  # Or each viewer of a PDF smooths it as it likes.
                import PIL.Image

                pixels = np.asarray(
                    PIL.Image.fromarray(pixels).resize(fine, PIL.Image.Resampling.BILINEAR)
                )
            image.show_pixels(np.ascontiguousarray(pixels), across, (edges[bottom], edges[top]))
        wide = low <= self.y_range[0] + 1e-12 and high >= self.y_range[1] - 1e-12
        return bool(wide and times[0] <= left + stride and times[-1] >= end - stride)

    def spot(self, position: Any) -> QPointF:
        return QPointF(float(self.px(self.view_state.snapshot.time)), float(self.py(position[0])))

    def draw_track(
        self, painter: Painter, steps: np.ndarray, opinions: np.ndarray, *style: Any
    ) -> None:
        """Draw `opinions` against `steps` with `painter`. `style` is as for `Painter.line`."""
        space, area = self.view_state.snapshot.state.space, self.area
        track = np.column_stack([steps * self.view_state.dt, opinions])
        track = unwrapped(track, np.array([np.inf, space.size[0]]), space.periodic)
        ys = np.clip(self.py(track[:, 1]), area.top() - 1e4, area.bottom() + 1e4)
        painter.line(self.px(track[:, 0]), ys, *style)

    def draw_data(self, painter: Painter) -> None:
        self.draw_ends(painter, 0)
        view_state, area, snapshot = self.view_state, self.area, self.view_state.snapshot
        draw_layers(painter, self, "on_space_time", under_voters=True)
        if view_state.overlay:
            self._tracks(painter, *view_state.overlay, dashed=True)
        self._tracks(painter, snapshot.scenario, view_state.trace, dashed=False)
        self.veil_future(painter)
        for party, position in view_state.parties:
            colour, spot = painter.theme.party(party), self.spot(position)
            if party.name == view_state.marked:
                reach = snapshot.state.setup.own(party, "r_pv")
                self.ball(painter, position, reach, None, faded(colour, 0.1))
            if spot.x() < area.right() - 1:
                ahead = [max(spot.x(), area.left()), area.right()]
                painter.line(ahead, [spot.y()] * 2, faded(colour, 0.3), 1.0)
            painter.disc(spot.x(), spot.y(), 0.3 * painter.em, colour, painter.theme.paper, 1.2)
        draw_layers(painter, self, "on_space_time")
        draw_radius(painter, self)
        if found := snapshot.influence:
            for detail in snapshot.details[-1:] if isinstance(found.agent, int) else ():
                past = detail.trace.until(snapshot.step)
                if past.path.size:
                    self.draw_track(painter, past.steps, past.path[:, 0], painter.theme.ink, 1.4)
            draw_followed(painter, self, [])

    def _tracks(self, painter: Painter, scenario: Scenario, trace: Trace, dashed: bool) -> None:
        """Thin, and of another shade than its voters, so that it does not hide a narrow cluster."""
        trace = trace[:: max(1, len(trace.steps) // 160)] if dashed else trace
        for party in scenario.all_parties:
            if party.id in trace.parties:
                colour = mixed(painter.theme.party(party), painter.theme.ink, 0 if dashed else 0.45)
                self.draw_track(
                    painter, trace.steps, trace.parties[party.id][:, 0], colour, 1.6, dashed
                )
