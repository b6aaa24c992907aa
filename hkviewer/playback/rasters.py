"""The voters on the compass as an image, made away from the GUI thread."""

import math

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels.counting import DISAFFECTED, SWING
from hkviewer.kernels.raster import dots
from hkviewer.playback.snapshot import SnapshotRequest


def dot_style(count: int) -> tuple[float, float]:
    """The radius of a voter's dot, as a share of the compass, and its opacity."""
    radius = min(0.008, 0.0062 * (500 / count) ** 0.27)
    return radius, min(0.8, 0.3 / (count * math.pi * radius**2))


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
