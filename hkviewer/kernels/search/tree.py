"""Σ (y − x) over |y − x| < R for every voter x in any dimension, with a k-d tree.

The tree's leaves are teams of 16 voters, and 16 teams make a block. Each has a box around it. For
one team, a sieve keeps the blocks near its box, then their teams near it, then their voters near
it, always testing 16 at once. Only those voters meet the team's members one by one.
"""

from typing import Any, NamedTuple

import numpy as np

from hkviewer.kernels.geometry import FRACTION_BITS, Box, padded, shortest
from hkviewer.kernels.jit import inline, kernel
from hkviewer.kernels.simd import (
    LANES,
    as_floats,
    as_mask,
    as_word,
    bits,
    fabs,
    fill,
    first_lane,
    highest,
    load,
    lowest,
    store,
    where,
)

_BLOCK = LANES * LANES
_WORTH_MEETING = 64
"""So many voters are gathered before they meet a team."""
_CENTRE, _HALF_WIDTH, _PERIOD = 0, 1, 2
_SLACK = 2e-6
"""More than the sieve's rounding in single precision, as a share of the longest side."""


class Tree(NamedTuple):
    """The workspace of the search in three or more dimensions. Get one from `allocate`."""

    sums: np.ndarray
    """float64 (d or d + 1, padded N): the result, in the tree's order, padded with 0."""
    rank: np.ndarray
    """uint32 (N,): where each voter stands in that order."""
    order: np.ndarray
    """uint32 (N,): which voter stands at each place. The next step's sort starts from it."""
    keys: np.ndarray
    """float64 (N,): scratch for sorting."""
    points: np.ndarray
    """float64 (d, padded N): the positions in that order, padded with NaN."""
    coarse: np.ndarray
    """float32, like `points`: the same as shares of the longest side, for the sieve."""
    teams: np.ndarray
    """float32 (2, d, padded teams): each box's centre and half its width, likewise."""
    blocks: np.ndarray
    """The same for the blocks."""


