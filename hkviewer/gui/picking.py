"""What lies under a point of the run's view. Points and distances are in pixels.

With one issue, `space_time` plots opinion against time, and `profile` beside it shows the present.
With more, the `compass` plots two issues. An em is the height of the view's text.
"""

import math

import numpy as np
from PySide6.QtCore import QPointF

from hkviewer.analysis.influence import Agent
from hkviewer.scenario.types import Point
from hkviewer.views.core.chart import Chart
from hkviewer.views.core.opinion_chart import OpinionChart
from hkviewer.views.run_view import RunView

_PARTY_REACH_EM = 0.95
_LABEL_WIDTH_EM = 3


def party_at(view: RunView, point: QPointF) -> str | None:
    """Return the name of the party whose handle is under `point`, if there is one."""
    assert view.view_state
    nearest_name = None
    nearest_distance = math.inf
    # Of two at the same distance, the one that was drawn last is on top.
    for party, position in reversed(view.view_state.parties):
        distance = _distance_to_party(view, position, point)
        if distance < nearest_distance:
            nearest_name = party.name
            nearest_distance = distance
    if nearest_distance <= _PARTY_REACH_EM * view.plot_style.em:
        return nearest_name
    return None


def _distance_to_party(view: RunView, position: np.ndarray, point: QPointF) -> float:
    """Return the distance from `point` to the party at `position`; infinite if out of view."""
    is_1d = len(position) == 1
    chart = view.pane.profile if is_1d else view.pane.compass
    if not (chart.isVisible() and chart.shows(position)):
        return math.inf
    handle = chart.spot(position)
    if is_1d:
        across = _distance_across_in_1d(view, position, handle.x(), point.x())
    else:
        across = handle.x() - point.x()
    return math.hypot(across, handle.y() - point.y())


def _distance_across_in_1d(view: RunView, position: np.ndarray, handle_x: float, x: float) -> float:
    """In 1D a party can be held by its handle, by the label beside that, or ahead of its line."""
    label_end = handle_x + _LABEL_WIDTH_EM * view.plot_style.em
    to_handle = _distance_outside(x, handle_x, label_end)

    plot = view.pane.space_time
    head_of_line = plot.spot(position).x()
    if head_of_line > plot.area.right() + 1:  # The present is beyond the time in view.
        return to_handle
    to_line = _distance_outside(x, max(head_of_line, plot.area.left()), plot.area.right())
    return min(to_handle, to_line)


def _distance_outside(x: float, left: float, right: float) -> float:
    """Return how far `x` is from the range `left` to `right`, which is 0 inside it."""
    return max(left - x, x - right, 0.0)


def position_at(view: RunView, point: QPointF, base: Point | None) -> Point | None:
    """Return the position in the opinion space under `point`.

    Issues that are not shown come from `base`. Without one they are in the middle, and the result
    is None off the plots.
    """
    assert view.view_state
    size = view.view_state.snapshot.state.space.size
    pane = view.pane
    is_1d = len(size) == 1
    area = pane.space_time.area.united(pane.profile.area) if is_1d else pane.compass.area
    if base is None and not area.contains(point):
        return None

    position = list(base) if base else [side / 2 for side in size]
    if is_1d:
        _time, position[0] = pane.space_time.value_at(point)
    else:
        across, up = view.view_state.axes
        position[across], position[up] = pane.compass.value_at(point)

    # Short numbers keep the scenario's file readable. Rounding up must not leave the space.
    digits = 8 if view.view_state.spec.zoom.issues else 5
    return tuple(min(round(x, digits), side) for x, side in zip(position, size, strict=True))


def voter_at(chart: Chart | None, point: QPointF) -> int | None:
    """Return the index of the voter nearest to `point`, if one is within an em of it."""
    if not isinstance(chart, OpinionChart):
        return None
    # The crowd holds the voters' positions. `px` and `py` turn those into pixels.
    crowd = chart.view_state.snapshot.state.crowd  # A row for each issue, padded with NaN.
    is_1d = len(crowd) == 1
    if is_1d:
        squared_distances = (chart.py(crowd[0]) - point.y()) ** 2
    else:
        across, up = chart.view_state.axes
        squared_distances = (chart.py(crowd[up]) - point.y()) ** 2
        squared_distances += (chart.px(crowd[across]) - point.x()) ** 2
    nearest = int(np.nanargmin(squared_distances))
    if squared_distances[nearest] <= chart.plot_style.em**2:
        return nearest
    return None


def next_voter(view: RunView, followed: Agent | None, direction: int) -> int | None:
    """Return the voter in view after the followed one, or before it if `direction` is −1.

    The order wraps round. If no voter is followed, the first in view is returned.
    """
    if not view.view_state:
        return None
    state = view.view_state.snapshot.state
    shown_axes = view.view_state.axes if state.space.dimensions > 1 else (0,)
    is_in_view = np.ones(state.count, bool)
    for axis in shown_axes:
        low, high = view.view_state.span(axis)
        is_in_view &= (state.voters[:, axis] >= low) & (state.voters[:, axis] <= high)
    voters = np.flatnonzero(is_in_view)

    if len(voters) == 0:
        return None
    if not isinstance(followed, int):
        return int(voters[0])
    if direction > 0:
        index = np.searchsorted(voters, followed, side="right")
    else:
        index = np.searchsorted(voters, followed, side="left") - 1
    return int(voters[index % len(voters)])
