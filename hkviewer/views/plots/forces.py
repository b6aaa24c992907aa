"""Why the followed agent moves: the radius that it listens to, and an arrow for each force.

The followed agent is the voter or party that the person has picked. An `Influence` holds its
position, its radius, its neighbours and the forces on it.
"""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hkviewer.analysis.influence import Influence
from hkviewer.scenario.parameters import label_of
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.core.painter import Painter
from hkviewer.views.core.theme import Theme, faded
from hkviewer.views.plots.labels import note_beside, square_around
from hkviewer.views.plots.radii import Ball, label_ball

# Both are in em, the height of ordinary text.
_LONGEST_ARROW = 5.0
"""The length of the strongest force's arrow. The others are in proportion."""
_ARROW_SPACING_1D = 0.8


class _Arrow(NamedTuple):
    """Where one force is drawn, in pixels.

    Attributes:
        field: The name of the force's strength, such as "mu_vv".
        vector: From the arrow's start to its tip.
        label_point: The point beside which its label goes.
    """

    field: str
    start: QPointF
    vector: QPointF
    label_point: QPointF
    label_on_right: bool


def draw_followed(
    painter: Painter, chart: OpinionChart, influence: Influence, taken: list[QRectF]
) -> None:
    """Draw the followed agent with its radius and its forces.

    The labels avoid the rectangles in `taken`. The agent, its arrows and its labels join those.
    """
    area = chart.area
    em = painter.em
    is_1d = len(influence.position) == 1
    _draw_listening_radius(painter, chart, influence)

    spot = chart.spot(influence.position)
    present_is_off_axis = is_1d and not area.left() - 1 <= spot.x() <= area.right() + 1
    if present_is_off_axis:
        spot.setX(area.right())  # Beside the histogram, which shows the present too.
    if not area.adjusted(-1, -1, 1, 1).contains(spot):
        return
    taken.append(square_around(spot, 0.6 * em))

    if is_1d:
        arrows = _arrows_1d(chart, influence, spot, em)
    else:
        arrows = _arrows_2d(chart, influence, spot, em)

    theme = painter.theme
    for arrow in arrows:
        _draw_arrow(
            painter, arrow.start, arrow.vector, _force_colour(theme, influence, arrow.field)
        )
        bounds = QRectF(arrow.start, arrow.start + arrow.vector).normalized()
        taken.append(bounds.adjusted(-3, -3, 3, 3))
    if _is_voter(influence):
        painter.disc(spot.x(), spot.y(), 0.36 * em, fill=theme.ink, line=theme.paper, width=1.6)

    suffix = " now" if present_is_off_axis else ""
    _label_arrows(painter, influence, arrows, suffix=suffix, taken=taken, within=area)
    _write_neighbour_count(painter, chart, influence, spot, taken)


def _force_colour(theme: Theme, influence: Influence, field: str) -> str:
    """Return the colour of a force. An agent feels at most three, which are coloured in order."""
    colours = (theme.warning, theme.second, theme.accent)
    return colours[list(influence.forces).index(field)]


def _is_voter(influence: Influence) -> bool:
    return isinstance(influence.agent, int)


def _strength(force: np.ndarray) -> float:
    """Return the length of a force, in which a mere rounding error counts as 0."""
    return round(float(np.linalg.norm(force)), ndigits=9)


def _draw_listening_radius(painter: Painter, chart: OpinionChart, influence: Influence) -> None:
    """Draw the radius within which voters pull the agent.

    The model may divide a voter's radius into rings that pull with different weights. Their edges,
    which are shares of the radius, are drawn dashed.
    """
    if influence.radius is None:
        return
    accent = painter.theme.accent
    chart.ball(painter, influence.position, influence.radius, line=accent, fill=faded(accent, 0.05))

    if _is_voter(influence):
        for edge, _weight in chart.view_state.snapshot.state.setup.model.influence:
            if edge < 1:
                ring_radius = edge * influence.radius
                chart.ball(painter, influence.position, ring_radius, line=accent, dashed=True)


def _pixels_per_force(lengths: list[float], em: float) -> float:
    longest = max([1e-12, *lengths])  # All the forces may be 0.
    return _LONGEST_ARROW * em / longest