def allocate(count: int, dimensions: int) -> Tree:
    """Return a workspace for `count` voters in `dimensions` dimensions."""
    teams = padded(padded(count) // LANES)
    return Tree(
        np.empty((dimensions + 1, padded(count))),
        np.empty(count, np.uint32),
        np.arange(count, dtype=np.uint32),
        np.empty(count),
        np.full((dimensions, padded(count)), np.nan),
        np.full((dimensions, padded(count)), np.nan, np.float32),
        np.full((2, dimensions, teams), np.nan, np.float32),
        np.full((2, dimensions, padded(teams // LANES)), np.nan, np.float32),
    )


@inline
def _select(keys: Any, order: Any, left: int, right: int, middle: int) -> None:
    """Hoare's selection: from `left` to `right`, no key before `middle` is above one after it."""
    while left < right:
        pivot, i, j = keys[middle], left, right
        while i <= j:
            while keys[np.uint64(i)] < pivot:
                i += 1
            while pivot < keys[np.uint64(j)]:
                j -= 1
            if i <= j:
                a, b = np.uint64(i), np.uint64(j)
                keys[a], keys[b], order[a], order[b] = keys[b], keys[a], order[b], order[a]
                i, j = i + 1, j - 1
        left, right = i if j < middle else left, j if middle < i else right


@inline
def _widest(crowd: Any, order: Any, begin: int, end: int) -> int:
    """Return the axis along which a sample of the voters from `begin` to `end` spreads most."""
    widest, width = 0, -1.0
    for axis in range(len(crowd)):
        low, high = np.inf, -np.inf
        for place in range(begin, end, (end - begin) // 32 + 1):
            x = crowd[axis, order[place]]
            low, high = min(low, x), max(high, x)
        if high - low > width:
            widest, width = axis, high - low
    return widest


@inline
def _scale(box: Box) -> float:
    """Return 1 / the longest side, rounded up to a power of two."""
    return 2.0**-FRACTION_BITS / box.unit


@inline
def _enclose(points: Any, boxes: Any, size: int, scale: float) -> None:
    """Fill `boxes` with the box around each run of `size` points, times `scale`."""
    dimensions, width = points.shape
    for axis in range(dimensions):
        for begin in range(0, width, size):
            lows, highs = fill(np.inf), fill(-np.inf)
            for at in range(begin, min(begin + size, width), LANES):
                x = load(points, axis * width + at)
                lows, highs = where(x < lows, x, lows), where(x > highs, x, highs)
            low, high = lowest(lows) * scale, highest(highs) * scale
            boxes[_CENTRE, axis, begin // size] = (low + high) / 2
            boxes[_HALF_WIDTH, axis, begin // size] = (high - low) / 2


@kernel
def prepare(tree: Tree, crowd: np.ndarray, box: Box, radii: np.ndarray) -> None:
    """Sort the voters into teams and blocks, ready for `query`. Return nothing.

    Each stretch of voters is halved along its widest axis, between whole blocks or whole teams.

    Args:
        tree: The workspace, of which all but `sums` is filled. `Tree` gives its arrays.
        crowd: float64 (d, padded N), padded with NaN.
        box: The space, from `box_of`.
        radii: float64 (searches, 2), which is unused, as the tree suits any radius.
    """
    _, rank, order, keys, points, coarse, teams, blocks = tree
    scale = _scale(box)
    ends, depth, begin = np.empty(64, np.int64), 0, 0
    ends[0] = len(rank)
    while depth >= 0:
        end = ends[depth]
        if end - begin <= LANES:
            begin, depth = end, depth - 1
            continue
        axis, unit = _widest(crowd, order, begin, end), _BLOCK if end - begin > _BLOCK else LANES
        for place in range(np.uint64(begin), np.uint64(end)):
            keys[place] = crowd[axis, order[place]]
        middle = begin + (end - begin + unit - 1) // unit // 2 * unit
        _select(keys, order, begin, end - 1, middle)
        depth += 1
        ends[depth] = middle
    for place in range(len(rank)):
        rank[order[place]] = place
        for axis in range(len(crowd)):
            points[axis, place] = crowd[axis, order[place]]
            coarse[axis, place] = points[axis, place] * scale
    _enclose(points, teams, LANES, scale)
    _enclose(points, blocks, _BLOCK, scale)


@inline
def _near(places: Any, at: int, boxes: bool, own: Any, limit: float) -> int:
    """Return, as a word, which of 16 points or `boxes` may be within the limit of the box `own`."""
    dimensions, width, squared = own.shape[1], places.shape[-1], fill(np.float32(0))
    for axis in range(dimensions):
        apart = fabs(load(places, axis * width + at) - own[_CENTRE, axis])
        around = own[_PERIOD, axis] - apart
        gap = where(around < apart, around, apart) - own[_HALF_WIDTH, axis]
        if boxes:
            gap -= load(places, (dimensions + axis) * width + at)
        gap = where(gap < 0.0, 0.0, gap)
        squared += gap * gap
    return as_word(squared < limit)


@inline
def _seams(blocks: Any, block: int, own: Any) -> int:
    """Return a bit for each axis on which the way from the box `own` to a block may wrap."""
    wraps = 0
    for axis in range(own.shape[1]):
        apart = abs(blocks[_CENTRE, axis, block] - own[_CENTRE, axis])
        furthest = apart + blocks[_HALF_WIDTH, axis, block] + own[_HALF_WIDTH, axis]
        wraps |= (2 * furthest > own[_PERIOD, axis]) << axis
    return wraps


@inline
def _meet_in_3d(points: Any, at: int, others: Any, count: int, rules: Any, totals: Any) -> None:
    """The same as `_meet`, in one pass, as three axes fit in the registers."""
    (box, limit, wraps, _), width = rules, points.shape[1]
    x, y, z = load(points, at), load(points, width + at), load(points, 2 * width + at)
    sum_x = sum_y = sum_z = number = fill(0)
    for index in range(np.uint64(count)):
        other = others[index]
        dx, dy, dz = points[0, other] - x, points[1, other] - y, points[2, other] - z
        if wraps & 1:
            dx = shortest(dx, box.size[0], box.half[0])
        if wraps & 2:
            dy = shortest(dy, box.size[1], box.half[1])
        if wraps & 4:
            dz = shortest(dz, box.size[2], box.half[2])
        near = dx * dx + dy * dy + dz * dz < limit
        number = where(near, number + box.one, number)
        sum_x = where(near, sum_x + bits(dx + box.magic), sum_x)
        sum_y = where(near, sum_y + bits(dy + box.magic), sum_y)
        sum_z = where(near, sum_z + bits(dz + box.magic), sum_z)
    offset = number * bits(box.magic)
    for row, found in enumerate((sum_x - offset, sum_y - offset, sum_z - offset, number)):
        store(totals, row * LANES, load(totals, row * LANES) + found)


@inline
def _meet(points: Any, at: int, others: Any, count: int, rules: Any, totals: Any) -> None:
    """Add to `totals` the pull on the team at `at` of the first `count` voters in `others`.

    A first pass notes which members are near each of them. One pass for each axis then sums the
    displacements, so that the total stays in registers however many axes there are.
    """
    box, limit, wraps, words = rules
    (dimensions, width), kept, number = points.shape, 0, fill(0)
    for index in range(count):
        other, squared = others[np.uint64(index)], fill(0.0)
        for axis in range(dimensions):
            step = points[axis, other] - load(points, axis * width + at)
            if wraps >> axis & 1:
                step = fabs(step)
                around = box.size[axis] - step
                step = where(around < step, around, step)
            squared += step * step
        near = squared < limit
        number = where(near, number + box.one, number)
        others[np.uint64(kept)], words[np.uint64(kept)] = other, as_word(near)
        kept += as_word(near) != 0
    store(totals, dimensions * LANES, load(totals, dimensions * LANES) + number)
    for axis in range(dimensions):
        own, size, half = load(points, axis * width + at), box.size[axis], box.half[axis]
        summed = load(totals, axis * LANES) - number * bits(box.magic)
        for index in range(np.uint64(kept)):
            step = points[axis, others[index]] - own
            if wraps >> axis & 1:
                step = shortest(step, size, half)
            summed = where(as_mask(words[index]), summed + bits(step + box.magic), summed)
        store(totals, axis * LANES, summed)


@kernel
def query(
    tree: Tree, crowd: Any, box: Box, radius: float, limit: float, stop: Any, part: int, parts: int
) -> None:
    """Fill a part of `tree.sums` with each voter's Σ (y − x), in the tree's order. Return nothing.

    The sieve errs on the side of keeping a voter, and each pair is then decided and summed on its
    own, so the result does not depend on the tree. Teams are dealt to the parts in runs of 4.

    Args:
        tree: The workspace, after `prepare`. `Tree` gives its arrays.
        crowd: float64 (d, padded N), padded with NaN. It is unused, as `tree` holds the voters.
        box: The space, from `box_of`.
        radius: R; only voters closer than this count.
        limit: `squared_limit(radius)`.
        stop: uint8 (1,). Once it is set, the search gives up and leaves the sums incomplete.
        part: Which share of the work to do, counting from 0.
        parts: How many shares there are, one for each thread.
    """
    sums, _, _, _, points, coarse, teams, blocks = tree
    (dimensions, width), scale = points.shape, _scale(box)
    own, totals = (
        np.empty((3, dimensions), np.float32),
        np.empty((dimensions + 1) * LANES, np.int64),
    )
    others, words = np.empty(2 * _BLOCK, np.uint32), np.empty(2 * _BLOCK, np.uint16)
    reach = min(radius * scale, 8.0) * (1 + _SLACK) + _SLACK
    sieve = np.float32(reach * reach)
    for team in range(width // LANES):
        if team // 4 % parts != part:
            continue
        if stop[0]:
            return
        for axis in range(dimensions):
            own[_CENTRE, axis] = teams[_CENTRE, axis, team]
            own[_HALF_WIDTH, axis] = teams[_HALF_WIDTH, axis, team] + _SLACK
            own[_PERIOD, axis] = 2 * box.half[axis] * scale
        for slot in range(0, len(totals), LANES):
            store(totals, slot, fill(0))
        count = wraps = 0
        for first in range(0, blocks.shape[2], LANES):
            near_blocks = _near(blocks, first, True, own, sieve)
            while near_blocks:
                block = first + first_lane(near_blocks)
                near_blocks &= near_blocks - 1
                wraps |= _seams(blocks, block, own)
                near_teams = _near(teams, block * LANES, True, own, sieve)
                while near_teams:
                    at = block * _BLOCK + first_lane(near_teams) * LANES
                    near_teams &= near_teams - 1
                    near = _near(coarse, at, False, own, sieve)
                    while near:
                        others[np.uint64(count)] = at + first_lane(near)
                        count, near = count + 1, near & near - 1
                if count < _WORTH_MEETING and near_blocks:
                    continue
                rules = (box, limit, wraps, words)
                if dimensions == 3:
                    _meet_in_3d(points, team * LANES, others, count, rules, totals)
                else:
                    _meet(points, team * LANES, others, count, rules, totals)
                count = wraps = 0
        for row in range(len(sums)):
            summed = as_floats(load(totals, row * LANES)) * (box.unit if row < dimensions else 1.0)
            store(sums, row * width + team * LANES, summed)
