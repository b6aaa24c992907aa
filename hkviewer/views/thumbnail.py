"""A run as a small square picture, without words."""

from dataclasses import replace

from PySide6.QtCore import QRectF, QSizeF

from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.canvas import Canvas
from hkviewer.views.core.theme import Style, Theme
from hkviewer.views.plots.compass import Compass
from hkviewer.views.plots.space_time import SpaceTime
from hkviewer.views.requests import request_for
from hkviewer.views.view_spec import ViewSpec
from hkviewer.views.view_state import ViewState

SIDE = 116
"""In pixels: twice the size at which it is listed."""


def _bare(spec: ViewSpec) -> ViewSpec:
    return replace(spec, layers=spec.layers & {"paths", "territories"}, follow=None)


def thumbnail_request(scenario: Scenario, theme: Theme, spec: ViewSpec) -> SnapshotRequest:
    """Return what a snapshot of `scenario` must hold for its thumbnail, in `theme` and `spec`."""
    return request_for(scenario, theme, _bare(spec), (3 * SIDE, 3 * SIDE))


class Thumbnail(Canvas):
    """The space-time plot or the compass alone. Its owner renders it, and disposes of it."""

    def __init__(self, snapshot: Snapshot, theme: Theme, spec: ViewSpec) -> None:
        """Show `snapshot` in `theme`, looked at as `spec` says."""
        flat = snapshot.state.space.dimensions == 1
        self._view_state = ViewState(replace(snapshot, influence=None), _bare(spec))
        self._chart: SpaceTime | Compass | None = None
        super().__init__(Style(theme, 13), QSizeF(SIDE, SIDE) * (1 if flat else 2))
        self._chart = self.add(SpaceTime()) if flat else self.add(Compass())
        self.refresh()

    def arrange(self, page: QRectF) -> None:
        if chart := self._chart:
            chart.place(page.adjusted(-1, -1, 1, 1), self.plot_style)
            chart.refresh(self._view_state)
            chart.x_label = chart.y_label = ""
            if isinstance(chart, Compass):
                chart.labelled = False
