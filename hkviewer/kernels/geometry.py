"""The layout of a crowd in memory, and the arithmetic that every force kernel shares.

A crowd is the positions of N voters, with a row for each of d axes. Kernels take them 16 at a time,
one in each lane of a SIMD "vector", so each row is padded to a multiple of 16. The padding is NaN,
which fails every comparison, and so is never near anything.

Sums over voters are taken in fixed point, with 40 bits after the point. Integer addition is
associative, so a sum does not depend on the order of its terms: results are the same bit for bit
whatever the search structure, the vector width or the number of threads.

A unit is 2⁻⁴⁰ of the space's longest side, rounded up to a power of two, so a term is at most 2⁴⁰
units and an int64 holds the sum of 2²³ − 1 of them. That is where the range ends: at
`MAX_TERMS` voters. Running totals may wrap on the way, as long as the result does not.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hkviewer.kernels.jit import inline
from hkviewer.kernels.simd import LANES, bits, fill, load, store, where

FRACTION_BITS = 40
MAX_TERMS = 2 ** (63 - FRACTION_BITS) - 1
_MANTISSA_BITS = 52


class Box(NamedTuple):
    """The space as the kernels see it, with its fixed-point scale. Get one from `box_of`."""

    size: np.ndarray
    """float64 (d,): the length of each side."""
    half: np.ndarray
    """float64 (d,): where a displacement wraps: half the size, or infinity between walls."""
    periodic: bool
    magic: float
    """Adding this to a length leaves its fixed-point value in the low bits of the float.

    Floats of its size lie one `unit` apart. It is 1.5 times a power of two, so that this still
    holds after a negative length is added.
    """
    unit: float
    """The length of one fixed-point unit."""
    one: int = 1
    """Always 1, for counting. LLVM compiles the masked addition of a variable to one instruction,
    but that of the constant 1 to two.
    """


@lru_cache(maxsize=32)
def box_of(size: tuple[float, ...], periodic: bool) -> Box:
    """Return the `Box` of a space whose sides are `size`: wrapped if `periodic`, or else walled."""
    sides = np.array(size)
    scale = 2.0 ** math.ceil(math.log2(max(size)))
    half = sides / 2 if periodic else np.full(len(size), np.inf)
    return Box(
        size=sides,
        half=half,
        periodic=periodic,
        magic=1.5 * 2 ** (_MANTISSA_BITS - FRACTION_BITS) * scale,
        unit=2.0**-FRACTION_BITS * scale,
    )


def padded(count: int) -> int:
    """Return `count` rounded up to a whole number of vectors."""
    return (count + LANES - 1) // LANES * LANES


def crowd_of(positions: np.ndarray) -> np.ndarray:
    """Return `positions` (N, d) as a new crowd: float64 (d, padded N), padded with NaN."""
    count, dimensions = positions.shape
    crowd = np.full((dimensions, padded(count)), np.nan)
    crowd[:, :count] = positions.T
    return crowd


def squared_limit(radius: float) -> float:
    """Return the number T for which `s < T` decides exactly as `sqrt(s) < radius` does.

    It is `radius` squared, moved by the last few bits where rounding calls for that.
    """
    limit = radius * radius
    while limit > 0 and math.sqrt(limit) >= radius:
        limit = math.nextafter(limit, 0)
    while math.sqrt(limit) < radius:
        limit = math.nextafter(limit, math.inf)
    return limit


@inline
def fixed(length: Any, magic: float) -> Any:
    """Return `length`, a float or a vector, in whole fixed-point units. `magic` is `Box.magic`."""
    return bits(length + magic) - bits(magic)


@inline
def shortest(offset: Any, size: float, half: float) -> Any:
    """Return the vector of displacements `offset`, each taken the shortest way along one axis.

    `size` and `half` are the box's values for that axis. An offset of exactly `half` is kept.
    """
    # The order of these lines matters: with the lower test first, the 3D search was a tenth slower.
    too_high = offset > half
    lowered = offset - size
    otherwise = where(offset < -half, offset + size, offset)
    return where(too_high, lowered, otherwise)


@inline
def fill_offsets(
    crowd: np.ndarray, at: int, points: np.ndarray, index: int, box: Box, offsets: np.ndarray
) -> Any:
    """Put points[:, index] − crowd[:, at:at+16] into `offsets`; return the squared distances.

    Displacements take the shortest way. The result is a vector, with NaN in the lanes of padding.

    Args:
        crowd: float64 (d, padded N), padded with NaN.
        at: The first of the 16 voters.
        points: float64 (d, any number), such as the parties or the crowd itself.
        index: Which of the points to measure to.
        box: The space, from `box_of`.
        offsets: float64 (d × 16,), filled with one vector for each axis.
    """
    squared = fill(0.0)
    for axis in range(crowd.shape[0]):
        offset = points[axis, index] - load(crowd, axis * crowd.shape[1] + at)
        offset = shortest(offset, box.size[axis], box.half[axis])
        store(offsets, axis * LANES, offset)
        squared += offset * offset
    return squared


@inline
def span(count: int, part: int, parts: int) -> tuple[int, int]:
    """Return (begin, end): the share of `count` items that falls to `part`, out of `parts`.

    Parts count from 0. Shares are whole vectors, but for the last, which ends at `count`.
    """
    vectors = (count + LANES - 1) // LANES
    begin = vectors * part // parts * LANES
    end = vectors * (part + 1) // parts * LANES
    return begin, min(count, end)


@inline
def extent(crowd: np.ndarray, axis: int) -> tuple[Any, Any]:
    """Return two vectors: the least and the greatest value in each lane, along `axis`.

    `crowd` is float64 (d, padded N), padded with NaN. A lane of nothing but padding gives ∞ and −∞.
    """
    low, high = fill(np.inf), fill(-np.inf)
    for at in range(0, crowd.shape[1], LANES):
        x = load(crowd, axis * crowd.shape[1] + at)
        low = where(x < low, x, low)
        high = where(x > high, x, high)
    return low, high


@inline
def bin_of(x: float, low: float, scale: float, bins: int) -> Any:
    """Return the bin of `x` as a uint32. Values beyond either end fall in the bin at that end.

    There are `bins` bins, which start at `low`, with `scale` of them per unit length. The result
    never decreases as x grows, which is all that the searches rely on.
    """
    return np.uint32(min(max((x - low) * scale, 0.0), bins - 1.0))
