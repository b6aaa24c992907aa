"""Why an agent moves: the radius that it listens to, and an arrow for each force on it."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hkviewer.scenario.parameters import label_of
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.core.painter import Painter, width_of
from hkviewer.views.core.theme import faded

_LONGEST = 5.0
"""The strongest force's arrow, in em. The others are in proportion."""
_TEXT = 0.9


def _write(
    painter: Painter,
    chart: OpinionChart,
    at: QPointF,
    side: float,
    text: str,
    colour: str,
    taken: list[QRectF],
) -> None:
    """Write at the `side` of a point, inside the chart, and as near as is free."""
    em, area = painter.em, chart.area
    width, height = width_of(text, _TEXT * em, True) + 0.6 * em, 1.35 * em
    left = at.x() + 0.4 * em if side > 0 else at.x() - 0.4 * em - width
    left = max(min(left, area.right() - width - 2), area.left() + 2)
    rects = (
        QRectF(left, at.y() + (row - 0.5) * height, width, height)
        for row in sorted(range(-8, 9), key=abs)
    )
    free = (
        r
        for r in rects
        if area.contains(r) and not any(map(r.adjusted(1, 1, -1, -1).intersects, taken))
    )
    if rect := next(free, None):
        taken.append(rect)
        painter.text(left + 0.3 * em, rect.center().y(), text, colour, _TEXT, True, backed=True)


def _name_radius(
    painter: Painter,
    chart: OpinionChart,
    centre: np.ndarray,
    radius: float,
    text: str,
    taken: list[QRectF],
) -> None:
    flat, area = len(centre) == 1, chart.area
    up = 0 if flat else chart.view_state.axes[1]
    for sign in (1, -1):
        y = float(chart.py(centre[up] + sign * radius)) - sign * 0.8 * painter.em
        if area.top() + painter.em < y < area.bottom() - painter.em:
            x = (
                area.left()
                if flat
                else chart.spot(centre).x() - width_of(text, painter.em, True) / 2
            )
            _write(painter, chart, QPointF(x, y), 1, text, painter.theme.accent, taken)
            return


def draw_radius(painter: Painter, chart: OpinionChart) -> None:
    """Draw on `chart`, with `painter`, the radius whose slider is being pointed at."""
    view_state, field = chart.view_state, chart.view_state.radius
    if not field:
        return
    snapshot, setup, accent = (
        view_state.snapshot,
        view_state.snapshot.state.setup,
        painter.theme.accent,
    )
    usual = getattr(setup.model, field)
    balls = [
        (at, setup.own(p, field) if hasattr(p, field) else usual) for p, at in view_state.parties
    ]
    if field == "r_vv" or not balls:
        followed = snapshot.influence if isinstance(view_state.spec.follow, int) else None
        middle = np.array(
            [sum(view_state.span(a)) / 2 for a in range(snapshot.state.space.dimensions)]
        )
        balls = [(followed.position if followed else middle, usual)]
        spot = chart.spot(balls[0][0])
        painter.disc(spot.x(), spot.y(), 0.25 * painter.em, accent)
    for centre, radius in balls:
        chart.ball(painter, centre, radius, accent, faded(accent, 0.1))
    _name_radius(painter, chart, *balls[0], label_of(field), [])


def dim_the_rest(painter: Painter, chart: OpinionChart) -> None:
    """On a 1D `chart`, fade with `painter` the opinions that the followed agent does not hear."""
    found = chart.view_state.snapshot.influence
    if found and found.radius is not None and chart.shows(found.position):
        space, area = chart.view_state.snapshot.state.space, chart.area
        low, high, size = (
            found.position[0] - found.radius,
            found.position[0] + found.radius,
            space.size[0],
        )
        gaps = (
            ((high - size, low), (high, low + size))
            if space.periodic
            else ((-size, low), (high, 2 * size))
        )
        for gap in gaps:
            bottom, top = np.clip(chart.py(gap), area.top(), area.bottom())
            if bottom > top:
                painter.box(
                    QRectF(area.left(), top, area.width(), bottom - top),
                    faded(painter.theme.plot, 0.75),
                )
        chart.ball(painter, found.position, found.radius, painter.theme.accent)


