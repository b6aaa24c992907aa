"""Clusters of voters in 1D and 2D: hills of the smoothed density that chance cannot explain."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels import peaks

_CONTRAST = 1.5
"""A hill is at least this many times as dense as its surroundings …"""
_GAP = 2.9
"""… and this much higher in √count, whose Poisson noise is 0.5."""
_LEAST_SHARE = 0.01
_CUT = 3.0
"""Voters further than this many std from a cluster's centre are strays."""
_KEPT_VARIANCE = {1: 0.9733, 2: 0.9494}
"""By dimension: what that cut leaves of a Gaussian's variance."""


@dataclass(frozen=True)
class Cluster:
    centre: tuple[float, ...]
    size: int
    share: float
    std: float
    """Along one axis; in 2D, the root mean square of the two."""
    parties: tuple[int, ...]
    """The indices of the parties that reach its centre."""

    @property
    def kind(self) -> str:
        return ("disaffected", "base", "swing")[min(len(self.parties), 2)]

    @property
    def width(self) -> float:
        return 4 * self.std


@lru_cache(maxsize=8)
def _blur(cells: int, width: float, periodic: bool) -> np.ndarray:
    """A Gaussian blur, scaled so that a blurred count has a Poisson count's noise."""
    index = np.arange(cells)
    apart, beside = np.subtract.outer(index, index), np.add.outer(index, index) + 1
    images = (
        (apart, apart - cells, apart + cells) if periodic else (apart, beside, 2 * cells - beside)
    )
    weights = sum(np.exp(-0.5 * (image / (width * cells)) ** 2) for image in images)
    weights = np.where(weights > 1e-6, weights, 0.0)
    middle = weights[cells // 2]
    return np.asarray(weights * middle.sum() / (middle**2).sum())


def find_clusters(state: State) -> tuple[Cluster, ...]:
    """Largest first. There are none in more than two dimensions."""
    space, count, dimensions = state.space, state.count, state.space.dimensions
    if dimensions > 2:
        return ()
    rows, columns = (1, 192) if dimensions == 1 else (48, 48)
    width = 0.011 * (1000 / count) ** 0.2 if dimensions == 1 else 0.025 * (500 / count) ** (1 / 6)
    blur = _blur(columns, min(max(width, 0.6 / columns), 0.04), space.periodic)
    grid = peaks.count_cells(state.crowd, count, state.box, rows, columns).reshape(rows, -1) @ blur
    density = (blur @ grid if dimensions == 2 else grid).ravel()
    order = np.argsort(-density, kind="stable")
    usual, floor = density[order[len(order) // 2]], density[order[len(order) * 3 // 4]]
    order = order[: np.count_nonzero(density > floor)]
    tops = peaks.hills(density, order, columns, space.periodic, usual, _CONTRAST, _GAP)
    summits = np.flatnonzero(tops == np.arange(len(tops)))
    if not len(summits):
        return ()
    labels = np.where(tops < 0, -1, np.searchsorted(summits, tops)).reshape(rows, columns)
    # The top half of a hill gives its scale, free of the slopes of strays that join on below.
    upper = np.bincount(
        labels.ravel()[(tops >= 0) & (2 * density >= density[tops])], minlength=len(summits)
    )
    half_width = upper / 2 if dimensions == 1 else np.sqrt(upper / math.pi)
    core = (half_width + 0.5) / 1.177 * max(space.size) / columns
    x, y = (np.array([summits % columns, summits // columns]) + 0.5) / columns
    circles = np.column_stack([x * space.size[0], y * space.size[-1], (1.1 * _CUT * core) ** 2])
    kept = _KEPT_VARIANCE[dimensions]
    sizes, variances = peaks.measure(
        state.crowd, count, state.box, labels, circles, _CUT / math.sqrt(kept)
    ).T
    centres = circles[:, :dimensions] % space.size if space.periodic else circles[:, :dimensions]
    reached = state.distances_to_parties(centres) < state.reach
    clusters = (
        Cluster(
            tuple(centre.tolist()),
            int(size),
            float(size / count),
            math.sqrt(variance / kept),
            tuple(np.flatnonzero(parties).tolist()),
        )
        for centre, size, variance, parties in zip(centres, sizes, variances, reached, strict=True)
        if size >= _LEAST_SHARE * count
    )
    return tuple(sorted(clusters, key=lambda cluster: -cluster.size))
