"""The voters around one point.

They are taken 16 at a time, one in each of the `LANES` of a SIMD vector, which `load` and `store`
read from and write to an array. So N, the number of voters, is padded to a multiple of 16. The
padding is NaN, which fails every comparison, and so is never near. d is the number of dimensions.
"""

import numpy as np

from hkviewer.kernels.geometry import Box, fill_offsets
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.simd import LANES, load, store, sum_of, where


@kernel
def mark_and_sum_near(
    crowd: np.ndarray, point: np.ndarray, box: Box, limit: float, near: np.ndarray
) -> np.ndarray:
    """Mark the voters y near a point in `near`, and return their Σ (y − point), as float64 (d,).

    It visits every voter.

    Args:
        crowd: float64 (d, padded N), the voters' positions.
        point: float64 (d, 1). It is a column, because `fill_offsets` takes a table of points.
        box: The space, from `box_of`.
        limit: The squared distance below which a voter is near, from `squared_limit(radius)`.
        near: int8 (padded N,), filled with 1 for the voters who are near, and 0 for the rest.
    """
    dimensions, padded_count = crowd.shape
    # Both hold 16 lanes for the first axis, then 16 for the second, and so on.
    offsets = np.empty(dimensions * LANES)
    lane_sums = np.zeros(dimensions * LANES)
    for first_voter in range(0, padded_count, LANES):
        squared = fill_offsets(crowd, first_voter, point, index=0, box=box, offsets=offsets)
        is_near = squared < limit
        store(near, first_voter, where(is_near, 1, 0))
        for axis_start in range(0, len(lane_sums), LANES):
            so_far = load(lane_sums, axis_start)
            # An offset is point − y, so subtracting it adds y − point.
            towards_point = where(is_near, load(offsets, axis_start), 0.0)
            store(lane_sums, axis_start, so_far - towards_point)

    summed = np.empty(dimensions)
    for axis in range(dimensions):
        summed[axis] = sum_of(load(lane_sums, axis * LANES))
    return summed