def _arrow(painter: Painter, start: QPointF, step: QPointF, colour: str) -> None:
    length = math.hypot(step.x(), step.y())
    if length > 1:
        back = step * (min(0.75 * painter.em, length) / length)
        tip, side = start + step, QPointF(back.y(), -back.x()) * 0.45
        neck, head = tip - back * 0.9, (tip, tip - back + side, tip - back - side)
        for shade, width in ((painter.theme.paper, 5.0), (colour, 2.6)):
            painter.line([start.x(), neck.x()], [start.y(), neck.y()], shade, width)
        painter.polygon([p.x() for p in head], [p.y() for p in head], colour, colour)


def draw_followed(painter: Painter, chart: OpinionChart, taken: list[QRectF]) -> None:
    """Draw the followed agent on `chart` with `painter`. Its labels avoid, and join, `taken`."""
    view_state, found, theme, em = (
        chart.view_state,
        chart.view_state.snapshot.influence,
        painter.theme,
        painter.em,
    )
    assert found
    flat, voter = len(found.position) == 1, isinstance(found.agent, int)
    if found.radius is not None:
        chart.ball(painter, found.position, found.radius, theme.accent, faded(theme.accent, 0.05))
        for edge, _ in view_state.snapshot.state.setup.model.influence if voter else ():
            if edge < 1:
                chart.ball(painter, found.position, edge * found.radius, theme.accent, dashed=True)
    spot = chart.spot(found.position)
    if elsewhen := flat and not chart.area.left() - 1 <= spot.x() <= chart.area.right() + 1:
        spot.setX(chart.area.right())  # Beside the histogram, which shows the present too.
    if not chart.area.adjusted(-1, -1, 1, 1).contains(spot):
        return
    taken.append(QRectF(spot.x() - 0.6 * em, spot.y() - 0.6 * em, 1.2 * em, 1.2 * em))
    planar = {f: [0.0, v[0]] if flat else v[list(view_state.axes)] for f, v in found.forces.items()}
    scale = _LONGEST * em / max([1e-12, *(math.hypot(*vector) for vector in planar.values())])
    if flat:  # Side by side, away from the nearer edge, and no longer than there is room for.
        side = 1 if spot.x() < chart.area.right() - 16 * em else -1
        scale *= min(1.0, chart.area.height() / (4 * _LONGEST * em))
    labels, arrows = [], []
    for index, (field, (dx, dy)) in enumerate(planar.items()):
        colour, step = (theme.warning, theme.second, theme.accent)[index], QPointF(dx, -dy) * scale
        start = spot + QPointF(side * (0.9 + 0.8 * index) * em, 0) if flat else spot
        _arrow(painter, start, step, colour)
        arrows.append(QRectF(start, start + step).normalized().adjusted(-3, -3, 3, 3))
        strength = round(float(np.linalg.norm(found.forces[field])), 9)
        text = f"{label_of(field)} {strength:.2g}" + " now" * elsewhen
        if flat:
            at = QPointF(spot.x() + side * 0.8 * (len(planar) + 0.7) * em, spot.y() + step.y())
        else:
            at, side = start + step + QPointF(math.copysign(0.4 * em, dx), 0), 1 if dx >= 0 else -1
        labels.append((strength, at, side, text, colour if strength else theme.muted))
    if voter:
        painter.disc(spot.x(), spot.y(), 0.36 * em, theme.ink, theme.paper, 1.6)
    taken += arrows
    for label in sorted(labels, key=lambda label: -label[0]):  # The strongest get room first.
        _write(painter, chart, *label[1:], taken)
    heard = int(np.count_nonzero(found.neighbours)) - voter
    count = f"{heard:,} voter{'s' * (heard != 1)}"
    if found.radius is None:
        _write(
            painter,
            chart,
            spot + QPointF(em, 2 * em),
            1,
            f"Nearest to {count}",
            theme.accent,
            taken,
        )
    else:
        words = f"{'Listens to' if voter else 'Sees'} {count}"
        _name_radius(painter, chart, found.position, found.radius, words, taken)
