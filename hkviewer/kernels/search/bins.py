"""Voters in 1D, sorted into bins and given prefix sums: what the search in `line` works on."""

from typing import Any, NamedTuple

import numpy as np

from hkviewer.kernels.geometry import Box, bin_of, extent, fixed, padded, span
from hkviewer.kernels.jit import helper, inline, kernel
from hkviewer.kernels.parallel import run_parallel
from hkviewer.kernels.simd import LANES, fill, highest, load, lowest, total

CROWDED = 128
"""Voters in a bin, or near an edge, from which it is worth asking for a better way."""
COUNT_BIT = 52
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
    """int64 (N + 1,): running totals of x in fixed point, from 0."""
    start: np.ndarray
    """uint32 (bins + 2,): the first sorted place of each bin, padded with N."""
    cursors: np.ndarray
    """uint32 (parts, bins): scratch for the counting sort, with a row for each thread."""
    frame: np.ndarray
    """float64 (4,): least x, greatest x, bins per unit length, and 1 if fully sorted."""


def allocate(count: int, parts: int = 1) -> Line:
    """Return a workspace for `count` voters, whom `parts` threads may sort.

    A big crowd gets wider bins, so that their counts stay in the processor's cache.
    """
    bins = count // (2 if count < 30_000 else 4 if count < 200_000 else 8) + 1
    return Line(
        np.empty((2, padded(count))),
        np.empty(count, np.uint32),
        np.empty(padded(count)),
        np.empty(count, np.int64),
        np.zeros(count + 1, np.int64),
        np.empty(bins + 2, np.uint32),
        np.empty((parts, bins), np.uint32),
        np.empty(4),
    )


@inline
def edges_of(radius: float, box: Box) -> tuple[float, float, float, float]:
    """Return bounds on y − x: a window of `radius`, then its parts across the seam of `box`."""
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
def rim(start: Any, frame: Any, low: float, high: float, slack: float) -> tuple[Any, Any]:
    """Return a range of sorted places that holds everyone from `low` − `slack` to `high` + `slack`.

    `start` and `frame` are those of the `Line`.
    """
    bins = len(start) - 2
    if high + slack < frame[0]:
        return 0, 0
    if low - slack > frame[1]:
        return np.int64(start[bins]), np.int64(start[bins])
    first = bin_of(low - slack, frame[0], frame[2], bins)
    last = bin_of(high + slack, frame[0], frame[2], bins)
    return np.int64(start[first]), np.int64(start[last + 1])


@helper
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


@inline
def _frame(crowd: Any, frame: Any, bins: int) -> None:
    """Lay equal bins over the voters."""
    lows, highs = extent(crowd, 0)
    low, high = lowest(lows), highest(highs)
    frame[0], frame[1], frame[3] = low, high, 0.0
    frame[2] = min(bins / max(high - low, 1e-300), 1e300)


@inline
def _count(line: Line, crowd: Any, part: int, parts: int) -> None:
    """Put the bin of each of a part of the voters in `rank`, and count them in `cursors`."""
    rank, cursors, low, scale = line.rank, line.cursors, line.frame[0], line.frame[2]
    (begin, end), bins = span(len(rank), part, parts), cursors.shape[1]
    for i in range(np.uint64(begin), np.uint64(end)):
        rank[i] = bin_of(crowd[0, i], low, scale, bins)
    for b in range(bins):
        cursors[np.uint64(part), b] = 0
    for i in range(np.uint64(begin), np.uint64(end)):
        cursors[np.uint64(part), rank[i]] += 1


@inline
def _share_out(line: Line, parts: int) -> bool:
    """Turn the counts into each part's first place in each bin. Return whether a bin is crowded."""
    start, cursors, bins = line.start, line.cursors, line.cursors.shape[1]
    fullest = running = 0
    for b in range(bins):
        start[b] = first = running
        for part in range(parts):
            cursors[part, b], running = running, running + cursors[part, b]
        fullest = max(fullest, running - first)
    start[bins] = start[bins + 1] = running
    return fullest > CROWDED


