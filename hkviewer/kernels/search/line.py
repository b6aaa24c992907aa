"""Σ (y − x) over |y − x| < R for every voter x in 1D: a counting sort, then prefix sums.

The sum over a window is a difference of sums over "all y with y − x < c". Sixteen neighbouring
voters take each such sum together: one prefix sum covers whatever lies before the edge for all of
them, and only the few voters near the edge are looked at singly. If crowded bins make those too
many, the voters are sorted fully first, so no input takes more than N log N.
"""

from typing import Any

import numpy as np

from hkviewer.kernels.geometry import Box, fixed, span
from hkviewer.kernels.jit import inline, kernel
from hkviewer.kernels.search.bins import COUNT_BIT, CROWDED, Line, allocate, edges_of, prepare, rim
from hkviewer.kernels.simd import (
    LANES,
    as_floats,
    fill,
    highest,
    lane_numbers,
    load,
    lowest,
    store,
    sum_of,
    total,
    where,
)

__all__ = ["Line", "allocate", "pairs", "prepare", "query", "radii_for_pairs", "sum_pairs"]

_MOST_PACKED = 2048
"""So many packed values can be added before the sum would run into the count."""


@inline
def _bisect(x: Any, first: int, last: int, target: float, edge: float) -> int:
    """Return the first place from `first` on with x − `target` ≥ `edge`, or else `last`."""
    while first < last:
        middle = (first + last) // 2
        if x[middle] - target < edge:
            first = middle + 1
        else:
            last = middle
    return first


@inline
def _before(line: Line, team: Any, edge: float) -> Any:
    """For 16 voters x: how many y have y − x < edge, and the fixed-point sum of those y.

    `team` holds their positions, the least and the greatest of these, and the slack for rounding.
    """
    x, packed, (targets, low, high, slack) = line.x, line.packed, team
    first, last = rim(line.start, line.frame, low + edge, high + edge, slack)
    if last - first > CROWDED and line.frame[3]:
        first = _bisect(x, first, last, low, edge)
        last = _bisect(x, first, last, high, edge)
    # A wider rim gives the same sums, and a length that the processor can foresee is quicker.
    length = (last - first + 7) & -8
    last = min(first + length, len(packed))
    first = max(last - length, 0)
    number, summed = fill(first), fill(line.prefix[np.uint64(first)])
    while first < last:
        tally, end = fill(0), min(last, first + _MOST_PACKED)
        for j in range(np.uint64(first), np.uint64(end)):
            tally = where(x[j] - targets < edge, tally + packed[j], tally)
        number, first = number + (tally >> COUNT_BIT), end
        summed += tally & ((1 << COUNT_BIT) - 1)
    return number, summed


@kernel
def query(
    line: Line, crowd: Any, box: Box, radius: float, limit: float, stop: Any, part: int, parts: int
) -> None:
    """Fill a part of `line.sums` with each voter's Σ (y − x), in sorted order. Return nothing.

    Sixteen neighbours at a time take the sums up to four edges: the two ends of their window, and
    those of its parts across the seam. The differences of these give the sum over the window.

    Args:
        line: The workspace, after `prepare`. `Line` gives its arrays.
        crowd: float64 (1, padded N), padded with NaN. It is unused, as `line` holds the voters.
        box: The space, from `box_of`.
        radius: R; only voters closer than this count.
        limit: `squared_limit(radius)`, which is unused.
        stop: uint8 (1,), which is unused: this search always runs to its end.
        part: Which share of the work to do, counting from 0.
        parts: How many shares there are, one for each thread.
    """
    sums, count, size = line.sums, len(line.rank), fixed(box.size[0], box.magic)
    below, above, across, back = edges_of(radius, box)
    (begin, end), unit = span(count, part, parts), box.unit if radius > 0 else 0.0
    least, greatest, slack = line.frame[0], line.frame[1], box.unit / 256
    for at in range(begin, end, LANES):
        targets = load(line.x, at)
        team = _, low, high, _ = targets, lowest(targets), highest(targets), slack
        near, summed = _before(line, team, above)
        number, outside = _before(line, team, below)
        near, summed = near - number, summed - outside
        if high + across + slack >= least:
            number, wrapped = _before(line, team, across)
            near, summed = near + number, summed + wrapped + number * size
        if low + back - slack <= greatest:
            number, outside = _before(line, team, back)
            near += count - number
            summed += line.prefix[count] - outside - (count - number) * size
        store(sums, at, as_floats(summed - fixed(targets, box.magic) * near) * unit)
        if len(sums) > 1:
            store(sums, sums.shape[1] + at, as_floats(near) * (1.0 if radius > 0 else 0.0))


@kernel
def sum_pairs(line: Line, box: Box, radius: float) -> tuple[int, float]:
    """Return what `pairs` does for `box` and `radius`, from a `line` that has been prepared."""
    count, size = len(line.rank), fixed(box.size[0], box.magic)
    _, within, _, across = edges_of(radius, box)
    edges = (0.0, within, np.nextafter(box.half[0], np.inf), across)
    close, distance = 0, fill(0.0)
    for at in range(0, count, LANES):
        targets = load(line.x, at)
        team = targets, lowest(targets), highest(targets), box.unit / 256
        own, near = fixed(targets, box.magic), fill(0)
        summed = count * size - line.prefix[count] + own * count
        for side in range(4):
            number, before = _before(line, team, edges[side])
            before -= own * number
            # Each voter looks upwards: straight to half way round, and from there across the seam.
            near += number if side == 1 else count - number if side == 3 else fill(0)
            summed += (
                0 - before if side == 0 else before * 2 - number * size if side == 2 else fill(0)
            )
        real = lane_numbers() + at < count
        close += total(where(real, near, 0))
        distance += where(real, as_floats(summed) * box.unit, 0.0)
    # Of a pair that is within the radius, each voter has counted the other; of any other, one has.
    return close - count - count * (count - 1) // 2 if radius > 0 else 0, sum_of(distance)


def radii_for_pairs(radius: float) -> np.ndarray:
    """Return the radii to `prepare` for `sum_pairs`, with edges at `radius`, 0 and half way."""
    return np.array([[radius, 0.0], [0.0, 0.0], [np.inf, 0.0]])


def pairs(crowd: np.ndarray, count: int, box: Box, radius: float) -> tuple[int, float]:
    """Return (the number of pairs closer than `radius`, the summed distance of all pairs).

    Pairs are unordered, and of distinct voters. Both results come from counts and prefix sums up to
    four edges, as in `query`, so the pairs are never listed.

    Args:
        crowd: float64 (1, padded N), padded with NaN.
        count: N, the number of voters.
        box: The space, from `box_of`.
        radius: The distance below which a pair is close.
    """
    line = allocate(count)
    prepare(line, crowd, box, radii_for_pairs(radius))
    found: tuple[int, float] = sum_pairs(line, box, radius)
    return found
