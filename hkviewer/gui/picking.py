"""What lies under a point of the run's view."""

import math

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.scenario.types import Point
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.run_view import RunView


def party_at(view: RunView, point: QPointF) -> str | None:
    """Return the name of the party whose handle in `view` is under `point`, if there is one."""
    assert view.view_state
    found, em, pane = [], view.plot_style.em, view.pane
    for party, position in reversed(view.view_state.parties):
        chart = pane.profile if len(position) == 1 else pane.compass
        if not (chart.isVisible() and chart.shows(position)):
            continue
        away = chart.spot(position) - point
        across = abs(away.x())
        if len(position) == 1:  # The head of its line will do too, and so will its label.
            head, area = pane.space_time.spot(position).x(), pane.space_time.area
            on_line = max(max(head, area.left()) - point.x(), point.x() - area.right(), 0.0)
            across = min(
                max(away.x(), -away.x() - 3 * em, 0.0),
                on_line if head <= area.right() + 1 else math.inf,
            )
        found.append((math.hypot(across, away.y()), party.name))
    distance, name = min(found, key=lambda pair: pair[0], default=(math.inf, None))
    return name if distance <= 0.95 * em else None


def position_at(view: RunView, point: QPointF, base: Point | None) -> Point | None:
    """Return the position in the space under `point` of `view`.

    Issues that are not shown come from `base`. Without one they are in the middle, and the result
    is None off the plots.
    """
    assert view.view_state
    size, pane = view.view_state.snapshot.state.space.size, view.pane
    area = pane.space_time.area.united(pane.profile.area) if len(size) == 1 else pane.compass.area
    if base is None and not area.contains(point):
        return None
    position, (across, up) = list(base or (side / 2 for side in size)), view.view_state.axes
    if len(size) == 1:
        position[0] = pane.space_time.value_at(point)[1]
    else:
        position[across], position[up] = pane.compass.value_at(point)
    digits = 8 if view.view_state.spec.zoom.issues else 5
    return tuple(min(round(x, digits), side) for x, side in zip(position, size, strict=True))


def voter_at(chart: Chart | None, point: QPointF) -> int | None:
    """Return the row of the voter nearest to `point` on `chart`, if one is within an em of it."""
    if not isinstance(chart, OpinionChart):
        return None
    crowd, (across, up) = chart.view_state.snapshot.state.crowd, chart.view_state.axes
    squared = (chart.py(crowd[up if len(crowd) > 1 else 0]) - point.y()) ** 2
    if len(crowd) > 1:
        squared += (chart.px(crowd[across]) - point.x()) ** 2
    nearest = int(np.nanargmin(squared))
    return nearest if squared[nearest] <= chart.plot_style.em**2 else None


def next_voter(view: RunView, after: object, direction: int) -> int | None:
    """Return a voter who is in `view`: the next one in `direction`, 1 or −1, `after` that row."""
    if not view.view_state:
        return None
    state, axes = view.view_state.snapshot.state, view.view_state.axes
    inside = np.ones(state.count, bool)
    for axis in axes if state.space.dimensions > 1 else (0,):
        low, high = view.view_state.span(axis)
        inside &= (state.voters[:, axis] >= low) & (state.voters[:, axis] <= high)
    if not (rows := np.flatnonzero(inside)).size:
        return None
    if not isinstance(after, int):
        return int(rows[0])
    at = (
        np.searchsorted(rows, after, "right") if direction > 0 else np.searchsorted(rows, after) - 1
    )
    return int(rows[at % len(rows)])
