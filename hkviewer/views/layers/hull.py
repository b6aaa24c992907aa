"""The hull E and the point ψ of the consensus criterion.

ψ = (μ_vp⟨v⟩ − μ_pp⟨p⟩) / (μ_vp − μ_pp), where ⟨v⟩ and ⟨p⟩ are the means of the voters and of the
parties, μ_vp is the voters' pull on parties, and μ_pp is the parties' repulsion. E is the convex
hull of ψ and all agents. The criterion, in docs/model.md, needs every radius to span E.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hkviewer.playback.snapshot import CONSENSUS
from hkviewer.scenario.types import Space
from hkviewer.views.core.theme import faded
from hkviewer.views.layers.declaration import Layer, up_to_2d

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter

# ψ runs off to infinity as μ_pp nears μ_vp, so positions are clipped to far outside the space.
_LIMITS_1D = (-1, 11)
_LIMITS_2D = (-50, 50)


def _draw_psi(painter: Painter, x: float, y: float, label_offset: float) -> None:
    """Mark ψ at (`x`, `y`), with its letter `label_offset` em to the right."""
    colour = painter.theme.second
    painter.diamond(x, y, radius=0.45 * painter.em, fill=colour, line=painter.theme.paper)
    label_x = x + label_offset * painter.em
    painter.text(label_x, y, "ψ", colour, bold=True, align=0.5, backed=True)


def _draw_bracket(painter: Painter, chart: OpinionChart) -> None:
    """In 1D, E is an interval. It is drawn as a bracket beside the present moment, with ψ on it."""
    snapshot = chart.view_state.snapshot
    consensus = snapshot.results.get(CONSENSUS.name)
    if not consensus:
        return
    em = painter.em
    colour = painter.theme.second

    # The bracket goes to the right of the present if there is room, and opens towards it.
    now = float(chart.px(snapshot.time))
    on_right = now < chart.area.right() - 5 * em
    direction = 1 if on_right else -1
    x = now + direction * em
    arm = direction * 0.5 * em

    ends = [consensus.hull[0][0], consensus.hull[-1][0]]
    bottom, top = chart.py(np.clip(ends, *_LIMITS_1D))
    painter.line([x - arm, x, x, x - arm], [bottom, bottom, top, top], colour, width=2)

    label_y = max(top, chart.area.top() + em)
    align = 0 if on_right else 1
    painter.text(x + arm, label_y, "E", colour, bold=True, align=align, backed=True)

    if consensus.psi:
        psi = np.clip(consensus.psi[0], *_LIMITS_1D)
        _draw_psi(painter, x, float(chart.py(psi)), label_offset=direction * 2.0)


def _draw_polygon(painter: Painter, chart: OpinionChart) -> None:
    consensus = chart.view_state.snapshot.results.get(CONSENSUS.name)
    if not consensus:
        return
    colour = painter.theme.second

    across, up = chart.view_state.axes
    corners = np.clip(consensus.hull, *_LIMITS_2D)
    xs = chart.px(corners[:, across])
    ys = chart.py(corners[:, up])
    painter.polygon(xs, ys, fill=faded(colour, 0.07), line=colour)

    if consensus.psi:
        spot = chart.spot(np.clip(consensus.psi, *_LIMITS_2D))
        _draw_psi(painter, spot.x(), spot.y(), label_offset=1.2)


def _has_walls_and_up_to_2d(space: Space) -> bool:
    return up_to_2d(space) and not space.periodic


HULL = Layer(
    name="hull",
    label="Hull E and ψ",
    help="E encloses all voters, all parties and the point ψ. It is drawn in a space with walls.",
    rank=40,
    applies=_has_walls_and_up_to_2d,
    task=CONSENSUS,
    on_compass=_draw_polygon,
    on_space_time=_draw_bracket,
    section="Consensus without noise",
)