def _arrows_1d(chart: OpinionChart, influence: Influence, spot: QPointF, em: float) -> list[_Arrow]:
    """Return upright arrows that stand side by side next to `spot`, with their labels beyond."""
    forces = {field: force[0] for field, force in influence.forces.items()}
    scale = _pixels_per_force([abs(force) for force in forces.values()], em)
    # No arrow is longer than a quarter of the chart's height.
    scale *= min(1.0, chart.area.height() / (4 * _LONGEST_ARROW * em))

    room_for_labels = 16 * em
    on_right = spot.x() < chart.area.right() - room_for_labels
    direction = 1 if on_right else -1
    label_x = spot.x() + direction * _ARROW_SPACING_1D * (len(forces) + 0.7) * em

    arrows = []
    for index, (field, force) in enumerate(forces.items()):
        offset = direction * (0.9 + _ARROW_SPACING_1D * index) * em
        start = spot + QPointF(offset, 0)
        vector = QPointF(0, -force) * scale
        label_point = QPointF(label_x, spot.y() + vector.y())
        arrows.append(_Arrow(field, start, vector, label_point, label_on_right=on_right))
    return arrows


def _arrows_2d(chart: OpinionChart, influence: Influence, spot: QPointF, em: float) -> list[_Arrow]:
    """Return arrows that start at `spot`, with their labels at their tips."""
    across, up = chart.view_state.axes
    forces = {field: (force[across], force[up]) for field, force in influence.forces.items()}
    scale = _pixels_per_force([math.hypot(dx, dy) for dx, dy in forces.values()], em)

    arrows = []
    for field, (dx, dy) in forces.items():
        vector = QPointF(dx, -dy) * scale
        label_point = spot + vector + QPointF(math.copysign(0.4 * em, dx), 0)
        arrows.append(_Arrow(field, spot, vector, label_point, label_on_right=dx >= 0))
    return arrows


def _draw_arrow(painter: Painter, start: QPointF, vector: QPointF, colour: str) -> None:
    length = math.hypot(vector.x(), vector.y())
    if length <= 1 or math.isnan(length):
        return
    head_length = min(0.75 * painter.em, length)
    along_head = vector * (head_length / length)
    across_head = QPointF(along_head.y(), -along_head.x()) * 0.45
    tip = start + vector

    # The shaft has a halo in the colour of paper, and ends just inside the head.
    neck = tip - along_head * 0.9
    shaft_xs = [start.x(), neck.x()]
    shaft_ys = [start.y(), neck.y()]
    painter.line(shaft_xs, shaft_ys, painter.theme.paper, width=5.0)
    painter.line(shaft_xs, shaft_ys, colour, width=2.6)

    corners = (tip, tip - along_head + across_head, tip - along_head - across_head)
    head_xs = [corner.x() for corner in corners]
    head_ys = [corner.y() for corner in corners]
    painter.polygon(head_xs, head_ys, fill=colour, line=colour)


def _label_arrows(
    painter: Painter,
    influence: Influence,
    arrows: list[_Arrow],
    *,
    suffix: str,
    taken: list[QRectF],
    within: QRectF,
) -> None:
    """Write each force's name and strength. The strongest forces get room first."""
    strengths = {field: _strength(force) for field, force in influence.forces.items()}
    for arrow in sorted(arrows, key=lambda arrow: -strengths[arrow.field]):
        strength = strengths[arrow.field]
        colour = _force_colour(painter.theme, influence, arrow.field)
        note_beside(
            painter,
            point=arrow.label_point,
            text=f"{label_of(arrow.field)} {strength:.2g}{suffix}",
            colour=colour if strength else painter.theme.muted,
            on_right=arrow.label_on_right,
            taken=taken,
            within=within,
        )


def _write_neighbour_count(
    painter: Painter, chart: OpinionChart, influence: Influence, spot: QPointF, taken: list[QRectF]
) -> None:
    count = int(np.count_nonzero(influence.neighbours))
    if _is_voter(influence):
        count -= 1  # A voter is among its own neighbours.
    voters = "1 voter" if count == 1 else f"{count:,} voters"

    if influence.radius is None:  # A party with a strategy has supporters, and no radius.
        note_beside(
            painter,
            point=spot + QPointF(painter.em, 2 * painter.em),
            text=f"Nearest to {voters}",
            colour=painter.theme.accent,
            on_right=True,
            taken=taken,
            within=chart.area,
        )
        return

    verb = "Listens to" if _is_voter(influence) else "Sees"
    ball = Ball(influence.position, influence.radius)
    label_ball(painter, chart, ball, f"{verb} {voters}", taken)
