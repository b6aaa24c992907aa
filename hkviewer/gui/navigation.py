"""Zooming and panning the live view. All charts share one zoom, so time axes stay linked."""

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.gui.state.view_options import ViewOptions
from hkviewer.playback.zoom import GREATEST_MAGNIFICATION, Range, Zoom, scaled, shifted
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.plots.compass import Compass
from hkviewer.views.plots.series import SeriesChart
from hkviewer.views.plots.time_axis import TimeChart
from hkviewer.views.run_view import RunView
from hkviewer.views.view_state import ViewState

_TIME = -1
"""In this file an axis is the index of an issue, or this number for time."""
_FEWEST_STEPS_IN_VIEW = 8
_LEAST_SHARE_OF_TIME_IN_VIEW = 2e-6


class Navigator:
    """Turns pointer and key movements over a run view into a new zoom in the view options."""

    def __init__(self, view: RunView, view_options: ViewOptions) -> None:
        self._view = view
        self._view_options = view_options

    @property
    def _view_state(self) -> ViewState:
        assert self._view.view_state
        return self._view.view_state

    def chart_at(self, point: QPointF) -> Chart | None:
        for pane in self._view.panes:
            for chart in pane.charts:
                if chart.area.contains(point):
                    return chart
        return None

    def _main_chart(self) -> OpinionChart:
        """Return the compass, which plots two issues, or in 1D the plot of opinion against time."""
        pane = self._view.pane
        return pane.compass if pane.compass.isVisible() else pane.space_time

    def _axes_of(self, chart: Chart) -> tuple[int | None, int | None]:
        """Return the chart's axes across and up, with None for one that cannot be zoomed."""
        if isinstance(chart, Compass):
            return self._view_state.axes
        # Any other chart has the first issue going up, unless it is a series of measures.
        across = _TIME if isinstance(chart, TimeChart) else None
        up = None if isinstance(chart, SeriesChart) else 0
        return across, up

    def _span_in_view(self, axis: int) -> Range:
        if axis == _TIME:
            return self._view_state.time_range
        return self._view_state.span(axis)

    def _whole_length(self, axis: int) -> float:
        snapshot = self._view_state.snapshot
        if axis == _TIME:
            last_step_of_axis = snapshot.horizon
            return snapshot.scenario.time_at(last_step_of_axis)
        return snapshot.state.space.size[axis]

    def _show(self, spans: dict[int, Range]) -> None:
        """Show a new span of each of these axes."""
        zoom = self._view_options.zoom
        for axis, span in spans.items():
            if axis == _TIME:
                zoom = zoom.with_time(span, self._whole_length(axis))
            else:
                zoom = zoom.with_issue(axis, span, self._whole_length(axis))
        self._view_options.set(zoom=zoom)

    def _magnified(self, axis: int, factor: float, about: float) -> Range:
        """Return the span in view, made `factor` times shorter, with the value `about` fixed."""
        whole = self._whole_length(axis)
        if axis == _TIME:
            few_steps = _FEWEST_STEPS_IN_VIEW * self._view_state.dt
            shortest = max(few_steps, _LEAST_SHARE_OF_TIME_IN_VIEW * whole)
        else:
            shortest = whole / GREATEST_MAGNIFICATION
        return scaled(self._span_in_view(axis), 1 / factor, about, whole, shortest)

    def zoom_at(self, point: QPointF, factor: float) -> bool:
        """Magnify the chart under `point`. Return whether there is one."""
        chart = self.chart_at(point)
        if not chart:
            return False
        spans = {}
        for axis, value in zip(self._axes_of(chart), chart.value_at(point), strict=True):
            if axis is not None:
                spans[axis] = self._magnified(axis, factor, about=value)
        self._show(spans)
        return True

    def pan(self, chart: Chart, pixels: QPointF) -> None:
        """Move the contents of the chart by so many pixels, unless it has gone in mid-drag."""
        if not chart.isVisible():
            return
        # The view moves against its contents, and pixels count downwards.
        share_across = -pixels.x() / chart.area.width()
        share_up = pixels.y() / chart.area.height()
        spans = {}
        for axis, share in zip(self._axes_of(chart), (share_across, share_up), strict=True):
            if axis is not None:
                low, high = self._span_in_view(axis)
                spans[axis] = shifted((low, high), share * (high - low), self._whole_length(axis))
        self._show(spans)

    def nudge(self, across: int = 0, up: int = 0) -> None:
        """Look a fifth of the view further across and up; each is −1, 0 or 1."""
        if not self._view.view_state:
            return
        chart = self._main_chart()
        whole_view = QPointF(-across * chart.area.width(), up * chart.area.height())
        self.pan(chart, whole_view / 5)

    def zoom_by(self, factor: float) -> None:
        """Zoom in on the present and on whatever is most worth a look, or out from the middle."""
        if not self._view.view_state:
            return
        chart = self._main_chart()
        position = self._position_worth_a_look(chart)
        spans = {}
        for axis in self._axes_of(chart):
            assert axis is not None
            low, high = self._span_in_view(axis)
            centre = (low + high) / 2
            subject = self._subject_on(axis, position)
            if factor > 1 and subject is not None and low <= subject <= high:
                centre = subject

            low, high = self._magnified(axis, factor, about=centre)
            off_centre = centre - (low + high) / 2
            spans[axis] = shifted((low, high), off_centre, self._whole_length(axis))
        self._show(spans)

    def _position_worth_a_look(self, chart: OpinionChart) -> np.ndarray | None:
        """Return the position of the first of these that is in view, or None.

        They are the followed voter or party, the selected party, and the clusters.
        """
        view_state = self._view_state
        snapshot = view_state.snapshot
        candidates = []
        if snapshot.influence:
            candidates.append(snapshot.influence.position)  # The followed voter or party.
        for party, position in view_state.parties:
            if party.name == view_state.selected:
                candidates.append(position)
        for cluster in snapshot.measurements.clusters:  # The largest comes first.
            candidates.append(np.array(cluster.centre))
        in_view = [position for position in candidates if chart.shows(position)]
        return in_view[0] if in_view else None

    def _subject_on(self, axis: int, position: np.ndarray | None) -> float | None:
        """Return what to zoom in on along `axis`: the present time, or where `position` lies."""
        if axis == _TIME:
            return self._view_state.snapshot.time
        if position is None:
            return None
        return float(position[axis])

    def keep_up(self, time: float) -> None:
        """Turn the page, if playing on to `time` takes the present out of a zoomed time axis."""
        span = self._view_options.zoom.time
        if not (span and self._view.view_state):
            return
        low, high = span
        was_in_view = low <= self._view_state.snapshot.time <= high
        if was_in_view and time > high:
            whole = max(self._whole_length(_TIME), time)
            shift = time - low - 0.1 * (high - low)  # The present lands a tenth of the way in.
            self._show({_TIME: shifted(span, shift, whole)})

    def reset(self) -> None:
        """Show everything."""
        self._view_options.set(zoom=Zoom())
