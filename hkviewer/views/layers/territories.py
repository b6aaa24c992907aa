"""Where each party would get the vote."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from hkviewer.analysis.elections import abstaining
from hkviewer.analysis.state import State
from hkviewer.kernels.counting import DISAFFECTED
from hkviewer.kernels.geometry import crowd_of
from hkviewer.playback.snapshot import SnapshotRequest, Task
from hkviewer.playback.zoom import Range
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.contours import cell_centres
from hkviewer.views.core.theme import premultiplied_argb
from hkviewer.views.layers.declaration import Layer, up_to_2d

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter

_TASK_NAME = "territories"
_OPACITY = 0.11
_CELLS_1D = 512
_CELLS_2D = 320
"""The number of cells along each side."""
_NO_PARTY = -1


@lru_cache(maxsize=2)
def _voter_grid(
    spans: tuple[Range, ...], axes: tuple[int, int]
) -> tuple[np.ndarray, tuple[int, int]]:
    """Return a voter for each pixel of an image, packed as a `crowd`, and the image's shape.

    `spans` has the opinions in view on each issue. The image's top row comes first, and in 1D it
    has one column.
    """
    if len(spans) == 1:
        from_top = np.flip(cell_centres(spans[0], _CELLS_1D))
        return crowd_of(from_top.reshape(-1, 1)), (_CELLS_1D, 1)

    across, up = axes
    from_left = cell_centres(spans[across], _CELLS_2D)
    from_top = np.flip(cell_centres(spans[up], _CELLS_2D))
    positions = np.empty((_CELLS_2D, _CELLS_2D, 2))
    positions[..., across] = from_left[np.newaxis, :]
    positions[..., up] = from_top[:, np.newaxis]
    return crowd_of(positions.reshape(-1, 2)), (_CELLS_2D, _CELLS_2D)


def _winners(state: State, scenario: Scenario, request: SnapshotRequest) -> np.ndarray:
    """Return an image with the index of the party that each opinion votes for, or _NO_PARTY."""
    spans = tuple(request.zoom.span(axis, state.space) for axis in range(state.space.dimensions))
    crowd, shape = _voter_grid(spans, request.axes)
    # With those voters in place of the run's, the census finds the party nearest to each pixel.
    census = replace(state, crowd=crowd, count=math.prod(shape)).census
    at_home = abstaining(scenario.election) & (census.allegiance == DISAFFECTED)
    return np.where(at_home, _NO_PARTY, census.nearest).reshape(shape)


def _draw(painter: Painter, chart: OpinionChart) -> None:
    snapshot = chart.view_state.snapshot
    winners = snapshot.results.get(_TASK_NAME)
    parties = snapshot.state.setup.parties
    if winners is None or not parties:
        return

    tints = [premultiplied_argb(painter.theme.party(party), _OPACITY) for party in parties]
    tints.append(0)  # Transparent. As an index, _NO_PARTY picks this last entry.
    painter.image(chart.drawn_area(), np.array(tints, np.uint32)[winners])


TERRITORIES = Layer(
    name="territories",
    label="Territories",
    help="Shades each opinion by the party that it would vote for.",
    rank=10,
    usual=lambda scenario: scenario.election is not None,
    applies=up_to_2d,
    task=Task(_TASK_NAME, _winners, every_frame=True),
    on_compass=_draw,
    on_histogram=_draw,
    under_voters=True,
)
