"""The voters around one point."""

import numpy as np

from hkviewer.kernels.geometry import Box, displace
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.simd import LANES, load, store, sum_of, where


@kernel
def around(
    crowd: np.ndarray, point: np.ndarray, box: Box, limit: float, near: np.ndarray
) -> np.ndarray:
    """Return Σ (y − point) over the voters y near a point, as float64 (d,). It visits every voter.

    Args:
        crowd: float64 (d, padded N), padded with NaN.
        point: float64 (d, 1).
        box: The space, from `box_of`.
        limit: The radius, as its `squared_limit`.
        near: int8 (padded N,), filled with 1 for the voters within the radius, and 0 for the rest.
    """
    offsets = np.empty(len(crowd) * LANES)
    sums = np.zeros(len(crowd) * LANES)  # A vector for each axis.
    for at in range(0, crowd.shape[1], LANES):
        inside = displace(crowd, at, point, 0, box, offsets) < limit
        store(near, at, where(inside, 1, 0))
        for slot in range(0, len(sums), LANES):
            store(sums, slot, load(sums, slot) - where(inside, load(offsets, slot), 0.0))

    pull = np.empty(len(crowd))
    for axis in range(len(crowd)):
        pull[axis] = sum_of(load(sums, axis * LANES))
    return pull
