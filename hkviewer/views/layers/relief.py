"""The landscape U, down whose slope every voter rolls."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest, Task
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Group
from hkviewer.theory.landscape import landscape
from hkviewer.views.core.contours import contour_segments
from hkviewer.views.core.theme import faded, mixed, rgb_of
from hkviewer.views.layers.declaration import Layer, up_to_2d

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter

_POINTS = {1: 400, 2: 128}
_LEVELS = 10
_FLOOR, _RELIEF = 0.08, 0.7
"""Where the 1D curve's scale starts, and how far it runs, as shares of the strip's width."""


class _Terrain(NamedTuple):
    height: np.ndarray
    """1 at the highest point in view, and no less than 0; indexed across, then up."""
    contours: np.ndarray
    """Segments, in opinions across and up."""
    group: str
    """Whose landscape it is, if there are several groups."""
    noise: float
    """σ_v²/2, on the scale of `height`. At rest, a crowd thins by e with each such rise."""


def _usual_depth(state: State, group: Group) -> float:
    """How deep the deepest party's valley is for `group`, with half of all voters at its foot."""
    setup, half = state.setup, min(state.space.size) / 2

    def depth(strength: float, radius: float) -> float:
        return strength * min(radius, half) ** 2 / 2

    parties = (
        depth(setup.charisma(group, party) / len(setup.parties), setup.own(party, "r_pv"))
        for party in setup.parties
    )
    return depth(setup.own(group, "mu_vv") / 2, setup.own(group, "r_vv")) + max(parties, default=0)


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
    # The 1D curve keeps one scale where it can, so that its valleys are seen to deepen and fill.
    noise = state.setup.own(groups[group], "sigma_v") ** 2 / 2
    least = max(0.6 * noise, _usual_depth(state, groups[group]) if space.dimensions == 1 else 0)
    scale = max(float(np.ptp(height)), 0 if request.zoom.issues else least, 1e-15)
    height = 1 - (height.max() - height) / scale
    contours = np.empty((0, 2))
    if space.dimensions == 2:
        height, spans = height.transpose(request.axes), spans[list(request.axes)]
        cells = contour_segments(height, (np.arange(_LEVELS) + 0.5) / _LEVELS)
        contours = spans[:, 0] + (cells + 0.5) / count * (spans[:, 1] - spans[:, 0])
    return _Terrain(height, contours, groups[group].name if len(groups) > 1 else "", noise / scale)


def _relief(painter: Painter, chart: OpinionChart) -> None:
    if not (terrain := chart.view_state.snapshot.results.get("landscape")):
        return
    alphas, (r, g, b) = np.linspace(0.34, 0, 256), rgb_of(painter.theme.second)
    channels = [(alphas * value).astype(np.uint32) for value in (255, r, g, b)]
    shades = channels[0] << 24 | channels[1] << 16 | channels[2] << 8 | channels[3]
    painter.image(chart.drawn_area(), shades[(terrain.height.T[::-1] * 255).astype(np.uint8)])
    xs, ys = terrain.contours.T
    painter.line(
        chart.px(xs), chart.py(ys), mixed(painter.theme.plot, painter.theme.second, 0.55), 0.7
    )


def _noise_level(painter: Painter, chart: OpinionChart, level: float) -> None:
    """A dashed line at that height. If it is too high for the strip, it stays at the edge."""
    area, em, colour = chart.area, painter.em, painter.theme.warning
    x = min(float(chart.px(level)), area.right() - 1)
    painter.line([x, x], [area.top(), area.bottom()], colour, 1.4, dashed=True)
    words = "dashed: noise" if level < 1 else "noise is higher still"
    style = {"colour": colour, "size": 0.85, "backed": True, "limit": area.height()}
    painter.upright_text(area.right() - 0.75 * em, area.center().y(), words, **style)


def _curve(painter: Painter, chart: OpinionChart) -> None:
    """Turned on its side as the histogram is, so that its valleys open to the right."""
    view_state, theme = chart.view_state, painter.theme
    if not (terrain := view_state.snapshot.results.get("landscape")):
        return
    heights = _FLOOR + _RELIEF * terrain.height
    opinions = np.linspace(*view_state.drawn_span(0), len(heights))
    xs, ys = chart.px(heights), chart.py(opinions)
    left = chart.area.left()
    painter.polygon([left, *xs, left], [ys[0], *ys, ys[-1]], faded(theme.second, 0.16))
    painter.line(xs, ys, theme.second, 1.8)
    if terrain.noise:
        _noise_level(painter, chart, heights.min() + _RELIEF * terrain.noise)
    if (found := view_state.snapshot.influence) and isinstance(found.agent, int):
        x = float(chart.px(np.interp(found.position[0], opinions, heights))) + 0.4 * painter.em
        painter.disc(x, chart.spot(found.position).y(), 0.36 * painter.em, theme.ink, theme.paper)


def _key(snapshot: Snapshot) -> str:
    if snapshot.state.setup.model.by_neighbours:
        return "no landscape when dividing by neighbours"
    terrain = snapshot.results.get("landscape")
    whose = f" of “{terrain.group}”" if terrain and terrain.group else ""
    return f"landscape{whose}: voters roll " + (
        "into its valleys" if len(snapshot.state.space.size) == 1 else "into the purple"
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
