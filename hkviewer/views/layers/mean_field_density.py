"""The density that the mean-field equation predicts: how infinitely many voters would spread."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hkviewer.views.core.contours import cell_centres, contour_segments
from hkviewer.views.layers.declaration import Layer, up_to_2d

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter

_CONTOUR_DENSITIES = (2, 8, 32)
"""The densities at which lines are drawn in 2D, as multiples of the uniform one."""


def _draw_curve(painter: Painter, chart: OpinionChart) -> None:
    density = chart.view_state.snapshot.mean_field
    if density is None:
        return
    size = chart.view_state.space.size[0]
    opinions = cell_centres((0, size), count=len(density))

    # The histogram's bars are relative to a uniform spread over just the opinions in view.
    low, high = chart.view_state.drawn_span(0)
    heights = density * (high - low) / size
    painter.line(chart.px(heights), chart.py(opinions), painter.theme.ink, width=1.8)


def _draw_contours(painter: Painter, chart: OpinionChart) -> None:
    view_state = chart.view_state
    density = view_state.snapshot.mean_field
    if density is None:
        return
    across_and_up = density.transpose(view_state.axes)
    log_density = np.log(np.maximum(across_and_up, 1e-9))  # The floor keeps log(0) out.
    in_cells = contour_segments(log_density, levels=np.log(_CONTOUR_DENSITIES))

    sizes = np.array([view_state.space.size[axis] for axis in view_state.axes])
    # Each value belongs to the middle of its cell.
    opinions = (in_cells + 0.5) / log_density.shape * sizes
    painter.line(chart.px(opinions[:, 0]), chart.py(opinions[:, 1]), painter.theme.ink, width=1.5)


MEAN_FIELD = Layer(
    name="mean-field",
    label="Mean field",
    help="How infinitely many voters would spread. In 2D: lines at 2, 8 and 32 times uniform.",
    rank=20,
    applies=up_to_2d,
    needs_mean_field=True,
    on_compass=_draw_contours,
    on_histogram=_draw_curve,
    section="Mean field",
)
