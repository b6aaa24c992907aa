"""The layout of a crowd in memory, and the arithmetic that every force kernel shares.

A crowd is an array (d, width): one row an axis, padded with NaN to a whole number of vectors.

Sums over voters are taken in fixed point, with 40 bits after the point. Integer addition is
associative, so a sum does not depend on the order of its terms: results are the same bit for bit
whatever the search structure, the vector width or the number of threads.

A unit is 2⁻⁴⁰ of the space's longest side, rounded up to a power of two, so a term is at most 2⁴⁰
units and an int64 holds the sum of 2²³ − 1 of them. That is where the range ends: at
`MAX_TERMS` voters. Running totals may wrap on the way, as long as the result does not.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hkviewer.kernels.jit import inline
from hkviewer.kernels.simd import LANES, bits, fill, load, store, where

FRACTION_BITS = 40
MAX_TERMS = 2 ** (63 - FRACTION_BITS) - 1


class Box(NamedTuple):
    size: np.ndarray
    half: np.ndarray
    """Where a displacement wraps: half the size, or infinity between walls."""
    periodic: bool
    magic: float
    """Adding this to a length leaves its fixed-point value in the low bits of the float."""
    unit: float
    """The length of one fixed-point unit."""
    one: int = 1
    """Counting with a 1 that LLVM cannot see takes one masked addition instead of two steps."""


def box_of(size: tuple[float, ...], periodic: bool) -> Box:
    sides, scale = np.array(size), 2.0 ** math.ceil(math.log2(max(size)))
    half = sides / 2 if periodic else np.full(len(size), np.inf)
    return Box(
        sides, half, periodic, 1.5 * 2 ** (52 - FRACTION_BITS) * scale, 2.0**-FRACTION_BITS * scale
    )


def padded(count: int) -> int:
    return -(-count // LANES) * LANES


def crowd_of(positions: np.ndarray) -> np.ndarray:
    """Positions (N, d) laid out for the kernels."""
    count, dimensions = positions.shape
    crowd = np.full((dimensions, padded(count)), np.nan)
    crowd[:, :count] = positions.T
    return crowd


def squared_limit(radius: float) -> float:
    """The number T for which `s < T` decides exactly as `sqrt(s) < radius` does."""
    limit = radius * radius
    while limit > 0 and math.sqrt(limit) >= radius:
        limit = math.nextafter(limit, 0)
    while math.sqrt(limit) < radius:
        limit = math.nextafter(limit, math.inf)
    return limit


@inline
def fixed(length: Any, magic: float) -> Any:
    return bits(length + magic) - bits(magic)


@inline
def shortest(step: Any, size: float, half: float) -> Any:
    return where(step > half, step - size, where(step < -half, step + size, step))


@inline
def displace(crowd: Any, at: int, points: Any, index: int, box: Box, steps: Any) -> Any:
    """Put points[:, index] − crowd[:, at:at+16] into `steps`; return the squared distances."""
    squared = fill(0.0)
    for axis in range(crowd.shape[0]):
        step = points[axis, index] - load(crowd, axis * crowd.shape[1] + at)
        step = shortest(step, box.size[axis], box.half[axis])
        store(steps, axis * LANES, step)
        squared += step * step
    return squared


@inline
def span(count: int, part: int, parts: int) -> tuple[int, int]:
    """One part's share of `count` items, in whole vectors."""
    blocks = (count + LANES - 1) // LANES
    return blocks * part // parts * LANES, min(count, blocks * (part + 1) // parts * LANES)


@inline
def extent(crowd: Any, axis: int) -> tuple[Any, Any]:
    """The least and greatest value in each lane, along one axis."""
    low, high = fill(np.inf), fill(-np.inf)
    for at in range(0, crowd.shape[1], LANES):
        x = load(crowd, axis * crowd.shape[1] + at)
        low, high = where(x < low, x, low), where(x > high, x, high)
    return low, high


@inline
def bin_of(x: float, low: float, scale: float, bins: int) -> Any:
    """Never decreases as x grows, which is all that the searches rely on."""
    return np.uint32(min(max((x - low) * scale, 0.0), bins - 1.0))
