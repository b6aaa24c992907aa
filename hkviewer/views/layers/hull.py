"""The hull E and the point ψ of the consensus criterion."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hkviewer.playback.snapshot import CONSENSUS
from hkviewer.views.core.theme import faded
from hkviewer.views.layers.declaration import Layer, up_to_2d

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter


def _psi(painter: Painter, x: float, y: float, offset: float) -> None:
    r, colour = 0.45 * painter.em, painter.theme.second
    painter.polygon([x - r, x, x + r, x], [y, y - r, y, y + r], colour, painter.theme.paper)
    painter.text(x + offset * painter.em, y, "ψ", colour, bold=True, align=0.5, backed=True)


def _bracket(painter: Painter, chart: OpinionChart) -> None:
    """In 1D, E is an interval: a bracket at the present moment, with ψ on it."""
    snapshot, em, colour = chart.view_state.snapshot, painter.em, painter.theme.second
    if not (found := snapshot.results.get(CONSENSUS.name)):
        return
    now, tick = float(chart.px(snapshot.time)), 0.5 * em
    side = 1 if now < chart.area.right() - 5 * em else -1
    x = now + side * (tick + 0.5 * em)
    low, high = chart.py(np.clip([found.hull[0][0], found.hull[-1][0]], -1, 11))
    tip = x - side * tick
    painter.line([tip, x, x, tip], [low, low, high, high], colour, 2)
    top = max(high, chart.area.top() + em)
    painter.text(x + side * tick, top, "E", colour, bold=True, align=(1 - side) / 2, backed=True)
    if found.psi:
        _psi(painter, x, float(chart.py(np.clip(found.psi[0], -1, 11))), side * 2.0)


def _polygon(painter: Painter, chart: OpinionChart) -> None:
    if not (found := chart.view_state.snapshot.results.get(CONSENSUS.name)):
        return
    xs, ys = np.clip(found.hull, -50, 50).T[list(chart.view_state.axes)]
    colour = painter.theme.second
    painter.polygon(chart.px(xs), chart.py(ys), faded(colour, 0.07), colour)
    if found.psi:
        spot = chart.spot(np.clip(found.psi, -50, 50))
        _psi(painter, spot.x(), spot.y(), 1.2)


HULL = Layer(
    "hull",
    "Hull E and ψ",
    "E encloses all voters, all parties and the point ψ. It is drawn in a space with walls.",
    rank=40,
    applies=lambda space: up_to_2d(space) and not space.periodic,
    task=CONSENSUS,
    on_compass=_polygon,
    on_space_time=_bracket,
    section="Consensus without noise",
)
