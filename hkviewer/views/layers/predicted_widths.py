"""Each cluster's number, and the width that theory predicts for it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hkviewer.views.core.theme import faded
from hkviewer.views.layers.declaration import Layer, up_to_2d

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter


def _draw(painter: Painter, chart: OpinionChart) -> None:
    area, em, ink = chart.area, painter.em, painter.theme.ink
    for number, cluster in enumerate(chart.view_state.snapshot.measurements.clusters, 1):
        flat, spot = len(cluster.centre) == 1, chart.spot(cluster.centre)
        if not chart.shows(cluster.centre):
            continue
        if cluster.covered:
            fill = faded(ink, 0.06) if flat else None
            chart.ball(painter, cluster.centre, cluster.predicted_width / 2, ink, fill, dashed=True)
        if flat:
            y = min(max(spot.y(), area.top() + em), area.bottom() - em)
            painter.text(area.left() + 0.5 * em, y, str(number), size=0.85, bold=True, backed=True)
        else:
            rise = float(chart.py(0) - chart.py(2 * cluster.std))
            y = max(spot.y() - max(rise, 0.6 * em) - em, area.top() + em)
            painter.text(spot.x(), y, str(number), size=0.85, bold=True, align=0.5, backed=True)


PREDICTED_WIDTHS = Layer(
    "clusters",
    "Predicted widths",
    "Numbers the clusters. The dashed edges are four predicted standard deviations apart.",
    rank=30,
    applies=up_to_2d,
    on_compass=_draw,
    on_histogram=_draw,
    section="Clusters",
)
