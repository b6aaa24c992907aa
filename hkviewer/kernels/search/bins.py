"""Voters in 1D, sorted into bins and given prefix sums: what the search in `line` works on.

A counting sort puts the voters into equal bins, in no order within a bin. A voter's "place" is its
index after that sort. Several threads can share the sort, each with its own part of the voters.

An "edge" is a bound on y − x, such as the radius R, for a voter x and its neighbour y. Its "rim" is
the voters so near to it that they must be compared one by one. The "seam" is where a periodic space
wraps. Sums are in fixed point (see `geometry`), and the N voters are padded to a multiple of 16,
the lanes of a SIMD vector.
"""

from typing import Any, NamedTuple

import numpy as np

from hkviewer.kernels.geometry import Box, bin_of, extent, fixed, padded, span
from hkviewer.kernels.jit import helper, inline, kernel
from hkviewer.kernels.parallel import run_parallel
from hkviewer.kernels.simd import LANES, fill, highest, load, lowest, total

CROWDED = 128
"""With more voters than this in a bin, a full sort may pay. So may bisection, in a rim."""
COUNT_BIT = 52
"""In `Line.packed`, the bits from this one up hold a count, and those below it a position."""
_SORT_COST = 48
"""A full sort costs about as much as comparing each voter with this many others."""

# The entries of Line.frame.
LEAST = 0  # The least x.
GREATEST = 1  # The greatest x.
SCALE = 2  # Bins per unit length.
SORTED = 3  # 1 if the voters are fully sorted, and 0 if they are only in their bins.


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
    """float64 (4,): how the bins lie, in the entries named above."""


def allocate(count: int, parts: int = 1) -> Line:
    """Return a workspace for `count` voters, whom `parts` threads may sort.

    A big crowd gets wider bins, so that their counts stay in the processor's cache.
    """
    if count < 30_000:
        voters_per_bin = 2
    elif count < 200_000:
        voters_per_bin = 4
    else:
        voters_per_bin = 8
    bins = count // voters_per_bin + 1
    return Line(
        sums=np.empty((2, padded(count))),
        rank=np.empty(count, np.uint32),
        x=np.empty(padded(count)),
        packed=np.empty(count, np.int64),
        prefix=np.zeros(count + 1, np.int64),
        start=np.empty(bins + 2, np.uint32),
        cursors=np.empty((parts, bins), np.uint32),
        frame=np.empty(4),
    )


@inline
def edges_of(radius: float, box: Box) -> tuple[float, float, float, float]:
    """Return the four bounds on y − x that say whether y is within `radius` of x in `box`.

    They are (below, above, seam_below, seam_above). y is a neighbour directly if
    below ≤ y − x < above. It is one across the seam of a periodic space if y − x < seam_below, or
    if y − x ≥ seam_above. Every test has the form y − x < edge, so `nextafter` turns a ≤ into a <.
    """
    size, half = box.size[0], box.half[0]
    if radius > half:  # Everyone is a neighbour, directly or across the seam.
        past_half = np.nextafter(half, np.inf)
        return -half, past_half, -half, past_half

    below = np.nextafter(-radius, np.inf)
    if not box.periodic:
        return below, radius, -np.inf, np.inf

    seam_below = radius - size
    if seam_below + size < radius:  # The subtraction has rounded down.
        seam_below = np.nextafter(seam_below, np.inf)
    return below, radius, seam_below, np.nextafter(-seam_below, np.inf)


@inline
def rounding_slack(box: Box) -> float:
    """Return a length by which a range in `box` is widened, so that rounding loses no voter."""
    return box.unit / 256  # At least 16 times the spacing of floats anywhere in the space.


@inline
def rim(
    start: np.ndarray, frame: np.ndarray, low: float, high: float, slack: float
) -> tuple[Any, Any]:
    """Return a range of sorted places that holds everyone from `low` − `slack` to `high` + `slack`.

    `start` and `frame` are those of the `Line`. The range consists of whole bins.
    """
    bins = len(start) - 2
    if high + slack < frame[LEAST]:
        return 0, 0
    if low - slack > frame[GREATEST]:
        return np.int64(start[bins]), np.int64(start[bins])
    first_bin = bin_of(low - slack, frame[LEAST], frame[SCALE], bins)
    last_bin = bin_of(high + slack, frame[LEAST], frame[SCALE], bins)
    return np.int64(start[first_bin]), np.int64(start[last_bin + 1])


