"""Σ (y − x) over |y − x| < R for every voter x in any dimension, by looking at every pair."""

from typing import Any, NamedTuple

import numpy as np

from hkviewer.kernels.geometry import Box, displace, fixed, padded, span
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.simd import LANES, any_of, as_floats, fill, load, store, where


class Pairs(NamedTuple):
    sums: np.ndarray
    rank: np.ndarray


def allocate(count: int, dimensions: int) -> Pairs:
    return Pairs(np.empty((dimensions, padded(count))), np.arange(count, dtype=np.uint32))


@kernel
def prepare(pairs: Pairs, crowd: np.ndarray, box: Box, radius: float) -> None:
    """There is nothing to sort."""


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
    dimensions, count = crowd.shape[0], len(pairs.rank)
    steps, totals = np.empty(dimensions * LANES), np.empty(dimensions * LANES, np.int64)
    begin, end = span(count, part, parts)
    for at in range(begin, end, LANES):
        if stop[0]:
            return
        for axis in range(dimensions):
            store(totals, axis * LANES, fill(0))
        for other in range(count):
            near = displace(crowd, at, crowd, other, box, steps) < limit
            if any_of(near):
                for slot in range(0, dimensions * LANES, LANES):
                    step = where(near, fixed(load(steps, slot), box.magic), 0)
                    store(totals, slot, load(totals, slot) + step)
        for axis in range(dimensions):
            summed = as_floats(load(totals, axis * LANES)) * box.unit
            store(pairs.sums, axis * crowd.shape[1] + at, summed)
