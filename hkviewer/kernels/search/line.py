"""Σ (y − x) over |y − x| < R for every voter x in 1D: a counting sort, then prefix sums.

The sum over a window is a difference of sums over "all y with y − x < edge". A team of 16
neighbouring voters takes each such sum together. One prefix sum covers whatever lies before the
edge for all of them, and only the few voters near the edge, the rim, are compared one by one. If
crowded bins make those too many, the voters are sorted fully first, so no input takes more than
N log N.

A team is held in one SIMD "vector", with a voter in each lane. The "seam" is where a periodic space
wraps. Positions are summed in fixed point, as integers (see `geometry`).
"""

from typing import Any, NamedTuple

import numpy as np

from hkviewer.kernels.geometry import Box, fixed, span
from hkviewer.kernels.jit import inline, kernel
from hkviewer.kernels.search.bins import (
    COUNT_BIT,
    CROWDED,
    GREATEST,
    LEAST,
    SORTED,
    Line,
    allocate,
    edges_of,
    prepare,
    rim,
    rounding_slack,
)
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
"""How many packed values can be added before the sum of positions would run into the count."""

# The edges that `sum_pairs` looks at, as indices.
_AT_VOTER, _AT_RADIUS, _HALF_WAY, _ACROSS_SEAM = range(4)


class _Team(NamedTuple):
    """Sixteen voters who follow each other in the sorted order."""

    positions: Any
    """Their 16 positions, as a vector."""
    low: float
    """The least of the positions."""
    high: float
    """The greatest of them."""
    slack: float
    """The length by which their rims are widened, so that rounding loses no voter."""


@inline
def _team_at(x: np.ndarray, at: int, slack: float) -> _Team:
    positions = load(x, at)
    return _Team(positions, lowest(positions), highest(positions), slack)


@inline
def _bisect(x: np.ndarray, first: int, last: int, target: float, edge: float) -> int:
    """Return the first place from `first` on with x − `target` ≥ `edge`, or else `last`."""
    while first < last:
        middle = (first + last) // 2
        if x[middle] - target < edge:
            first = middle + 1
        else:
            last = middle
    return first


@inline
def _before(line: Line, team: _Team, edge: float) -> tuple[Any, Any]:
    """For each x of the team, count the voters y with y − x < `edge`, and sum their positions.

    Both results are vectors of integers, and the sums are in fixed point.
    """
    x = line.x
    packed = line.packed
    first, last = rim(line.start, line.frame, team.low + edge, team.high + edge, team.slack)
    if last - first > CROWDED and line.frame[SORTED]:
        first = _bisect(x, first, last, team.low, edge)
        last = _bisect(x, first, last, team.high, edge)

    # Round the rim's length up to a multiple of 8. A wider rim gives the same sums, and a loop
    # whose length the processor can predict is quicker.
    length = (last - first + 7) & -8
    last = min(first + length, len(packed))
    first = max(last - length, 0)

    number = fill(first)
    summed = fill(line.prefix[np.uint64(first)])
    while first < last:
        end = min(last, first + _MOST_PACKED)
        tally = fill(0)
        for j in range(np.uint64(first), np.uint64(end)):
            tally = where(x[j] - team.positions < edge, tally + packed[j], tally)
        number += tally >> COUNT_BIT
        summed += tally & ((1 << COUNT_BIT) - 1)
        first = end
    return number, summed


@kernel
def query(
    line: Line,
    crowd: np.ndarray,
    box: Box,
    radius: float,
    limit: float,
    stop: np.ndarray,
    part: int,
    parts: int,
) -> None:
    """Fill a part of `line.sums` with each voter's Σ (y − x), in sorted order.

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
    sums = line.sums
    count = len(line.rank)
    size = fixed(box.size[0], box.magic)
    below, above, seam_below, seam_above = edges_of(radius, box)
    begin, end = span(count, part, parts)
    # With a radius of 0 nobody is a neighbour, but the edges cross. These factors clear the result.
    unit = box.unit if radius > 0 else 0.0
    count_factor = 1.0 if radius > 0 else 0.0
    least, greatest = line.frame[LEAST], line.frame[GREATEST]
    slack = rounding_slack(box)

    for at in range(begin, end, LANES):
        team = _team_at(line.x, at, slack)
        neighbours, summed = _before(line, team, above)
        number, before = _before(line, team, below)
        neighbours -= number
        summed -= before

        if team.high + seam_below + slack >= least:
            # The voters before this edge are neighbours at y + size.
            number, before = _before(line, team, seam_below)
            neighbours += number
            summed = summed + before + number * size
        if team.low + seam_above - slack <= greatest:
            # The voters from this edge on are neighbours at y − size.
            number, before = _before(line, team, seam_above)
            neighbours += count - number
            summed += line.prefix[count] - before - (count - number) * size

        # Σ (y − x) is Σ y, less x for each neighbour.
        pull = summed - fixed(team.positions, box.magic) * neighbours
        store(sums, at, as_floats(pull) * unit)
        if len(sums) > 1:  # The caller wants the number of neighbours too.
            store(sums, sums.shape[1] + at, as_floats(neighbours) * count_factor)


@kernel
def sum_pairs(line: Line, box: Box, radius: float) -> tuple[int, float]:
    """Return (the number of pairs closer than `radius`, the summed distance of all pairs).

    `line` has been prepared in `box`. Each voter x sums its distances to the voters y above it:
    y − x up to half way round a periodic space, and size − (y − x) from there on.
    """
    count = len(line.rank)
    size = fixed(box.size[0], box.magic)
    _, above, _, seam_above = edges_of(radius, box)
    edges = (0.0, above, np.nextafter(box.half[0], np.inf), seam_above)

    counted = 0
    distance = fill(0.0)
    for at in range(0, count, LANES):
        team = _team_at(line.x, at, rounding_slack(box))
        x = fixed(team.positions, box.magic)
        near = fill(0)
        # Start from Σ (size − (y − x)) over everyone, and correct it up to two of the edges.
        summed = count * size - line.prefix[count] + x * count
        for edge in range(4):
            number, offsets = _before(line, team, edges[edge])
            offsets -= x * number  # Now it is Σ (y − x).
            if edge == _AT_VOTER:
                summed -= offsets
            elif edge == _AT_RADIUS:
                near += number
            elif edge == _HALF_WAY:
                summed += offsets * 2 - number * size
            elif edge == _ACROSS_SEAM:
                near += count - number
        is_voter = lane_numbers() + at < count
        counted += total(where(is_voter, near, 0))
        distance += where(is_voter, as_floats(summed) * box.unit, 0.0)

    # Each voter has counted itself. Of a pair within the radius, each voter has counted the other,
    # and of any other pair, only the higher one has.
    all_pairs = count * (count - 1) // 2
    close = counted - count - all_pairs if radius > 0 else 0
    return close, sum_of(distance)


def radii_for_pairs(radius: float) -> np.ndarray:
    """Return the radii to `prepare` for `sum_pairs`, with edges at `radius`, 0 and half way."""
    # The second column, the squared limit, is unused in 1D.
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
    close_and_distance: tuple[int, float] = sum_pairs(line, box, radius)
    return close_and_distance
