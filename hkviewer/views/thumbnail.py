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

THUMBNAIL_SIDE = 116
"""The side of a thumbnail in pixels, which is twice the size at which it is listed."""


def _bare(spec: ViewSpec) -> ViewSpec:
    """Return `spec` with only the layers that a thumbnail keeps, and with nobody followed."""
    return replace(spec, layers=spec.layers & {"paths", "territories"}, follow=None)


def thumbnail_request(scenario: Scenario, theme: Theme, spec: ViewSpec) -> SnapshotRequest:
    """Return what a snapshot must hold for a thumbnail to be drawn from it."""
    return request_for(
        scenario, theme, _bare(spec), pixels=(3 * THUMBNAIL_SIDE, 3 * THUMBNAIL_SIDE)
    )


class Thumbnail(Canvas):
    """The chart of the voters alone: over time in 1D, and otherwise on two issues.

    Its owner renders it, and disposes of it.
    """

    def __init__(self, snapshot: Snapshot, theme: Theme, spec: ViewSpec) -> None:
        self._view_state = ViewState(replace(snapshot, influence=None), _bare(spec))

        self._chart: SpaceTime | Compass
        if snapshot.state.space.dimensions == 1:
            self._chart = SpaceTime()
            page = QSizeF(THUMBNAIL_SIDE, THUMBNAIL_SIDE)
        else:
            self._chart = Compass()
            self._chart.labelled = False
            page = QSizeF(2 * THUMBNAIL_SIDE, 2 * THUMBNAIL_SIDE)

        super().__init__(Style(theme, em=13), page)
        self.add(self._chart)
        self.refresh()

    def arrange(self, page: QRectF) -> None:
        # The chart's frame and axes lie just outside the page.
        self._chart.place(page.adjusted(-1, -1, 1, 1), self.plot_style)
        self._chart.refresh(self._view_state)
        self._chart.x_label = ""
        self._chart.y_label = ""
