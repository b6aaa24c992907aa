"""The landscape U, down whose slope every voter rolls.

U is the potential of all the pulls on a voter. Each group of voters has its own, from its own
values of the model's parameters, which `setup.own` gives.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest, Task
from hkviewer.playback.zoom import Range
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Group
from hkviewer.theory.landscape import landscape
from hkviewer.views.core.contours import cell_centres, contour_segments
from hkviewer.views.core.theme import faded, mixed, premultiplied_argb
from hkviewer.views.layers.declaration import Layer, up_to_2d

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter

_TASK_NAME = "landscape"
_POINTS_PER_AXIS = {1: 400, 2: 128}
"""How finely the landscape is sampled, by the number of dimensions."""
_CONTOUR_LEVELS = 10
_DEEPEST_OPACITY = 0.34
_SHADES = 256
# Where the 1D curve's scale starts, and how far it runs, as shares of the strip's width.
_CURVE_START = 0.08
_CURVE_SCALE = 0.7


class _Terrain(NamedTuple):
    """The landscape in view, ready to be drawn.

    Attributes:
        height: 1 at the highest point in view, and no less than 0; indexed across, then up.
        contours: In 2D, rows of (across, up) in opinions, as `contour_segments` arranges them.
        group: The name of the group whose landscape it is, or "" if there is only one group.
        noise: σ_v²/2, where σ_v is the voters' noise, on the scale of `height`. Once the voters
            have settled, their density falls by a factor of e with each such rise.
    """

    height: np.ndarray
    contours: np.ndarray
    group: str
    noise: float


def _usual_depth(state: State, group: Group) -> float:
    """Return the depth of the deepest party's valley, with half of all voters at its foot."""
    setup = state.setup
    largest_radius = min(state.space.size) / 2

    def depth(strength: float, radius: float) -> float:
        """A pull in proportion to distance makes a parabola, which levels off at the radius."""
        return strength * min(radius, largest_radius) ** 2 / 2

    party_depths = []
    for party in setup.parties:
        # Charisma is μ_pv, the strength of this party's pull on this group.
        party_strength = setup.charisma(group, party) / len(setup.parties)
        party_depths.append(depth(party_strength, setup.own(party, "r_pv")))
    strength_of_half_the_voters = setup.own(group, "mu_vv") / 2
    peer_depth = depth(strength_of_half_the_voters, setup.own(group, "r_vv"))
    return peer_depth + max(party_depths, default=0)


def _shown_group_index(state: State, request: SnapshotRequest) -> int:
    """Return the index of the followed voter's group, or else of the largest group."""
    if isinstance(request.follow, int) and request.follow < state.count:
        return int(state.groups[request.follow])
    return int(np.argmax([group.share for group in state.setup.voter_groups]))


def _least_scale(state: State, group: Group, noise: float) -> float:
    """Return the smallest difference in U that may fill the whole range of heights."""
    # The dents that chance leaves in an even spread are not blown up to look like valleys.
    least = 0.6 * noise
    if state.space.dimensions == 1:
        # The curve keeps one scale where it can, so that its valleys are seen to deepen and fill.
        least = max(least, _usual_depth(state, group))
    return least


def _contours(height: np.ndarray, across: Range, up: Range) -> np.ndarray:
    """Return the contours, in opinions, of a square `height` that covers these ranges."""
    levels = cell_centres((0, 1), count=_CONTOUR_LEVELS)
    in_cells = contour_segments(height, levels)
    lows, highs = np.transpose([across, up])
    in_opinions: np.ndarray = lows + (in_cells + 0.5) / len(height) * (highs - lows)
    return in_opinions


def _terrain(state: State, _scenario: Scenario, request: SnapshotRequest) -> _Terrain | None:
    space = state.space
    if not up_to_2d(space):  # The request was meant for an earlier scenario.
        return None
    if state.setup.model.by_neighbours:  # Then the pull is not the slope of any potential.
        return None
    groups = state.setup.voter_groups
    group_index = _shown_group_index(state, request)
    group = groups[group_index]

    spans = [request.zoom.span(axis, space) for axis in range(space.dimensions)]
    points = [cell_centres(span, _POINTS_PER_AXIS[space.dimensions]) for span in spans]
    potential = landscape(state, group_index, points)

    noise = state.setup.own(group, "sigma_v") ** 2 / 2
    scale = max(float(np.ptp(potential)), 1e-15)  # A flat landscape must not divide by 0.
    if not request.zoom.issues:
        scale = max(scale, _least_scale(state, group, noise))
    height = 1 - (potential.max() - potential) / scale

    contours = np.empty((0, 2))
    if space.dimensions == 2:
        across, up = request.axes
        height = height.transpose(request.axes)
        contours = _contours(height, spans[across], spans[up])

    group_name = group.name if len(groups) > 1 else ""
    return _Terrain(height=height, contours=contours, group=group_name, noise=noise / scale)


