"""The landscape U, down whose slope every voter rolls."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest, Task
from hkviewer.scenario.scenario import Scenario
from hkviewer.theory.landscape import landscape
from hkviewer.views.core.contours import contour_segments
from hkviewer.views.core.theme import faded, mixed, rgb_of
from hkviewer.views.layers.declaration import Layer, up_to_2d

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter

_POINTS = {1: 400, 2: 128}
_LEVELS = 10


class _Terrain(NamedTuple):
    height: np.ndarray
    """From 0 at the lowest point in view to 1 at the highest; indexed across, then up."""
    contours: np.ndarray
    """Segments, in opinions across and up."""
    group: str
    """Whose landscape it is, if there are several groups."""


def _terrain(state: State, _scenario: Scenario, request: SnapshotRequest) -> _Terrain | None:
    """That of the followed voter's group, or else of the largest."""
    space, groups, follow = state.space, state.setup.voter_groups, request.follow
    if space.dimensions not in _POINTS:  # The request was meant for an earlier scenario.
        return None
    if state.setup.model.by_neighbours:
        return None
    followed = isinstance(follow, int) and follow < state.count
    group = int(state.groups[follow] if followed else np.argmax([g.share for g in groups]))
    spans, count = (
        np.array([request.zoom.span(a, space) for a in range(space.dimensions)]),
        _POINTS[space.dimensions],
    )
    points = [low + (np.arange(count) + 0.5) / count * (high - low) for low, high in spans]
    height = landscape(state, group, points)
    # The dents that chance leaves in an even crowd are not blown up to look like valleys.
    whole = 0 if request.zoom.issues else 0.3 * state.setup.own(groups[group], "sigma_v") ** 2
    height = 1 - (height.max() - height) / max(float(np.ptp(height)), whole, 1e-15)
    contours = np.empty((0, 2))
    if space.dimensions == 2:
        height, spans = height.transpose(request.axes), spans[list(request.axes)]
        cells = contour_segments(height, (np.arange(_LEVELS) + 0.5) / _LEVELS)
        contours = spans[:, 0] + (cells + 0.5) / count * (spans[:, 1] - spans[:, 0])
    return _Terrain(height, contours, groups[group].name if len(groups) > 1 else "")


def _relief(painter: Painter, chart: OpinionChart) -> None:
    if not (terrain := chart.view_state.snapshot.results.get("landscape")):
        return
    alphas, (r, g, b) = np.linspace(0.34, 0, 256), rgb_of(painter.theme.accent)
    channels = [(alphas * value).astype(np.uint32) for value in (255, r, g, b)]
    shades = channels[0] << 24 | channels[1] << 16 | channels[2] << 8 | channels[3]
    painter.image(chart.drawn_area(), shades[(terrain.height.T[::-1] * 255).astype(np.uint8)])
    xs, ys = terrain.contours.T
    painter.line(
        chart.px(xs), chart.py(ys), mixed(painter.theme.plot, painter.theme.accent, 0.55), 0.7
    )


def _curve(painter: Painter, chart: OpinionChart) -> None:
    """Turned on its side as the histogram is, so that its valleys open to the right."""
    view_state, theme = chart.view_state, painter.theme
    if not (terrain := view_state.snapshot.results.get("landscape")):
        return
    heights = 0.1 + 0.8 * terrain.height
    opinions = np.linspace(*view_state.drawn_span(0), len(heights))
    xs, ys = chart.px(heights), chart.py(opinions)
    left = chart.area.left()
    painter.polygon([left, *xs, left], [ys[0], *ys, ys[-1]], faded(theme.accent, 0.16))
    painter.line(xs, ys, theme.accent, 1.8)
    if (found := view_state.snapshot.influence) and isinstance(found.agent, int):
        x = float(chart.px(np.interp(found.position[0], opinions, heights))) + 0.4 * painter.em
        painter.disc(x, chart.spot(found.position).y(), 0.36 * painter.em, theme.ink, theme.paper)


def _key(snapshot: Snapshot) -> str:
    if snapshot.state.setup.model.by_neighbours:
        return "no landscape when dividing by neighbours"
    terrain = snapshot.results.get("landscape")
    whose = f" of “{terrain.group}”" if terrain and terrain.group else ""
    return f"landscape{whose}: voters roll " + (
        "into its valleys" if len(snapshot.state.space.size) == 1 else "into the blue"
    )


LANDSCAPE = Layer(
    "landscape",
    "Landscape",
    "The potential U. Its slope is the whole force on a voter, so voters gather in its valleys.",
    rank=11,
    applies=up_to_2d,
    task=Task("landscape", _terrain, every_frame=True),
    on_compass=_relief,
    beside_histogram=_curve,
    under_voters=True,
    key=_key,
    section="Melting",
)
