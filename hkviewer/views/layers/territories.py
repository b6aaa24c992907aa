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
from hkviewer.views.core.theme import rgb_of
from hkviewer.views.layers.declaration import Layer, up_to_2d

if TYPE_CHECKING:
    from hkviewer.views.core.opinion_chart import OpinionChart
    from hkviewer.views.core.painter import Painter

_OPACITY = 0.11


@lru_cache(maxsize=2)
def _grid(spans: tuple[Range, ...], axes: tuple[int, int]) -> tuple[np.ndarray, tuple[int, int]]:
    """A voter for each pixel of an image, top row first, and its shape. 1D has one column."""
    cells = 512 if len(spans) == 1 else 320
    opinions = [low + (np.arange(cells) + 0.5) / cells * (high - low) for low, high in spans]
    if len(spans) == 1:
        return crowd_of(opinions[0][::-1, None]), (cells, 1)
    points, (across, up) = np.empty((cells, cells, 2)), axes
    points[..., across], points[..., up] = opinions[across][None, :], opinions[up][::-1, None]
    return crowd_of(points.reshape(-1, 2)), (cells, cells)


def _winners(state: State, scenario: Scenario, request: SnapshotRequest) -> np.ndarray:
    """An image of the party for which a voter there would vote, or −1."""
    spans = tuple(request.zoom.span(axis, state.space) for axis in range(state.space.dimensions))
    crowd, shape = _grid(spans, request.axes)
    census = replace(state, crowd=crowd, count=math.prod(shape)).census
    at_home = abstaining(scenario.election) & (census.allegiance == DISAFFECTED)
    return np.where(at_home, -1, census.nearest).reshape(shape)


def _draw(painter: Painter, chart: OpinionChart) -> None:
    snapshot = chart.view_state.snapshot
    winners, parties = snapshot.results.get("territories"), snapshot.state.setup.parties
    if winners is not None and parties:
        channels = np.array([(*rgb_of(painter.theme.party(party)), 255) for party in parties])
        r, g, b, a = (channels * _OPACITY).astype(np.uint32).T
        colours = np.append(a << 24 | r << 16 | g << 8 | b, 0).astype(np.uint32)
        painter.image(chart.drawn_area(), colours[winners])


TERRITORIES = Layer(
    "territories",
    "Territories",
    "Shades each opinion by the party that it would vote for.",
    rank=10,
    usual=lambda scenario: scenario.election is not None,
    applies=up_to_2d,
    task=Task("territories", _winners, every_frame=True),
    on_compass=_draw,
    on_histogram=_draw,
    under_voters=True,
)
