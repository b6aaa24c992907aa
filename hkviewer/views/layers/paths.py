"""Each voter as a line over time, as Hegselmann and Krause drew them.

The lines come from a trace, which holds evenly spaced samples of the run. Only a detail, the
second trace that is collected for what is in view, has the voters' own opinions.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hkviewer.kernels.raster import DIMMED
from hkviewer.playback.colouring import BY_PARTY
from hkviewer.playback.rasters import class_colours
from hkviewer.playback.snapshot import Snapshot
from hkviewer.playback.trace import Trace, line_voters
from hkviewer.scenario.types import Space
from hkviewer.views.layers.declaration import Layer

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter
    from hkviewer.views.view_state import ViewState

_MOST_POINTS = 16_000
"""The lines are thinned so that together they have about this many points at most."""
_FEW_SAMPLES = 60
"""Lines with fewer samples than this are drawn thicker, unless they have been thinned."""


def _thinning_stride(view_state: ViewState, trace: Trace, line_count: int) -> int:
    """Return n, where every nth sample is to be drawn.

    It depends on the whole time axis and not on the samples so far, so that the lines hold still as
    they grow.
    """
    steps_per_sample = trace.steps[1] - trace.steps[0]
    samples_on_axis = np.ptp(view_state.time_range) / view_state.dt / steps_per_sample
    return int(samples_on_axis * line_count / _MOST_POINTS) + 1


def _as_one_polyline(
    times: np.ndarray, opinions: np.ndarray, space: Space
) -> tuple[np.ndarray, np.ndarray]:
    """Join the lines in `opinions`, of shape (times, voters), into one array of x and one of y.

    A NaN breaks the polyline after each voter, and wherever a voter crosses a periodic edge.
    """
    voter_count = opinions.shape[1]
    xs = np.tile(np.append(times, np.nan), voter_count)
    with_last_row_twice = np.pad(opinions, ((0, 1), (0, 0)), mode="edge")
    ys = with_last_row_twice.T.ravel()

    if space.periodic:
        crosses_edge = np.abs(np.diff(ys)) > space.size[0] / 2
        breaks = np.flatnonzero(crosses_edge) + 1
        xs = np.insert(xs, breaks, np.nan)
        ys = np.insert(ys, breaks, np.nan)
    return xs, ys


def _draw(painter: Painter, chart: OpinionChart) -> None:
    view_state = chart.view_state
    snapshot = view_state.snapshot
    request = snapshot.request
    has_lines = request.lines and snapshot.details
    if not (has_lines and request.palette) or snapshot.classes is None:
        return
    trace = snapshot.details[-1].trace
    if not view_state.shows_future:
        trace = trace.until(snapshot.step)
    if len(trace.steps) < 2:
        return

    voters = line_voters(snapshot.state.count)
    stride = _thinning_stride(view_state, trace, line_count=len(voters))
    last_sample = len(trace.steps) - 1
    samples = np.append(np.arange(0, last_sample, stride), last_sample)
    times = trace.steps[samples] * view_state.dt
    opinions = trace.lines[samples]
    width = 1.5 if len(samples) < _FEW_SAMPLES and stride == 1 else 0.7

    party_ids = [party.id for party in snapshot.state.setup.parties]
    # Voters of one class share a colour. The table starts at DIMMED, the lowest class.
    argb_by_class = class_colours(request.palette, request.colour, party_ids)
    argb_by_voter = argb_by_class[snapshot.classes[voters] - DIMMED]

    for argb in np.unique(argb_by_voter).tolist():
        xs, ys = _as_one_polyline(times, opinions[:, argb_by_voter == argb], view_state.space)
        colour = f"#{argb & 0xFFFFFF:06x}"  # Without its alpha.
        painter.line(chart.px(xs), chart.py_clipped(ys), colour, width=width)


def _legend_note(snapshot: Snapshot) -> str:
    count = snapshot.state.count
    drawn = len(line_voters(count))
    note = "a line for each voter" if drawn == count else f"lines: {drawn} of {count:,} voters"
    if snapshot.request.colour in BY_PARTY:
        note += ", in its present colour"
    return note


PATHS = Layer(
    name="paths",
    label="Voters' paths",
    help=(
        "In 1D, draws up to 200 voters as lines, in their present colours, in place of the shading."
    ),
    rank=12,
    applies=lambda space: space.dimensions == 1,
    needs_lines=True,
    on_space_time=_draw,
    under_voters=True,
    key=_legend_note,
)
