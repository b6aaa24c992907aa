"""Each voter as a line over time, as Hegselmann and Krause drew them."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hkviewer.kernels.raster import DIMMED
from hkviewer.playback.colouring import BY_PARTY
from hkviewer.playback.rasters import class_colours
from hkviewer.playback.snapshot import Snapshot
from hkviewer.playback.trace import line_voters
from hkviewer.views.layers.declaration import Layer

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter

_MOST_POINTS = 16_000


def _draw(painter: Painter, chart: OpinionChart) -> None:
    view_state, snapshot = chart.view_state, chart.view_state.snapshot
    state, request = snapshot.state, snapshot.request
    if not (request.lines and request.palette and snapshot.details) or snapshot.classes is None:
        return
    trace, voters = snapshot.details[-1].trace, line_voters(state.count)
    trace = trace if view_state.future else trace.until(snapshot.step)
    if len(trace.steps) < 2:
        return
    # Thinned by the whole axis, so that the lines hold still as they grow.
    across = np.ptp(view_state.time_range) / view_state.dt / (trace.steps[1] - trace.steps[0])
    every = int(across * len(voters) / _MOST_POINTS) + 1
    rows = np.unique(np.r_[0 : len(trace.steps) : every, len(trace.steps) - 1])
    ids = [party.id for party in state.setup.parties]
    colours = class_colours(request.palette, request.colour, ids)
    colours = colours[snapshot.classes[voters] - DIMMED]
    times = np.append(trace.steps[rows] * view_state.dt, np.nan)
    for colour in np.unique(colours).tolist():
        lines = np.pad(trace.lines[rows][:, colours == colour], ((0, 1), (0, 0)), "edge")
        xs, ys = np.tile(times, lines.shape[1]), lines.T.ravel()
        if state.space.periodic:
            jumps = np.flatnonzero(np.abs(np.diff(ys)) > state.space.size[0] / 2) + 1
            xs, ys = np.insert(xs, jumps, np.nan), np.insert(ys, jumps, np.nan)
        width = 1.5 if len(rows) < 60 and every == 1 else 0.7
        painter.line(chart.px(xs), chart.py(ys).clip(-1e4, 1e4), f"#{colour & 0xFFFFFF:06x}", width)


def _key(snapshot: Snapshot) -> str:
    count, drawn = snapshot.state.count, len(line_voters(snapshot.state.count))
    words = "a line for each voter" if drawn == count else f"lines: {drawn} of {count:,} voters"
    return words + ", in its present colour" * (snapshot.request.colour in BY_PARTY)


PATHS = Layer(
    "paths",
    "Voters' paths",
    "In 1D, draws up to 200 voters as lines, in their present colours, in place of the shading.",
    rank=12,
    applies=lambda space: space.dimensions == 1,
    needs_lines=True,
    on_space_time=_draw,
    under_voters=True,
    key=_key,
)
