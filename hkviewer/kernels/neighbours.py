"""The voters around one point."""

from typing import Any

import numpy as np

from hkviewer.kernels.geometry import Box, displace
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.simd import LANES, load, store, sum_of, where


@kernel
def around(crowd: Any, point: Any, box: Box, limit: float, near: Any) -> np.ndarray:
    """Return Σ (y − point) over the voters y near a point, by looking at each: float64 (d,).

    crowd: float64 (d, padded N), padded with NaN. point: float64 (d, 1). box: the space.
    limit: the squared radius. near: int8 (padded N,), filled with 1 for those voters, or else 0.
    """
    steps, sums = np.empty(len(crowd) * LANES), np.zeros(len(crowd) * LANES)
    for at in range(0, crowd.shape[1], LANES):
        inside = displace(crowd, at, point, 0, box, steps) < limit
        store(near, at, where(inside, 1, 0))
        for slot in range(0, len(sums), LANES):
            store(sums, slot, load(sums, slot) - where(inside, load(steps, slot), 0.0))
    pull = np.empty(len(crowd))
    for axis in range(len(crowd)):
        pull[axis] = sum_of(load(sums, axis * LANES))
    return pull
