"""Drawing the layers that are switched on."""

from typing import Literal

from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.core.painter import Painter
from hkviewer.views.layers import shown_layers


def draw_layers(
    painter: Painter,
    chart: OpinionChart,
    part: Literal["on_compass", "on_histogram", "on_space_time", "beside_histogram"],
    *,
    under_voters: bool,
) -> None:
    """Draw either the layers that lie under the voters, or those that lie over them.

    `part` names the field of `Layer` that holds the drawing function for this kind of chart.
    """
    view_state = chart.view_state
    for layer in shown_layers(view_state.layers, view_state.space):
        draw = getattr(layer, part)
        if draw and layer.under_voters == under_voters:
            draw(painter, chart)
