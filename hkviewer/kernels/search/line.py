"""Σ (y − x) over |y − x| < R for every voter x in 1D: a counting sort, then prefix sums.

The sum over a window is a difference of sums over "all y with y − x < c". Sixteen neighbouring
voters take each such sum together: one prefix sum covers whatever lies before the edge for all of
them, and only the few voters near the edge are looked at singly. If crowded bins make those too
many, the voters are sorted fully first, so no input takes more than N log N.
"""

from typing import Any, NamedTuple

import numpy as np

from hkviewer.kernels.geometry import Box, bin_of, extent, fixed, padded, span
from hkviewer.kernels.jit import inline, kernel
from hkviewer.kernels.simd import (
    LANES,
    as_floats,
    bits,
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

_CROWDED = 128
"""Voters in a bin, or near an edge, from which it is worth asking for a better way."""
_COUNT_BIT, _MOST_PACKED = 52, 2048
"""So many packed values can be added before the sum would run into the count."""
_SORT_COST = 48
"""Sorting costs about as much as looking at this many voters singly, for each voter."""


class Line(NamedTuple):
    """The workspace of the search in 1D. Get one from `allocate`."""

    sums: np.ndarray
    """float64 (1 or 2, padded N): the result, in sorted order. Its padding means nothing."""
    rank: np.ndarray
    """uint32 (N,): where each voter stands in that order."""
    x: np.ndarray
    """float64 (padded N,): the positions in that order, padded with copies of the last."""
    packed: np.ndarray
    """int64 (N,): each x in fixed point, with a count of 1 above it: one addition tallies both."""
    prefix: np.ndarray
    """int64 (N + 1,): running totals of bits(x + box.magic), from 0. They may wrap."""
    start: np.ndarray
    """uint32 (bins + 2,): the first sorted place of each bin, padded with N."""
    frame: np.ndarray
    """float64 (4,): least x, greatest x, bins per unit length, and 1 if fully sorted."""


def allocate(count: int) -> Line:
    """Return a workspace for `count` voters.

    A big crowd gets wider bins, so that their counts stay in the processor's cache.
    """
    return Line(
        np.empty((2, padded(count))),
        np.empty(count, np.uint32),
        np.empty(padded(count)),
        np.empty(count, np.int64),
        np.zeros(count + 1, np.int64),
        np.empty(count // (2 if count < 200_000 else 8) + 3, np.uint32),
        np.empty(4),
    )


@inline
def _edges(radius: float, box: Box) -> tuple[float, float, float, float]:
    """Bounds c on y − x: the window's two ends, then those of its parts across the seam."""
    size, half = box.size[0], box.half[0]
    if radius > half:
        return -half, np.nextafter(half, np.inf), -half, np.nextafter(half, np.inf)
    below = np.nextafter(-radius, np.inf)
    if not box.periodic:
        return below, radius, -np.inf, np.inf
    across = radius - size
    if across + size < radius:
        across = np.nextafter(across, np.inf)
    return below, radius, across, np.nextafter(-across, np.inf)


@inline
def _rim(start: Any, frame: Any, low: float, high: float, slack: float) -> tuple[Any, Any]:
    """A range of sorted places that holds everyone from `low` to `high`."""
    bins = len(start) - 2
    if high + slack < frame[0]:
        return 0, 0
    if low - slack > frame[1]:
        return np.int64(start[bins]), np.int64(start[bins])
    first = bin_of(low - slack, frame[0], frame[2], bins)
    last = bin_of(high + slack, frame[0], frame[2], bins)
    return np.int64(start[first]), np.int64(start[last + 1])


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


@kernel
def _sort_fully(x: np.ndarray, rank: np.ndarray) -> None:
    """Sort `x` in place by a bottom-up merge sort, and carry the new places into `rank`.

    Nothing is returned.

    Args:
        x: float64 (padded N,), the positions. The padding is neither read nor written.
        rank: uint32 (N,), each voter's place in `x`, both before and after.
    """
    count = len(rank)
    keys, other_keys = x, np.empty(count)
    places, other_places = np.empty(count, np.uint32), np.empty(count, np.uint32)
    for i in range(count):
        places[i] = i
    width = 1
    while width < count:
        for left in range(0, count, 2 * width):
            middle, end = min(left + width, count), min(left + 2 * width, count)
            a, b = left, middle
            for out in range(left, end):
                second = a == middle or (b < end and keys[b] < keys[a])
                taken = b if second else a
                other_keys[out], other_places[out] = keys[taken], places[taken]
                a, b = a + 1 - second, b + second
        keys, other_keys, places, other_places = other_keys, keys, other_places, places
        width *= 2
    for i in range(count):
        x[i] = keys[i]
        other_places[places[i]] = i
    for i in range(count):
        rank[i] = other_places[rank[i]]


@kernel
def _sort_into_bins(line: Line, crowd: np.ndarray) -> bool:
    """Put the voters into equal bins by a counting sort. Return whether any bin is crowded.

    Args:
        line: The workspace, whose `rank`, `x`, `start` and `frame` are filled.
        crowd: float64 (1, padded N), padded with NaN.
    """
    _, rank, x, _, _, start, frame = line
    count, bins = len(rank), len(start) - 2
    lows, highs = extent(crowd, 0)
    low, high = lowest(lows), highest(highs)
    scale = bins / max(high - low, 1e-300)
    frame[0], frame[1], frame[2], frame[3] = low, high, min(scale, 1e300), 0.0
    scale = frame[2]
    for i in range(count):
        rank[i] = bin_of(crowd[0, i], low, scale, bins)
    for b in range(len(start)):
        start[b] = 0
    for i in range(count):
        start[rank[i] + 2] += 1
    fullest = running = 0
    for b in range(len(start)):
        fullest = max(fullest, start[b])
        running += start[b]
        start[b] = running
    for i in range(count):
        b = rank[i] + 1
        place = start[b]
        start[b], rank[i], x[place] = place + 1, place, crowd[0, i]
    for i in range(count, len(x)):
        x[i] = x[count - 1]
    return fullest > _CROWDED


@kernel
def _sort_if_dear(line: Line, box: Box, edges: Any) -> None:
    """Sort the voters fully, if looking at those near some edges singly would cost more.

    Nothing is returned.

    Args:
        line: The workspace, after `_sort_into_bins`. `Line` gives its arrays.
        box: The space, from `box_of`.
        edges: A tuple of four bounds on y − x.
    """
    _, rank, x, _, _, start, frame = line
    count, work = len(rank), 0
    for at in range(0, 0 if frame[3] else count, LANES):
        low, high = lowest(load(x, at)), highest(load(x, at))
        for edge in edges:
            first, last = _rim(start, frame, low + edge, high + edge, box.unit / 256)
            work += last - first
    if work > _SORT_COST * count:
        _sort_fully(x, rank)
        frame[3] = 1.0
        for i in range(count, len(x)):
            x[i] = x[count - 1]


@inline
def _accumulate(x: Any, packed: Any, prefix: Any, box: Box) -> None:
    """Fill in the prefix sums and the packed values, once the order is settled."""
    count = len(packed)
    running = 0
    for i in range(count):
        running += bits(x[i] + box.magic)
        prefix[i + 1] = running
    for i in range(count):
        packed[i] = fixed(x[i], box.magic) + (1 << _COUNT_BIT)


@kernel
def prepare(line: Line, crowd: np.ndarray, box: Box, radii: np.ndarray) -> None:
    """Sort the voters into bins and take their prefix sums, ready for `query`. Return nothing.

    Args:
        line: The workspace, of which all but `sums` is filled. `Line` gives its arrays.
        crowd: float64 (1, padded N), padded with NaN.
        box: The space, from `box_of`.
        radii: float64 (searches, 2): each R that `query` will be given, and its squared limit.
            They bear on whether a full sort pays.
    """
    if _sort_into_bins(line, crowd):
        for search in range(len(radii)):
            _sort_if_dear(line, box, _edges(radii[search, 0], box))
    _accumulate(line.x, line.packed, line.prefix, box)


@inline
def _before(
    x: Any, packed: Any, prefix: Any, start: Any, frame: Any, box: Box, at: int, edge: float
) -> Any:
    """For 16 voters: how many y have y − x < edge, and the fixed-point sum of those y − x."""
    targets = load(x, at)
    low, high = lowest(targets), highest(targets)
    first, last = _rim(start, frame, low + edge, high + edge, box.unit / 256)
    if last - first > _CROWDED and frame[3]:
        first = _bisect(x, first, last, low, edge)
        last = _bisect(x, first, last, high, edge)
    number, summed = fill(first), fill(prefix[first])
    while first < last:
        tally, end = fill(0), min(last, first + _MOST_PACKED)
        for j in range(np.uint64(first), np.uint64(end)):
            tally = where(x[j] - targets < edge, tally + packed[j], tally)
        counted, first = tally >> _COUNT_BIT, end
        number += counted
        summed += (tally & ((1 << _COUNT_BIT) - 1)) + counted * bits(box.magic)
    return number, summed - bits(targets + box.magic) * number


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
    sums, rank, x, packed, prefix, start, frame = line
    count, edges, size = len(rank), _edges(radius, box), fixed(box.size[0], box.magic)
    begin, end = span(count, part, parts)
    for at in range(begin, end, LANES):
        result = fill(prefix[count] - count * size) - bits(load(x, at) + box.magic) * count
        near = fill(count)
        for side in range(4):
            number, summed = _before(x, packed, prefix, start, frame, box, at, edges[side])
            near = near + number if side == 1 or side == 2 else near - number
            summed += number * (size if side == 2 else -size if side == 3 else 0)
            result = result + summed if side == 1 or side == 2 else result - summed
        store(sums, at, as_floats(result) * (box.unit if radius > 0 else 0.0))
        if len(sums) > 1:
            store(sums, sums.shape[1] + at, as_floats(near) * (1.0 if radius > 0 else 0.0))


@kernel
def pairs(line: Line, crowd: np.ndarray, box: Box, radius: float) -> tuple[int, float]:
    """Return (the number of pairs closer than `radius`, the summed distance of all pairs).

    Pairs are unordered, and of distinct voters. Both results come from counts and prefix sums up to
    four edges, as in `query`, so the pairs are never listed.

    Args:
        line: A workspace from `allocate`, which is overwritten. It needs no `prepare`.
        crowd: float64 (1, padded N), padded with NaN.
        box: The space, from `box_of`.
        radius: The distance below which a pair is close.
    """
    _, rank, x, packed, prefix, start, frame = line
    count, size, (_, within, _, across) = (
        len(rank),
        fixed(box.size[0], box.magic),
        _edges(radius, box),
    )
    edges = (0.0, within, np.nextafter(box.half[0], np.inf), across)
    if _sort_into_bins(line, crowd):
        _sort_if_dear(line, box, edges)
    _accumulate(x, packed, prefix, box)
    close, distance = 0, fill(0.0)
    for at in range(0, count, LANES):
        near, summed = fill(0), fill(prefix[count]) - bits(load(x, at) + box.magic) * count
        summed = count * size - summed
        for side in range(4):
            number, before = _before(x, packed, prefix, start, frame, box, at, edges[side])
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
