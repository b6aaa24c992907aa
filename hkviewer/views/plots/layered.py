"""Drawing the layers that are switched on."""

from typing import Literal

from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.core.painter import Painter
from hkviewer.views.layers import shown_layers


def draw_layers(
    painter: Painter,
    chart: OpinionChart,
    part: Literal["on_compass", "on_histogram", "on_space_time", "beside_histogram"],
    under_voters: bool = False,
) -> None:
    """Draw that `part` of each layer on `chart` with `painter`: those `under_voters`, or over."""
    view_state = chart.view_state
    for layer in shown_layers(view_state.layers, view_state.snapshot.state.space):
        if (draw := getattr(layer, part)) and layer.under_voters == under_voters:
            draw(painter, chart)
