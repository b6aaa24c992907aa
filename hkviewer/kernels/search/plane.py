"""Σ (y − x) over |y − x| < R for every voter x in 2D: rows of cells that carry prefix sums.

Rows and columns are cut at quantiles, so cells shrink where voters crowd. Up to sixteen
neighbouring voters form a team. In each row, the cells wholly inside all of the team's circles
cost one subtraction; only the cells that a rim crosses are looked at voter by voter.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hkviewer.kernels.geometry import Box, bin_of, extent, fixed, padded
from hkviewer.kernels.jit import inline, kernel
from hkviewer.kernels.simd import (
    LANES,
    as_floats,
    bits,
    fabs,
    fill,
    highest,
    lane,
    lane_numbers,
    load,
    lowest,
    where,
)

_STRETCH = 1.5
"""No row or column is more than this many times as wide as among uniform voters."""
_TEAM_STRETCH = 3.0
"""A team ends at a voter this many usual row heights to the right of its first.

A usual row height is the voters' extent in x, divided by the number of rows wanted.
"""


class Plane(NamedTuple):
    """The workspace of the search in 2D. Get one from `allocate`.

    Voters are sorted by cell, row after row. `start`, `heights` and `teams` have room for the worst
    case, and their entries beyond those in use mean nothing.
    """

    sums: np.ndarray
    """float64 (2 or 3, padded N): the result, in sorted order. Its padding means nothing."""
    rank: np.ndarray
    """uint32 (N,): where each voter stands in that order."""
    x: np.ndarray
    """float64 (padded N + 16,): x in that order, padded with 0 so a team can start anywhere."""
    y: np.ndarray
    """The same for y."""
    prefix: np.ndarray
    """int64 (N + 1, 2): running totals of bits(x + box.magic), and so for y. They may wrap."""
    cuts: np.ndarray
    """uint32 (2, fine bins): for each axis, the column or row of each fine bin."""
    start: np.ndarray
    """uint32 (most cells + 2,): the first sorted place of each cell, then N."""
    heights: np.ndarray
    """float64 (most rows, 2): the least and greatest y in each row; ∞ and −∞ if it is empty."""
    teams: np.ndarray
    """uint32 (N + 1,): the first sorted place of each team, then N."""
    frame: np.ndarray
    """float64 (2, 3): for each axis: least value, greatest value, fine bins per unit length."""
    shape: np.ndarray
    """int64 (5,): columns and rows wanted; then columns, rows and teams in use."""


def allocate(count: int) -> Plane:
    """Return a workspace for `count` voters, which aims at two voters in a cell."""
    rows = max(1, round(math.sqrt(2 * count / LANES)))
    columns = max(1, count // rows // 2)
    most_rows, most_columns = 2 * rows + 2, 2 * columns + 2
    return Plane(
        np.zeros((3, padded(count))),
        np.empty(count, np.uint32),
        np.zeros(padded(count) + LANES),
        np.zeros(padded(count) + LANES),
        np.zeros((count + 1, 2), np.int64),
        np.empty((2, min(max(count, 64), 2**16)), np.uint32),
        np.empty(most_rows * most_columns + 2, np.uint32),
        np.empty((most_rows, 2)),
        np.empty(count + 1, np.uint32),
        np.empty((2, 3)),
        np.array([columns, rows, 0, 0, 0], np.int64),
    )


@kernel
def _cut(plane: Plane, crowd: np.ndarray, axis: int) -> int:
    """Divide one axis into strips of equal count and bounded width. Return how many.

    Voters are counted in fine bins, which join a strip until it is full or too wide.

    Args:
        plane: The workspace, whose `cuts` and `frame` are filled for this axis. See `Plane`.
        crowd: float64 (2, padded N), padded with NaN.
        axis: 0 for columns, or 1 for rows.
    """
    cuts, count, fine = plane.cuts, len(plane.rank), plane.cuts.shape[1]
    lows, highs = extent(crowd, axis)
    low, high = lowest(lows), highest(highs)
    scale = fine / max(high - low, 1e-300)
    plane.frame[axis, 0], plane.frame[axis, 1], plane.frame[axis, 2] = low, high, scale
    for b in range(fine):
        cuts[axis, b] = 0
    for i in range(count):
        cuts[axis, bin_of(crowd[axis, i], low, scale, fine)] += 1
    quota, widest = count / plane.shape[axis], _STRETCH * fine / plane.shape[axis]
    strip = held = width = 0
    for b in range(fine):
        if held >= quota or width >= widest:
            strip, held, width = strip + 1, 0, 0
        held, width = held + cuts[axis, b], width + 1
        cuts[axis, b] = strip
    return strip + 1


@inline
def _strip(cuts: Any, frame: Any, axis: int, value: float) -> Any:
    """Return the column (`axis` 0) or the row (`axis` 1) that holds the coordinate `value`."""
    return np.int64(cuts[axis, bin_of(value, frame[axis, 0], frame[axis, 2], cuts.shape[1])])


@kernel
def prepare(plane: Plane, crowd: np.ndarray, box: Box, radii: np.ndarray) -> None:
    """Sort the voters into cells and teams, ready for `query`. Return nothing.

    Both axes are cut into strips, and a counting sort orders the voters by cell. One pass along
    each row then forms the teams, and notes the prefix sums and the row's least and greatest y.

    Args:
        plane: The workspace, of which all but `sums` is filled. `Plane` gives its arrays.
        crowd: float64 (2, padded N), padded with NaN.
        box: The space, from `box_of`.
        radii: float64 (searches, 2), which is unused, as the cells suit any radius.
    """
    _, rank, x, y, prefix, cuts, start, heights, teams, frame, shape = plane
    count = len(rank)
    columns, rows = _cut(plane, crowd, np.int64(0)), _cut(plane, crowd, np.int64(1))
    for cell in range(rows * columns + 2):
        start[cell] = 0
    for i in range(count):
        rank[i] = _strip(cuts, frame, 1, crowd[1, i]) * columns + _strip(
            cuts, frame, 0, crowd[0, i]
        )
    for i in range(count):
        start[rank[i] + 2] += 1
    running = 0
    for cell in range(rows * columns + 2):
        running += start[cell]
        start[cell] = running
    for i in range(count):
        cell = rank[i] + 1
        place = start[cell]
        start[cell], rank[i], x[place], y[place] = place + 1, place, crowd[0, i], crowd[1, i]
    widest = _TEAM_STRETCH * (frame[0, 1] - frame[0, 0]) / shape[1]
    team = sum_x = sum_y = 0
    for row in range(rows):
        low, high, members, left = np.inf, -np.inf, LANES, 0.0
        for i in range(start[row * columns], start[(row + 1) * columns]):
            if members == LANES or x[i] - left > widest:
                teams[team], team, members, left = i, team + 1, 0, x[i]
            members += 1
            low, high = min(low, y[i]), max(high, y[i])
            sum_x, sum_y = sum_x + bits(x[i] + box.magic), sum_y + bits(y[i] + box.magic)
            prefix[i + 1, 0], prefix[i + 1, 1] = sum_x, sum_y
        heights[row, 0], heights[row, 1] = low, high
    teams[team] = count
    shape[2], shape[3], shape[4] = columns, rows, team


@inline
def _columns(cuts: Any, frame: Any, columns: int, left: float, right: float) -> tuple[int, int]:
    """The columns that hold two values of x; −1 and `columns` lie beyond all voters."""
    first = -1 if left < frame[0, 0] else _strip(cuts, frame, 0, left)
    return first, columns if right > frame[0, 1] else _strip(cuts, frame, 0, right)


@inline
def _scan(
    x: Any, y: Any, rims: Any, team: Any, image: Any, found: Any, shifted: bool, wide: bool
) -> Any:
    """Add the voters in two ranges of places to those members of the team that see them.

    Called with constant flags, so that each case compiles to a loop of its own.
    """
    team_x, team_y, limit, magic, one = team
    shift_x, shift_y, window_x, window_y = image
    number, sum_x, sum_y = found
    for first, last in rims:
        for place in range(first, last):
            other_x, other_y = x[np.uint64(place)], y[np.uint64(place)]
            dx, dy = other_x - team_x, other_y - team_y
            if shifted:
                dx, dy = dx + shift_x, dy + shift_y
            near = dx * dx + dy * dy < limit
            if wide:
                near &= (fabs(dx) < window_x) & (fabs(dy) < window_y)
            number = where(near, number + one, number)
            sum_x = where(near, sum_x + bits(other_x + magic), sum_x)
            sum_y = where(near, sum_y + bits(other_y + magic), sum_y)
    return number, sum_x, sum_y


@kernel
def query(
    plane: Plane,
    crowd: Any,
    box: Box,
    radius: float,
    limit: float,
    stop: Any,
    part: int,
    parts: int,
) -> None:
    """Fill a part of `plane.sums` with each voter's Σ (y − x), in sorted order. Return nothing.

    Each team walks the rows within its reach, in each of the nine images of a periodic space. The
    cells inside all of its circles come from the prefix sums, and those on the rims are scanned.
    Teams are dealt to the parts in runs of 32.

    Args:
        plane: The workspace, after `prepare`. `Plane` gives its arrays.
        crowd: float64 (2, padded N), padded with NaN. It is unused, as `plane` holds the voters.
        box: The space, from `box_of`.
        radius: R; only voters closer than this count.
        limit: `squared_limit(radius)`.
        stop: uint8 (1,). Once it is set, the search gives up and leaves the sums incomplete.
        part: Which share of the work to do, counting from 0.
        parts: How many shares there are, one for each thread.
    """
    sums, _, x, y, prefix, cuts, start, heights, teams, frame, shape = plane
    columns, magic, slack = shape[2], box.magic, box.unit / 64
    half_x, half_y, wraps = box.half[0], box.half[1], 1 if box.periodic else 0
    closed_x, closed_y = np.nextafter(half_x, np.inf), np.nextafter(half_y, np.inf)
    outer, inner = radius + slack, max(radius * (1 - 1e-14) - slack, 0.0)
    reach_x, reach_y = min(outer, half_x + slack), min(outer, half_y + slack)
    for team in range(shape[4]):
        if team // 32 % parts != part:
            continue
        if stop[0]:
            return
        at, members = np.int64(teams[team]), np.int64(teams[team + 1]) - np.int64(teams[team])
        present = lane_numbers() < members
        team_x, team_y = where(present, load(x, at), x[at]), where(present, load(y, at), y[at])
        total_x, total_y, circles = fill(0), fill(0), (team_x, team_y, limit, magic, box.one)
        near = fill(0)
        for wrap in range(-4 * wraps, 4 * wraps + 1):
            wrap_x, wrap_y = (wrap + 4) % 3 - 1, (wrap + 4) // 3 - 1
            shift_x, shift_y = wrap_x * box.size[0], wrap_y * box.size[1]
            left, right = lowest(team_x) - shift_x, highest(team_x) - shift_x
            bottom, top = lowest(team_y) - shift_y, highest(team_y) - shift_y
            if left - reach_x > frame[0, 1] or right + reach_x < frame[0, 0]:
                continue
            if bottom - reach_y > frame[1, 1] or top + reach_y < frame[1, 0]:
                continue
            # A pair exactly half the space apart belongs to the unshifted image.
            image = (
                shift_x,
                shift_y,
                half_x if wrap_x else closed_x,
                half_y if wrap_y else closed_y,
            )
            found, whole, whole_x, whole_y = (fill(0), fill(0), fill(0)), 0, 0, 0
            for row in range(
                _strip(cuts, frame, 1, bottom - reach_y), _strip(cuts, frame, 1, top + reach_y) + 1
            ):
                gap = max(heights[row, 0] - top, bottom - heights[row, 1], 0.0)
                if gap > reach_y:
                    continue
                chord = min(math.sqrt(outer * outer - gap * gap) + slack, reach_x)
                if left - chord > frame[0, 1] or right + chord < frame[0, 0]:
                    continue
                cells = row * columns
                a, d = _columns(cuts, frame, columns, left - chord, right + chord)
                first = np.int64(start[cells + max(a, 0)])
                last = np.int64(start[cells + min(d + 1, columns)])
                inner_first = inner_last = last
                far = max(heights[row, 1] - bottom, top - heights[row, 0])
                if far < min(inner, half_y - slack):
                    chord = min(math.sqrt(inner * inner - far * far), half_x) - slack
                    b, c = _columns(cuts, frame, columns, right - chord, left + chord)
                    if b + 1 < c:
                        inner_first = np.int64(start[cells + b + 1])
                        inner_last = np.int64(start[cells + c])
                        whole += int(inner_last - inner_first)
                        whole_x += prefix[inner_last, 0] - prefix[inner_first, 0]
                        whole_y += prefix[inner_last, 1] - prefix[inner_first, 1]
                rims = (first, inner_first), (inner_last, last)
                if radius > min(half_x, half_y):
                    found = _scan(x, y, rims, circles, image, found, True, True)
                elif wrap:
                    found = _scan(x, y, rims, circles, image, found, True, False)
                else:
                    found = _scan(x, y, rims, circles, image, found, False, False)
            number = found[0] + whole
            near += number
            own_x = bits(team_x + magic) - wrap_x * fixed(box.size[0], magic)
            own_y = bits(team_y + magic) - wrap_y * fixed(box.size[1], magic)
            total_x += found[1] + whole_x - own_x * number
            total_y += found[2] + whole_y - own_y * number
        pull_x, pull_y = as_floats(total_x) * box.unit, as_floats(total_y) * box.unit
        for member in range(members):
            sums[0, at + member], sums[1, at + member] = lane(pull_x, member), lane(pull_y, member)
        for member in range(members if len(sums) > 2 else 0):
            sums[2, at + member] = lane(near, member)
