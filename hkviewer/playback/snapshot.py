"""What a run hands to the views, and what the views ask of it."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Protocol

import numpy as np

from hkviewer.analysis.elections import Election
from hkviewer.analysis.state import State
from hkviewer.kernels.counting import DISAFFECTED, SWING
from hkviewer.kernels.geometry import crowd_of
from hkviewer.kernels.raster import dots
from hkviewer.playback.trace import Measurements, Trace
from hkviewer.scenario.scenario import Scenario
from hkviewer.theory.consensus import Consensus


@dataclass(frozen=True)
class SnapshotRequest:
    """Work that the views want done for them, away from the GUI thread."""

    axes: tuple[int, int] = (0, 1)
    pixels: tuple[int, int] = (0, 0)
    """The size of the compass on the device."""
    colours: tuple[tuple[int, int], ...] = ()
    """(party id, SWING or DISAFFECTED; ARGB)"""
    election: bool = False
    consensus: bool = False
    mean_field: bool = False
    territories: bool = False


@dataclass(frozen=True, eq=False)
class Snapshot:
    scenario: Scenario
    step: int
    state: State
    reading: Measurements
    """While playing, this may be a few steps old."""
    trace: Trace
    furthest: int
    """The last step that has been worked out; beyond `step` after a rewind."""
    density: np.ndarray
    picture: np.ndarray | None
    """The voters on the compass, as premultiplied ARGB."""
    election: Election | None = None
    consensus: Consensus | None = None
    mean_field: np.ndarray | None = None
    """Relative to a uniform spread."""
    territories: np.ndarray | None = None
    """In 1D or 2D, as an image: the party for which a voter there would vote, or −1."""
    grain: int = 1
    """Steps from one moment that can be shown to the next."""

    @property
    def time(self) -> float:
        return self.scenario.time_at(self.step)

    @property
    def horizon(self) -> int:
        """The step at which the time axis ends. Past the run's end it grows by halves."""
        steps = max(self.scenario.steps, 1)
        while steps < self.furthest:
            steps = math.ceil(steps * 1.5)
        return steps


class Source(Protocol):
    """A run that can be shown at any step: live, or from a recording."""

    @property
    def scenario(self) -> Scenario: ...

    @property
    def step(self) -> int: ...

    def seek(self, step: int, patience: float = math.inf) -> None: ...

    def snapshot(self, request: SnapshotRequest, hurried: bool = False) -> Snapshot: ...

    def close(self) -> None: ...


def dot_style(count: int) -> tuple[float, float]:
    """The radius of a voter's dot, as a share of the compass, and its opacity."""
    radius = min(0.008, 0.0062 * (500 / count) ** 0.27)
    return radius, min(0.8, 0.3 / (count * math.pi * radius**2))


@lru_cache(maxsize=2)
def _grid(size: tuple[float, ...], axes: tuple[int, int]) -> tuple[np.ndarray, tuple[int, int]]:
    """A voter for each pixel of an image, top row first, and the image's shape. 1D has one
    column.
    """
    cells = 512 if len(size) == 1 else 320
    steps = (np.arange(cells) + 0.5) / cells
    if len(size) == 1:
        return crowd_of(steps[::-1, None] * size), (cells, 1)
    points = np.empty((cells, cells, 2))
    points[..., axes[0]], points[..., axes[1]] = steps[None, :], steps[::-1, None]
    return crowd_of(points.reshape(-1, 2) * size), (cells, cells)


def territories_of(state: State, request: SnapshotRequest, abstain: bool) -> np.ndarray | None:
    if not (request.territories and state.space.dimensions <= 2 and len(state.parties)):
        return None
    crowd, shape = _grid(state.space.size, request.axes)
    census = replace(state, crowd=crowd, count=math.prod(shape)).census
    return np.where(abstain & (census.allegiance == DISAFFECTED), -1, census.nearest).reshape(shape)


def picture_of(state: State, request: SnapshotRequest) -> np.ndarray | None:
    (width, height), known = request.pixels, dict(request.colours)
    if not (width and height) or max(request.axes) >= state.space.dimensions:
        return None
    sides = (SWING, DISAFFECTED, *(party.id for party in state.setup.parties))
    colours = np.array([known.get(side, 0xFF888888) for side in sides], np.int64)
    radius, opacity = dot_style(state.count)
    radius *= math.sqrt(width * height)
    if state.count > 50_000:  # One pixel a voter, in a picture coarse enough for that to show.
        shrink = min(1.0, math.sqrt(min(4 * state.count, 1e6) / (width * height)))
        width, height = max(1, round(width * shrink)), max(1, round(height * shrink))
        radius, opacity = 0.0, min(0.8, 0.3 * width * height / state.count)
    image = np.zeros((height, width), np.uint32)
    size = np.array([state.space.size[axis] for axis in request.axes])
    xs, ys = (state.crowd[axis] for axis in request.axes)
    dots(image, xs, ys, size, state.census.allegiance, colours, radius, opacity)
    return image
