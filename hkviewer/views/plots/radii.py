"""Showing a radius of the model: the one whose slider is pointed at, or a followed agent's."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hkviewer.scenario.parameters import label_of
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.core.painter import Painter, width_of
from hkviewer.views.core.theme import faded
from hkviewer.views.plots.labels import note_beside
from hkviewer.views.view_state import ViewState


class Ball(NamedTuple):
    """All opinions within `radius` of `centre`."""

    centre: np.ndarray
    radius: float


def label_ball(
    painter: Painter, chart: OpinionChart, ball: Ball, text: str, taken: list[QRectF]
) -> None:
    """Write `text` just outside the top of the ball or, if that is out of view, its bottom.

    The label avoids the rectangles in `taken`, and is added to them.
    """
    area = chart.area
    em = painter.em
    if len(ball.centre) == 1:
        opinion = ball.centre[0]
        x = area.left()
    else:
        _across, up = chart.view_state.axes
        opinion = ball.centre[up]
        x = chart.spot(ball.centre).x() - width_of(text, em, bold=True) / 2

    above = float(chart.py(opinion + ball.radius)) - 0.8 * em
    below = float(chart.py(opinion - ball.radius)) + 0.8 * em
    for y in (above, below):
        if area.top() + em < y < area.bottom() - em:
            colour = painter.theme.accent
            note_beside(
                painter, QPointF(x, y), text, colour, on_right=True, taken=taken, within=area
            )
            return


def _example_voter_position(view_state: ViewState) -> np.ndarray:
    """Return the position of the followed voter, or else the middle of the view."""
    influence = view_state.snapshot.influence
    if influence and isinstance(view_state.spec.follow, int):
        return influence.position
    spans = [view_state.span(axis) for axis in range(view_state.space.dimensions)]
    return np.array([(low + high) / 2 for low, high in spans])


def draw_pointed_radius(painter: Painter, chart: OpinionChart) -> None:
    """Draw the radius whose slider is being pointed at, around each party or around one voter."""
    view_state = chart.view_state
    field = view_state.pointed_radius
    if not field:
        return
    setup = view_state.snapshot.state.setup
    model_radius = getattr(setup.model, field)
    accent = painter.theme.accent

    balls = []
    is_between_voters = field == "r_vv"
    if is_between_voters or not view_state.parties:
        position = _example_voter_position(view_state)
        spot = chart.spot(position)
        painter.disc(spot.x(), spot.y(), radius=0.25 * painter.em, fill=accent)
        balls.append(Ball(position, model_radius))
    else:
        for party, position in view_state.parties:
            # A party can have its own value of only some radii.
            radius = setup.own(party, field) if hasattr(party, field) else model_radius
            balls.append(Ball(position, radius))

    for ball in balls:
        chart.ball(painter, ball.centre, ball.radius, line=accent, fill=faded(accent, 0.1))
    label_ball(painter, chart, balls[0], label_of(field), taken=[])


def dim_unheard_opinions(painter: Painter, chart: OpinionChart) -> None:
    """On a 1D chart, fade the opinions that lie outside the followed agent's radius."""
    influence = chart.view_state.snapshot.influence
    if not influence or influence.radius is None or not chart.shows(influence.position):
        return
    space = chart.view_state.space
    size = space.size[0]
    low = influence.position[0] - influence.radius
    high = influence.position[0] + influence.radius

    if space.periodic:  # What is unheard ends where the next copy of the radius begins.
        unheard_below = (high - size, low)
        unheard_above = (high, low + size)
    else:
        unheard_below = (-size, low)
        unheard_above = (high, 2 * size)

    area = chart.area
    for opinions in (unheard_below, unheard_above):
        bottom, top = np.clip(chart.py(opinions), area.top(), area.bottom())
        if bottom > top:
            veil = QRectF(area.left(), top, area.width(), bottom - top)
            painter.box(veil, fill=faded(painter.theme.plot, 0.75))
    chart.ball(painter, influence.position, influence.radius, line=painter.theme.accent)
