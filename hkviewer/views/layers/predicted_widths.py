"""Each cluster's number, and the width that theory predicts for it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hkviewer.views.core.theme import faded
from hkviewer.views.layers.declaration import Layer, up_to_2d

if TYPE_CHECKING:
    from hkviewer.theory.widths import PredictedCluster
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter

_NUMBER_SIZE = 0.85
"""In em, the height of ordinary text."""


def _numbered_clusters(chart: OpinionChart) -> Iterator[tuple[str, PredictedCluster]]:
    """Yield the clusters that are in view. They keep their numbers among all clusters."""
    clusters = chart.view_state.snapshot.measurements.clusters
    for number, cluster in enumerate(clusters, start=1):
        if chart.shows(cluster.centre):
            yield str(number), cluster


def _outline(
    painter: Painter, chart: OpinionChart, cluster: PredictedCluster, fill: str | None
) -> None:
    """Outline the cluster's predicted width, if the theory's assumptions hold for the cluster."""
    if cluster.covered:
        radius = cluster.predicted_width / 2
        chart.ball(painter, cluster.centre, radius, line=painter.theme.ink, fill=fill, dashed=True)


def _draw_on_histogram(painter: Painter, chart: OpinionChart) -> None:
    area = chart.area
    em = painter.em
    for number, cluster in _numbered_clusters(chart):
        _outline(painter, chart, cluster, fill=faded(painter.theme.ink, 0.06))

        centre = chart.spot(cluster.centre)
        y = min(max(centre.y(), area.top() + em), area.bottom() - em)
        painter.text(area.left() + 0.5 * em, y, number, size=_NUMBER_SIZE, bold=True, backed=True)


def _draw_on_compass(painter: Painter, chart: OpinionChart) -> None:
    em = painter.em
    for number, cluster in _numbered_clusters(chart):
        _outline(painter, chart, cluster, fill=None)

        # The number goes above the cluster, which reaches two standard deviations from its centre.
        centre = chart.spot(cluster.centre)
        pixel_radius = float(chart.py(0) - chart.py(2 * cluster.std))
        above_cluster = centre.y() - max(pixel_radius, 0.6 * em) - em
        y = max(above_cluster, chart.area.top() + em)
        painter.text(centre.x(), y, number, size=_NUMBER_SIZE, bold=True, align=0.5, backed=True)


PREDICTED_WIDTHS = Layer(
    name="clusters",
    label="Predicted widths",
    help="Numbers the clusters. The dashed edges are four predicted standard deviations apart.",
    rank=30,
    applies=up_to_2d,
    on_compass=_draw_on_compass,
    on_histogram=_draw_on_histogram,
    section="Clusters",
)
