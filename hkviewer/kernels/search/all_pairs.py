"""Σ (y − x) over |y − x| < R for every voter x in any dimension, by looking at every pair."""

from typing import Any, NamedTuple

import numpy as np

from hkviewer.kernels.geometry import Box, displace, fixed, padded, span
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.simd import LANES, any_of, as_floats, fill, load, store, where


class Pairs(NamedTuple):
    """The workspace of the search over all pairs. Get one from `allocate`."""

    sums: np.ndarray
    """float64 (d or d + 1, padded N): the result, padded with 0."""
    rank: np.ndarray
    """uint32 (N,): 0 to N − 1, since the voters keep their order."""


def allocate(count: int, dimensions: int) -> Pairs:
    """Return a workspace for `count` voters in `dimensions` dimensions."""
    return Pairs(np.empty((dimensions + 1, padded(count))), np.arange(count, dtype=np.uint32))


@kernel
def prepare(pairs: Pairs, crowd: np.ndarray, box: Box, radii: np.ndarray) -> None:
    """Do nothing and return nothing, as there is nothing to sort.

    `pairs`, `crowd` and `box` are as in `query`. They are unused, as are the searches' `radii`.
    """


@kernel
def query(
    pairs: Pairs,
    crowd: Any,
    box: Box,
    radius: float,
    limit: float,
    stop: Any,
    part: int,
    parts: int,
) -> None:
    """Fill a part of `pairs.sums` with each voter's Σ (y − x). Return nothing.

    Sixteen voters at a time meet every voter in turn, and add up in fixed point the displacements
    to those within the radius. In all, that takes time in proportion to d N².

    Args:
        pairs: The workspace from `allocate`.
        crowd: float64 (d, padded N), padded with NaN.
        box: The space, from `box_of`.
        radius: R, which is unused, as `limit` decides.
        limit: `squared_limit(radius)`.
        stop: uint8 (1,). Once it is set, the search gives up and leaves the sums incomplete.
        part: Which share of the work to do, counting from 0.
        parts: How many shares there are, one for each thread.
    """
    dimensions, count = crowd.shape[0], len(pairs.rank)
    steps, totals = np.empty(dimensions * LANES), np.empty(dimensions * LANES, np.int64)
    begin, end = span(count, part, parts)
    for at in range(begin, end, LANES):
        if stop[0]:
            return
        for axis in range(dimensions):
            store(totals, axis * LANES, fill(0))
        number = fill(0)
        for other in range(count):
            near = displace(crowd, at, crowd, other, box, steps) < limit
            if any_of(near):
                number = where(near, number + box.one, number)
                for slot in range(0, dimensions * LANES, LANES):
                    step = where(near, fixed(load(steps, slot), box.magic), 0)
                    store(totals, slot, load(totals, slot) + step)
        for axis in range(dimensions):
            summed = as_floats(load(totals, axis * LANES)) * box.unit
            store(pairs.sums, axis * crowd.shape[1] + at, summed)
        if len(pairs.sums) > dimensions:
            store(pairs.sums, dimensions * crowd.shape[1] + at, as_floats(number))