@inline
def _place(line: Line, crowd: Any, part: int, parts: int) -> None:
    """Move a part of the voters into their bins, and put their places in `rank`."""
    rank, x, cursors = line.rank, line.x, line.cursors
    begin, end = span(len(rank), part, parts)
    for i in range(np.uint64(begin), np.uint64(end)):
        b = rank[i]
        place = cursors[np.uint64(part), b]
        cursors[np.uint64(part), b], rank[i], x[place] = place + 1, place, crowd[0, i]


@kernel
def _sort_if_dear(line: Line, box: Box, radii: Any) -> None:
    """Sort the voters fully, if looking at those near the edges singly would cost more.

    `line` has its voters in their bins. `box` and `radii` are as in `prepare`. Nothing is returned.
    """
    rank, x, start, frame = line.rank, line.x, line.start, line.frame
    count, most = len(rank), 0
    for search in range(len(radii)):
        edges, work = edges_of(radii[search, 0], box), 0
        for at in range(0, count - LANES + 1, LANES):
            low, high = lowest(load(x, at)), highest(load(x, at))
            for edge in edges:
                first, last = rim(start, frame, low + edge, high + edge, box.unit / 256)
                work += last - first
        most = max(most, work)
    if most > _SORT_COST * count:
        _sort_fully(x, rank)
        frame[3] = 1.0


@inline
def _accumulate(line: Line, box: Box, part: int, parts: int) -> None:
    """Fill in a part of the prefix sums, the packed values and the padding."""
    x, packed, prefix = line.x, line.packed, line.prefix
    (begin, end), earlier = span(len(packed), part, parts), fill(0)
    for at in range(0, begin, LANES):
        earlier += fixed(load(x, at), box.magic)
    for i in range(len(packed), 0 if part else len(x)):
        x[i] = x[len(packed) - 1]
    running = total(earlier)
    for i in range(np.uint64(begin), np.uint64(end)):
        packed[i] = fixed(x[i], box.magic) + (1 << COUNT_BIT)
    for i in range(np.uint64(begin), np.uint64(end)):
        running += packed[i] - (1 << COUNT_BIT)
        prefix[i + np.uint64(1)] = running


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
    part, parts = np.int64(0), np.int64(1)
    _frame(crowd, line.frame, line.cursors.shape[1])
    _count(line, crowd, part, parts)
    crowded = _share_out(line, parts)
    _place(line, crowd, part, parts)
    if crowded:
        _sort_if_dear(line, box, radii)
    _accumulate(line, box, part, parts)


_FRAME, _COUNT, _SHARE_OUT, _PLACE, _ACCUMULATE = range(5)


@kernel
def _stage(line: Line, crowd: Any, box: Box, stage: int, part: int, parts: int) -> bool:
    """Do a `part`, out of `parts`, of one `stage` of `prepare`. Return whether a bin is crowded.

    `line`, `crowd` and `box` are as in `prepare`. Only the sharing out finds crowded bins.
    """
    if stage == _FRAME:
        _frame(crowd, line.frame, line.cursors.shape[1])
    elif stage == _COUNT:
        _count(line, crowd, part, parts)
    elif stage == _SHARE_OUT:
        return _share_out(line, parts)
    elif stage == _PLACE:
        _place(line, crowd, part, parts)
    else:
        _accumulate(line, box, part, parts)
    return False


def prepare_in_parallel(line: Line, crowd: np.ndarray, box: Box, radii: np.ndarray) -> None:
    """Do as `prepare` does with `line`, `crowd`, `box` and `radii`, on the line's threads."""
    given, parts = (line, crowd, box), len(line.cursors)
    _stage(*given, _FRAME, 0, 1)
    run_parallel(_stage, parts, *given, _COUNT)
    crowded = _stage(*given, _SHARE_OUT, 0, parts)
    run_parallel(_stage, parts, *given, _PLACE)
    if crowded:
        _sort_if_dear(line, box, radii)
    run_parallel(_stage, parts, *given, _ACCUMULATE)