@cache
def _valley_shades(colour: str) -> np.ndarray:
    """Return a pixel for each height from 0 to 1: a tint of `colour` that fades out upwards."""
    opacities = np.linspace(_DEEPEST_OPACITY, 0, _SHADES)
    return np.array([premultiplied_argb(colour, opacity) for opacity in opacities], np.uint32)


def _draw_relief(painter: Painter, chart: OpinionChart) -> None:
    terrain = chart.view_state.snapshot.results.get(_TASK_NAME)
    if not terrain:
        return
    theme = painter.theme

    top_row_first = np.flipud(terrain.height.T)
    shade_indices = (top_row_first * (_SHADES - 1)).astype(np.uint8)
    painter.image(chart.drawn_area(), _valley_shades(theme.second)[shade_indices])

    xs = chart.px(terrain.contours[:, 0])
    ys = chart.py(terrain.contours[:, 1])
    painter.line(xs, ys, colour=mixed(theme.plot, theme.second, 0.55), width=0.7)


def _draw_noise_level(painter: Painter, chart: OpinionChart, level: float) -> None:
    """Draw a dashed line at `level`, a share of the strip's width. It stops at the strip's edge."""
    area = chart.area
    colour = painter.theme.warning
    x = min(float(chart.px(level)), area.right() - 1)
    painter.line([x, x], [area.top(), area.bottom()], colour, width=1.4, dashed=True)
    painter.upright_text(
        x=area.right() - 0.75 * painter.em,
        y=area.center().y(),
        text="dashed: noise" if level < 1 else "noise is higher still",
        colour=colour,
        size=0.85,
        limit=area.height(),
        backed=True,
    )


def _draw_curve(painter: Painter, chart: OpinionChart) -> None:
    """Draw the 1D landscape on its side, as the histogram is, so that valleys open to the right."""
    snapshot = chart.view_state.snapshot
    terrain = snapshot.results.get(_TASK_NAME)
    if not terrain:
        return
    theme = painter.theme

    heights = _CURVE_START + _CURVE_SCALE * terrain.height
    low, high = chart.view_state.drawn_span(0)
    opinions = np.linspace(low, high, len(heights))
    xs = chart.px(heights)
    ys = chart.py(opinions)
    left = chart.area.left()
    painter.polygon([left, *xs, left], [ys[0], *ys, ys[-1]], fill=faded(theme.second, 0.16))
    painter.line(xs, ys, theme.second, width=1.8)

    if terrain.noise:
        _draw_noise_level(painter, chart, level=heights.min() + _CURVE_SCALE * terrain.noise)

    # A followed voter is a ball that rests on the curve.
    followed = snapshot.influence
    if followed and isinstance(followed.agent, int):
        ground = np.interp(followed.position[0], opinions, heights)
        x = float(chart.px(ground)) + 0.4 * painter.em
        y = chart.spot(followed.position).y()
        painter.disc(x, y, radius=0.36 * painter.em, fill=theme.ink, line=theme.paper)


def _legend_note(snapshot: Snapshot) -> str:
    if snapshot.state.setup.model.by_neighbours:
        return "no landscape when dividing by neighbours"

    subject = "landscape"
    terrain = snapshot.results.get(_TASK_NAME)
    if terrain and terrain.group:
        subject += f" of “{terrain.group}”"
    if snapshot.state.space.dimensions == 1:
        return f"{subject}: voters roll into its valleys"
    return f"{subject}: voters roll into the purple"


LANDSCAPE = Layer(
    name="landscape",
    label="Landscape",
    help=(
        "The potential U. Its slope is the whole force on a voter, so voters gather in its valleys."
    ),
    rank=11,
    applies=up_to_2d,
    task=Task(_TASK_NAME, _terrain, every_frame=True),
    on_compass=_draw_relief,
    beside_histogram=_draw_curve,
    under_voters=True,
    key=_legend_note,
    section="Melting",
)