@helper
def _sort_fully(x: np.ndarray, rank: np.ndarray) -> None:
    """Sort `x` in place by a bottom-up merge sort, and carry the new places into `rank`.

    Args:
        x: float64 (padded N,), the positions. The padding is neither read nor written.
        rank: uint32 (N,), each voter's place in `x`, both before and after.
    """
    count = len(rank)
    keys = x
    merged_keys = np.empty(count)
    old_places = np.empty(count, np.uint32)  # Where each key stood before the sort.
    merged_places = np.empty(count, np.uint32)
    for i in range(count):
        old_places[i] = i

    width = 1
    while width < count:
        for begin in range(0, count, 2 * width):
            middle = min(begin + width, count)
            end = min(begin + 2 * width, count)
            left, right = begin, middle
            for out in range(begin, end):
                take_right = left == middle or (right < end and keys[right] < keys[left])
                taken = right if take_right else left
                merged_keys[out] = keys[taken]
                merged_places[out] = old_places[taken]
                # Advance the side that was taken, without a branch.
                left = left + 1 - take_right
                right = right + take_right
        keys, merged_keys = merged_keys, keys
        old_places, merged_places = merged_places, old_places
        width *= 2

    new_places = merged_places  # Its memory is free now.
    for i in range(count):
        x[i] = keys[i]
        new_places[old_places[i]] = i
    for i in range(count):
        rank[i] = new_places[rank[i]]


@inline
def _fit_frame(crowd: np.ndarray, frame: np.ndarray, bins: int) -> None:
    """Lay equal bins from the least voter to the greatest."""
    lows, highs = extent(crowd, axis=0)
    low, high = lowest(lows), highest(highs)
    frame[LEAST] = low
    frame[GREATEST] = high
    frame[SORTED] = 0.0
    frame[SCALE] = min(bins / max(high - low, 1e-300), 1e300)  # Finite even if all coincide.


@inline
def _count_into_bins(line: Line, crowd: np.ndarray, part: int, parts: int) -> None:
    """For a part of the voters, put each one's bin in `rank`, and count the bins in `cursors`."""
    rank = line.rank
    cursors = line.cursors
    low = line.frame[LEAST]
    scale = line.frame[SCALE]
    bins = cursors.shape[1]
    begin, end = span(len(rank), part, parts)
    for i in range(np.uint64(begin), np.uint64(end)):
        rank[i] = bin_of(crowd[0, i], low, scale, bins)
    for bin_index in range(bins):
        cursors[np.uint64(part), bin_index] = 0
    for i in range(np.uint64(begin), np.uint64(end)):
        cursors[np.uint64(part), rank[i]] += 1


@inline
def _share_out(line: Line, parts: int) -> bool:
    """Turn the counts into each part's first place in each bin. Return whether a bin is crowded."""
    start = line.start
    cursors = line.cursors
    bins = cursors.shape[1]
    fullest = 0
    next_place = 0
    for bin_index in range(bins):
        first_place = next_place
        start[bin_index] = first_place
        for part in range(parts):
            voters = cursors[part, bin_index]
            cursors[part, bin_index] = next_place
            next_place += voters
        fullest = max(fullest, next_place - first_place)
    start[bins] = next_place
    start[bins + 1] = next_place
    return fullest > CROWDED


@inline
def _move_into_bins(line: Line, crowd: np.ndarray, part: int, parts: int) -> None:
    """Move a part of the voters into their bins, and put their places in `rank`."""
    rank = line.rank
    x = line.x
    cursors = line.cursors
    begin, end = span(len(rank), part, parts)
    for i in range(np.uint64(begin), np.uint64(end)):
        position = crowd[0, i]
        bin_index = rank[i]
        place = cursors[np.uint64(part), bin_index]
        cursors[np.uint64(part), bin_index] = place + 1
        rank[i] = place
        x[place] = position


