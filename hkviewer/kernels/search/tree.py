"""Σ (y − x) over |y − x| < R for every voter x in any dimension, with a k-d tree.

The tree's leaves are teams of 16 voters, and 16 teams make a block. Each team and each block has a
bounding box. For one team, a sieve in single precision keeps the blocks near its box, then their
teams near it, then their voters near it, always testing 16 at once. Only the voters that pass, the
candidates, are compared exactly with the team's members.

A "vector" is 16 numbers that are worked on at once (SIMD), one in each lane. A "word" is a mask of
16 lanes held as an integer, with bit i for lane i. Sums are in fixed point: bits(x + box.magic) is
x as a whole number of `box.unit`, plus the constant bits(box.magic).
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
"""The number of voters in a block."""
_LEAST_CANDIDATES = 64
"""Candidates are collected, block by block, until there are this many to compare with a team."""
_TEAMS_PER_RUN = 4
"""Threads take turns at runs of this many teams."""
_MOST_DEPTH = 64
"""More levels than halving any number of voters can give."""
_SLACK = 2e-6
"""More than the sieve's rounding in single precision, as a share of the longest side."""

# The rows of a bounding box. Only that of the team being searched for has the space's period.
_CENTRE, _HALF_WIDTH, _PERIOD = range(3)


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
    """float32 (2, d, padded teams): each team's centre and half width, in those units."""
    blocks: np.ndarray
    """The same for the blocks."""


class _Candidates(NamedTuple):
    """The voters that have passed the sieve for one team, with what it takes to compare them."""

    places: np.ndarray
    """uint32: their places in the tree's order. Only the first `size` entries are in use."""
    size: int
    wraps: int
    """A bit for each axis on which the shortest way from the team to one of them may wrap."""
    words: np.ndarray
    """uint16, as long as `places`: scratch for which members each of them is near."""


