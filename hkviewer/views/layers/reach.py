"""How far each party reaches: R_pv, the distance within which it pulls on voters."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hkviewer.views.core.theme import faded
from hkviewer.views.layers.declaration import Layer

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter


def _draw(painter: Painter, chart: OpinionChart) -> None:
    setup = chart.view_state.snapshot.state.setup
    for party, position in chart.view_state.parties:
        colour = painter.theme.party(party)
        chart.ball(
            painter,
            centre=position,
            radius=setup.own(party, "r_pv"),  # The party's own value, or else the model's.
            line=faded(colour, 0.7),
            fill=faded(colour, 0.05),
            dashed=True,
        )


REACH = Layer(
    name="reach",
    label="Parties' reach",
    help="Outlines the opinions that each party reaches at present, in its colour.",
    rank=10,
    on_compass=_draw,
    on_histogram=_draw,
    on_space_time=_draw,
    under_voters=True,
    key=lambda _snapshot: "tinted: each party's reach now",
)
