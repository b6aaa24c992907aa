"""Zooming and panning the live view. All charts share one zoom, so time axes stay linked."""

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.playback.zoom import DEEPEST, Range, Zoom, scaled, shifted
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.plots.compass import Compass
from hkviewer.views.plots.series import SeriesChart
from hkviewer.views.plots.time_axis import TimeChart
from hkviewer.views.run_view import RunView
from hkviewer.views.view_state import ViewState

_TIME = -1
"""Stands for time among the axes, whose others are issues."""
_LEAST_STEPS = 8


class Navigator:
    """Turns pointer and key movements into a new zoom."""

    def __init__(self, view: RunView, view_options: ViewOptions) -> None:
        """It reads the charts of `view`, and sets the zoom of `view_options`."""
        self._view, self._options = view, view_options

    @property
    def _state(self) -> ViewState:
        assert self._view.view_state
        return self._view.view_state

    def chart_at(self, point: QPointF) -> Chart | None:
        """Return the chart under the canvas's `point`, if there is one."""
        charts = (chart for pane in self._view.panes for chart in pane.charts)
        return next((chart for chart in charts if chart.area.contains(point)), None)

    def _axes_of(self, chart: Chart) -> tuple[int | None, int | None]:
        """What a chart has across and up, as far as it can be zoomed."""
        if isinstance(chart, Compass):
            return self._state.axes
        return _TIME if isinstance(chart, TimeChart) else None, None if isinstance(
            chart, SeriesChart
        ) else 0

    def _extent(self, axis: int) -> tuple[Range, float]:
        """(what is in view, where the axis ends)"""
        snapshot = self._state.snapshot
        if axis == _TIME:
            return self._state.time_range, snapshot.scenario.time_at(snapshot.horizon)
        return self._state.span(axis), snapshot.state.space.size[axis]

    def _show(self, spans: dict[int, Range]) -> None:
        zoom = self._options.zoom
        for axis, span in spans.items():
            whole = self._extent(axis)[1]
            zoom = (
                zoom.with_time(span, whole) if axis == _TIME else zoom.with_issue(axis, span, whole)
            )
        self._options.set(zoom=zoom)

    def _scaled(self, axis: int, factor: float, about: float) -> Range:
        span, whole = self._extent(axis)
        least = (
            max(_LEAST_STEPS * self._state.dt, 2e-6 * whole) if axis == _TIME else whole / DEEPEST
        )
        return scaled(span, 1 / factor, about, whole, least)

    def zoom_at(self, point: QPointF, factor: float) -> bool:
        """Magnify the chart under `point` by `factor`. Return whether there is one."""
        if chart := self.chart_at(point):
            pairs = zip(self._axes_of(chart), chart.value_at(point), strict=True)
            self._show({a: self._scaled(a, factor, at) for a, at in pairs if a is not None})
        return chart is not None

    def pan(self, chart: Chart, pixels: QPointF) -> None:
        """Move the contents of `chart` by so many `pixels`, unless it has gone in mid-drag."""
        if not chart.isVisible():
            return
        shares = -pixels.x() / chart.area.width(), pixels.y() / chart.area.height()
        spans = {}
        for axis, share in zip(self._axes_of(chart), shares, strict=True):
            if axis is not None:
                span, whole = self._extent(axis)
                spans[axis] = shifted(span, share * (span[1] - span[0]), whole)
        self._show(spans)

    def _main_chart(self) -> OpinionChart:
        pane = self._view.pane
        return pane.compass if pane.compass.isVisible() else pane.space_time

    def nudge(self, across: int, up: int) -> None:
        """Look a fifth of the view further `across` and `up`; each is −1, 0 or 1."""
        if self._view.view_state:
            area = (chart := self._main_chart()).area
            self.pan(chart, QPointF(-across * area.width(), up * area.height()) / 5)

    def zoom_by(self, factor: float) -> None:
        """Magnify by `factor`, about the present and whatever is most worth a look.

        That is the followed agent, the selected party, or the largest cluster in view.
        """
        if not self._view.view_state:
            return
        state, snapshot, chart = self._state, self._state.snapshot, self._main_chart()
        places = [snapshot.influence.position] if snapshot.influence else []
        places += [at for party, at in state.parties if party.name == state.selected]
        places += [np.array(cluster.centre) for cluster in snapshot.measurements.clusters]
        place = next((at for at in places if chart.shows(at)), None)
        spans = {}
        for axis in self._axes_of(chart):
            assert axis is not None
            (low, high), whole = self._extent(axis)
            centre = (
                snapshot.time if axis == _TIME else -1.0 if place is None else float(place[axis])
            )
            centre = centre if factor > 1 and low <= centre <= high else (low + high) / 2
            low, high = self._scaled(axis, factor, centre)
            spans[axis] = shifted((low, high), centre - (low + high) / 2, whole)
        self._show(spans)

    def keep_up(self, time: float) -> None:
        """Turn the page, if playing on to `time` takes the present out of a zoomed time axis."""
        if (span := self._options.zoom.time) and self._view.view_state:
            (low, high), before = span, self._state.snapshot.time
            if low <= before <= high < time:
                whole = max(self._extent(_TIME)[1], time)
                self._show({_TIME: shifted(span, time - low - 0.1 * (high - low), whole)})

    def reset(self) -> None:
        """Show everything."""
        self._options.set(zoom=Zoom())
