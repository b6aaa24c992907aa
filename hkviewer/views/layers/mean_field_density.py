"""The density that the mean-field equation predicts."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hkviewer.views.core.contours import contour_segments
from hkviewer.views.layers.declaration import Layer, up_to_2d

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter


def _curve(painter: Painter, chart: OpinionChart) -> None:
    snapshot = chart.view_state.snapshot
    if snapshot.mean_field is not None:
        cells = len(snapshot.mean_field)
        ys = chart.py((np.arange(cells) + 0.5) / cells * snapshot.state.space.size[0])
        low, high = chart.view_state.drawn_span(0)
        heights = snapshot.mean_field * (high - low) / snapshot.state.space.size[0]
        painter.line(chart.px(heights), ys, painter.theme.ink, 1.8)


def _contours(painter: Painter, chart: OpinionChart) -> None:
    snapshot, axes = chart.view_state.snapshot, chart.view_state.axes
    if snapshot.mean_field is not None:
        field = np.log(np.maximum(snapshot.mean_field.transpose(axes), 1e-9))
        size = np.array(snapshot.state.space.size)[list(axes)]
        xs, ys = ((contour_segments(field, np.log([2, 8, 32])) + 0.5) / field.shape * size).T
        painter.line(chart.px(xs), chart.py(ys), painter.theme.ink, 1.5)


MEAN_FIELD = Layer(
    "mean-field",
    "Mean field",
    "How infinitely many voters would spread. In 2D: lines at 2, 8 and 32 times uniform.",
    rank=20,
    applies=up_to_2d,
    needs_mean_field=True,
    on_compass=_contours,
    on_histogram=_curve,
    section="Mean field",
)