@kernel
def _sort_if_cheaper(line: Line, box: Box, radii: np.ndarray) -> None:
    """Sort the voters fully, if comparing those near the edges one by one would cost more.

    `line` has its voters in their bins. `box` and `radii` are as in `prepare`.
    """
    rank = line.rank
    x = line.x
    start = line.start
    frame = line.frame
    count = len(rank)

    most_comparisons = 0
    for search in range(len(radii)):
        edges = edges_of(radii[search, 0], box)
        comparisons = 0
        for at in range(0, count - LANES + 1, LANES):
            low, high = lowest(load(x, at)), highest(load(x, at))
            for edge in edges:
                first, last = rim(start, frame, low + edge, high + edge, rounding_slack(box))
                comparisons += last - first
        most_comparisons = max(most_comparisons, comparisons)

    if most_comparisons > _SORT_COST * count:
        _sort_fully(x, rank)
        frame[SORTED] = 1.0


@inline
def _accumulate(line: Line, box: Box, part: int, parts: int) -> None:
    """Fill in a part of the prefix sums and of the packed values. Part 0 also pads `x`."""
    x = line.x
    packed = line.packed
    prefix = line.prefix
    count = len(packed)
    begin, end = span(count, part, parts)

    # Each part sums the voters before it by itself, so it need not wait for the other parts.
    earlier = fill(0)
    for at in range(0, begin, LANES):
        earlier += fixed(load(x, at), box.magic)

    if part == 0:
        for i in range(count, len(x)):
            x[i] = x[count - 1]

    running = total(earlier)
    for i in range(np.uint64(begin), np.uint64(end)):
        packed[i] = fixed(x[i], box.magic) + (1 << COUNT_BIT)
    for i in range(np.uint64(begin), np.uint64(end)):
        running += packed[i] - (1 << COUNT_BIT)
        prefix[i + np.uint64(1)] = running


@kernel
def prepare(line: Line, crowd: np.ndarray, box: Box, radii: np.ndarray) -> None:
    """Sort the voters into bins and take their prefix sums, ready for `query`.

    Args:
        line: The workspace, of which all but `sums` is filled. `Line` gives its arrays.
        crowd: float64 (1, padded N), padded with NaN.
        box: The space, from `box_of`.
        radii: float64 (searches, 2): each R that `query` will be given, and its squared limit.
            They decide whether a full sort pays.
    """
    part, parts = np.int64(0), np.int64(1)
    _fit_frame(crowd, line.frame, line.cursors.shape[1])
    _count_into_bins(line, crowd, part, parts)
    crowded = _share_out(line, parts)
    _move_into_bins(line, crowd, part, parts)
    if crowded:
        _sort_if_cheaper(line, box, radii)
    _accumulate(line, box, part, parts)


# The stages of `prepare`, between which threads must wait for each other.
_FIT_FRAME, _COUNT, _SHARE_OUT, _PLACE, _ACCUMULATE = range(5)


@kernel
def _run_stage(line: Line, crowd: np.ndarray, box: Box, stage: int, part: int, parts: int) -> bool:
    """Do a `part`, out of `parts`, of one `stage` of `prepare`.

    `line`, `crowd` and `box` are as in `prepare`. The stage _SHARE_OUT returns whether a bin is
    crowded, and the others return False.
    """
    crowded = False
    if stage == _FIT_FRAME:
        _fit_frame(crowd, line.frame, line.cursors.shape[1])
    elif stage == _COUNT:
        _count_into_bins(line, crowd, part, parts)
    elif stage == _SHARE_OUT:
        crowded = _share_out(line, parts)
    elif stage == _PLACE:
        _move_into_bins(line, crowd, part, parts)
    else:
        _accumulate(line, box, part, parts)
    return crowded


def prepare_in_parallel(line: Line, crowd: np.ndarray, box: Box, radii: np.ndarray) -> None:
    """Do as `prepare` does with `line`, `crowd`, `box` and `radii`, on several threads.

    Their number is the one that the line was allocated for.
    """
    parts = len(line.cursors)
    _run_stage(line, crowd, box, _FIT_FRAME, part=0, parts=1)
    run_parallel(_run_stage, parts, line, crowd, box, _COUNT)
    crowded = _run_stage(line, crowd, box, _SHARE_OUT, part=0, parts=parts)
    run_parallel(_run_stage, parts, line, crowd, box, _PLACE)
    if crowded:
        _sort_if_cheaper(line, box, radii)
    run_parallel(_run_stage, parts, line, crowd, box, _ACCUMULATE)