def allocate(count: int, dimensions: int) -> Tree:
    """Return a workspace for `count` voters in `dimensions` dimensions."""
    padded_teams = padded(padded(count) // LANES)
    padded_blocks = padded(padded_teams // LANES)
    return Tree(
        sums=np.empty((dimensions + 1, padded(count))),
        rank=np.empty(count, np.uint32),
        order=np.arange(count, dtype=np.uint32),
        keys=np.empty(count),
        points=np.full((dimensions, padded(count)), np.nan),
        coarse=np.full((dimensions, padded(count)), np.nan, np.float32),
        teams=np.full((2, dimensions, padded_teams), np.nan, np.float32),
        blocks=np.full((2, dimensions, padded_blocks), np.nan, np.float32),
    )


@inline
def _partition(keys: np.ndarray, order: np.ndarray, left: int, right: int, middle: int) -> None:
    """Partition `keys` so that none before `middle` is above one after it, by Hoare's selection.

    It works from `left` to `right`, both included, and moves `order` along with the keys.
    """
    while left < right:
        pivot = keys[middle]
        i, j = left, right
        while i <= j:
            while keys[np.uint64(i)] < pivot:
                i += 1
            while pivot < keys[np.uint64(j)]:
                j -= 1
            if i <= j:
                a, b = np.uint64(i), np.uint64(j)
                keys[a], keys[b] = keys[b], keys[a]
                order[a], order[b] = order[b], order[a]
                i += 1
                j -= 1
        if j < middle:
            left = i
        if middle < i:
            right = j


@inline
def _widest_axis(crowd: np.ndarray, order: np.ndarray, begin: int, end: int) -> int:
    """Return the axis along which a sample of the voters from `begin` to `end` spreads most."""
    stride = (end - begin) // 32 + 1  # The sample has up to 32 voters.
    dimensions = len(crowd)
    widest_axis = 0
    greatest_width = -1.0
    for axis in range(dimensions):
        low, high = np.inf, -np.inf
        for place in range(begin, end, stride):
            x = crowd[axis, order[place]]
            low, high = min(low, x), max(high, x)
        if high - low > greatest_width:
            widest_axis = axis
            greatest_width = high - low
    return widest_axis


@inline
def _scale(box: Box) -> float:
    """Return 1 / L, where L is the longest side, rounded up to a power of two."""
    return 2.0**-FRACTION_BITS / box.unit


@inline
def _fill_boxes(points: np.ndarray, boxes: np.ndarray, size: int, scale: float) -> None:
    """Fill `boxes` with the bounding box of each run of `size` points, times `scale`."""
    dimensions, width = points.shape
    for axis in range(dimensions):
        for begin in range(0, width, size):
            lows, highs = fill(np.inf), fill(-np.inf)
            for at in range(begin, min(begin + size, width), LANES):
                x = load(points, axis * width + at)
                lows = where(x < lows, x, lows)
                highs = where(x > highs, x, highs)
            low, high = lowest(lows) * scale, highest(highs) * scale
            boxes[_CENTRE, axis, begin // size] = (low + high) / 2
            boxes[_HALF_WIDTH, axis, begin // size] = (high - low) / 2


@kernel
def prepare(tree: Tree, crowd: np.ndarray, box: Box, radii: np.ndarray) -> None:
    """Sort the voters into teams and blocks, ready for `query`.

    Each stretch of voters is halved along its widest axis, between whole blocks or whole teams.

    Args:
        tree: The workspace, of which all but `sums` is filled. `Tree` gives its arrays.
        crowd: float64 (d, padded N), padded with NaN.
        box: The space, from `box_of`.
        radii: float64 (searches, 2), which is unused, as the tree suits any radius.
    """
    _, rank, order, keys, points, coarse, teams, blocks = tree
    dimensions = len(crowd)
    scale = _scale(box)

    # Split depth first. `ends` is a stack of the ends of the stretches that are still to be split.
    ends = np.empty(_MOST_DEPTH, np.int64)
    ends[0] = len(rank)
    depth = 0
    begin = 0
    while depth >= 0:
        end = ends[depth]
        if end - begin <= LANES:  # This stretch is a team.
            begin = end
            depth -= 1
            continue

        axis = _widest_axis(crowd, order, begin, end)
        for place in range(np.uint64(begin), np.uint64(end)):
            keys[place] = crowd[axis, order[place]]
        piece_size = _BLOCK if end - begin > _BLOCK else LANES  # A whole block, or a whole team.
        pieces = (end - begin + piece_size - 1) // piece_size
        middle = begin + (pieces // 2) * piece_size
        _partition(keys, order, begin, end - 1, middle)
        depth += 1
        ends[depth] = middle

    for place in range(len(rank)):
        rank[order[place]] = place
        for axis in range(dimensions):
            points[axis, place] = crowd[axis, order[place]]
            coarse[axis, place] = points[axis, place] * scale
    _fill_boxes(points, teams, LANES, scale)
    _fill_boxes(points, blocks, _BLOCK, scale)


@inline
def _sieve(items: np.ndarray, at: int, team_box: np.ndarray, limit: float, are_boxes: bool) -> Any:
    """Return a word that says which of the 16 `items` from `at` on may be near `team_box`.

    The items are `Tree.teams` or `Tree.blocks` if they `are_boxes`, and otherwise `Tree.coarse`.
    `limit` is the squared distance, in the same units.
    """
    dimensions = team_box.shape[1]
    width = items.shape[-1]
    squared = fill(np.float32(0))
    for axis in range(dimensions):
        apart = fabs(load(items, axis * width + at) - team_box[_CENTRE, axis])
        way_round = team_box[_PERIOD, axis] - apart
        gap = where(way_round < apart, way_round, apart) - team_box[_HALF_WIDTH, axis]
        if are_boxes:
            gap -= load(items, (dimensions + axis) * width + at)  # Their half widths.
        gap = where(gap < 0.0, 0.0, gap)
        squared += gap * gap
    return as_word(squared < limit)


@inline
def _wrapping_axes(blocks: np.ndarray, block: int, team_box: np.ndarray) -> int:
    """Return a bit for each axis on which the shortest way from `team_box` to a block may wrap."""
    wraps = 0
    for axis in range(team_box.shape[1]):
        apart = abs(blocks[_CENTRE, axis, block] - team_box[_CENTRE, axis])
        furthest = apart + blocks[_HALF_WIDTH, axis, block] + team_box[_HALF_WIDTH, axis]
        may_wrap = 2 * furthest > team_box[_PERIOD, axis]
        wraps |= may_wrap << axis
    return wraps


@inline
def _add_pull(
    points: np.ndarray, at: int, candidates: _Candidates, box: Box, limit: float, totals: np.ndarray
) -> None:
    """Add to `totals` the pull of the `candidates` on the team that starts at the place `at`.

    A first pass notes which members are near each candidate. One pass for each axis then sums the
    displacements, so that the total stays in registers however many axes there are.

    `totals` is int64, with a vector for each axis, in fixed point, and one that counts neighbours.
    """
    places, size, wraps, words = candidates
    dimensions, width = points.shape

    kept = 0
    number = fill(0)
    for index in range(size):
        other = places[np.uint64(index)]
        squared = fill(0.0)
        for axis in range(dimensions):
            offset = points[axis, other] - load(points, axis * width + at)
            if (wraps >> axis) & 1:
                offset = fabs(offset)
                way_round = box.size[axis] - offset
                offset = where(way_round < offset, way_round, offset)
            squared += offset * offset
        near = squared < limit
        number = where(near, number + box.one, number)
        # Move those who are near any member to the front of the list, without a branch.
        places[np.uint64(kept)] = other
        words[np.uint64(kept)] = as_word(near)
        kept += as_word(near) != 0
    store(totals, dimensions * LANES, load(totals, dimensions * LANES) + number)

    for axis in range(dimensions):
        members = load(points, axis * width + at)
        side, half = box.size[axis], box.half[axis]
        # Each term below includes the bits of `magic`. They are all taken off at once, here.
        summed = load(totals, axis * LANES) - number * bits(box.magic)
        for index in range(np.uint64(kept)):
            offset = points[axis, places[index]] - members
            if (wraps >> axis) & 1:
                offset = shortest(offset, side, half)
            summed = where(as_mask(words[index]), summed + bits(offset + box.magic), summed)
        store(totals, axis * LANES, summed)


@inline
def _add_pull_in_3d(
    points: np.ndarray, at: int, candidates: _Candidates, box: Box, limit: float, totals: np.ndarray
) -> None:
    """Do as `_add_pull` does, in one pass, because three axes fit in the registers."""
    places, size, wraps, _ = candidates
    width = points.shape[1]
    x = load(points, at)
    y = load(points, width + at)
    z = load(points, 2 * width + at)

    sum_x = sum_y = sum_z = fill(0)
    number = fill(0)
    for index in range(np.uint64(size)):
        other = places[index]
        dx = points[0, other] - x
        dy = points[1, other] - y
        dz = points[2, other] - z
        if wraps & 0b001:
            dx = shortest(dx, box.size[0], box.half[0])
        if wraps & 0b010:
            dy = shortest(dy, box.size[1], box.half[1])
        if wraps & 0b100:
            dz = shortest(dz, box.size[2], box.half[2])
        near = dx * dx + dy * dy + dz * dz < limit
        number = where(near, number + box.one, number)
        sum_x = where(near, sum_x + bits(dx + box.magic), sum_x)
        sum_y = where(near, sum_y + bits(dy + box.magic), sum_y)
        sum_z = where(near, sum_z + bits(dz + box.magic), sum_z)

    magic_bits = number * bits(box.magic)
    additions = (sum_x - magic_bits, sum_y - magic_bits, sum_z - magic_bits, number)
    for row, addition in enumerate(additions):
        store(totals, row * LANES, load(totals, row * LANES) + addition)


@kernel
def query(
    tree: Tree,
    crowd: np.ndarray,
    box: Box,
    radius: float,
    limit: float,
    stop: np.ndarray,
    part: int,
    parts: int,
) -> None:
    """Fill a part of `tree.sums` with each voter's Σ (y − x), in the tree's order.

    The sieve errs on the side of keeping a voter, and each pair is then decided and summed on its
    own, so the result does not depend on the tree.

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
    dimensions, width = points.shape
    scale = _scale(box)
    team_box = np.empty((3, dimensions), np.float32)
    totals = np.empty((dimensions + 1) * LANES, np.int64)
    # Room for a whole block, on top of fewer than _LEAST_CANDIDATES from earlier ones.
    places = np.empty(2 * _BLOCK, np.uint32)
    words = np.empty(2 * _BLOCK, np.uint16)
    # No two voters are 8 longest sides apart, so a greater radius changes nothing.
    reach = min(radius * scale, 8.0) * (1 + _SLACK) + _SLACK
    coarse_limit = np.float32(reach * reach)

    for team in range(width // LANES):
        if (team // _TEAMS_PER_RUN) % parts != part:
            continue
        if stop[0]:
            return

        for axis in range(dimensions):
            team_box[_CENTRE, axis] = teams[_CENTRE, axis, team]
            team_box[_HALF_WIDTH, axis] = teams[_HALF_WIDTH, axis, team] + _SLACK
            team_box[_PERIOD, axis] = 2 * box.half[axis] * scale
        for slot in range(0, len(totals), LANES):
            store(totals, slot, fill(0))

        # Each `while` visits the set bits of a word: `word &= word - 1` clears the lowest.
        count = 0
        wraps = 0
        for first_block in range(0, blocks.shape[2], LANES):
            near_blocks = _sieve(blocks, first_block, team_box, coarse_limit, are_boxes=True)
            while near_blocks:
                block = first_block + first_lane(near_blocks)
                near_blocks &= near_blocks - 1
                wraps |= _wrapping_axes(blocks, block, team_box)

                near_teams = _sieve(teams, block * LANES, team_box, coarse_limit, are_boxes=True)
                while near_teams:
                    at = block * _BLOCK + first_lane(near_teams) * LANES
                    near_teams &= near_teams - 1
                    near_voters = _sieve(coarse, at, team_box, coarse_limit, are_boxes=False)
                    while near_voters:
                        places[np.uint64(count)] = at + first_lane(near_voters)
                        near_voters &= near_voters - 1
                        count += 1

                if count < _LEAST_CANDIDATES and near_blocks:  # Collect from the next block too.
                    continue
                candidates = _Candidates(places, count, wraps, words)
                if dimensions == 3:
                    _add_pull_in_3d(points, team * LANES, candidates, box, limit, totals)
                else:
                    _add_pull(points, team * LANES, candidates, box, limit, totals)
                count = 0
                wraps = 0

        for row in range(len(sums)):
            unit = box.unit if row < dimensions else 1.0  # The last row is a plain count.
            store(sums, row * width + team * LANES, as_floats(load(totals, row * LANES)) * unit)
