"""Σ (y − x) over |y − x| < R for every voter x in 2D: rows of cells that carry prefix sums.

Rows and columns are cut at quantiles, so cells shrink where voters crowd. Up to sixteen
neighbouring voters form a team, and each member has a circle of radius R. In each row, the cells
wholly inside all of the team's circles cost one subtraction of prefix sums. Only the cells on
either side of those, the rims, are looked at voter by voter.

A periodic space is searched as nine images: the space itself, and copies shifted by a whole side.

A team is held in SIMD "vectors", with a member in each of 16 lanes. A voter's "place" is its index
after sorting. Sums are in fixed point: bits(x + box.magic) is x as a whole number of `box.unit`,
plus the constant bits(box.magic). Outside the formula above, x and y are the two coordinates.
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
_TEAMS_PER_RUN = 32
"""Threads take turns at runs of this many teams."""

# The axes, as indices.
_X, _Y = range(2)
# The columns of Plane.frame. The first two are those of Plane.heights too.
_LEAST, _GREATEST, _SCALE = range(3)
# The entries of Plane.shape.
_COLUMNS_WANTED, _ROWS_WANTED, _COLUMNS, _ROWS, _TEAMS = range(5)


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
    """uint32 (2, fine bins): the column or row of each of the many equal bins along an axis."""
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


class _Team(NamedTuple):
    """The circles of up to 16 voters."""

    x: Any
    """A vector of their positions. Spare lanes repeat the first member."""
    y: Any
    limit: float
    """The squared distance below which a voter is a neighbour, from `squared_limit(radius)`."""
    magic: float
    """`Box.magic`, which turns a length into fixed point."""
    one: int
    """Always 1. Adding a variable in some lanes is quicker than adding the constant."""


class _Image(NamedTuple):
    """One copy of the space. A pair belongs to it if their displacement is within the windows."""

    shift_x: float
    shift_y: float
    window_x: float
    window_y: float


class _Totals(NamedTuple):
    """Vectors, with an entry for each member of a team, of the neighbours found in one image."""

    number: Any
    x: Any
    """The sum of bits(x + box.magic), as in `Plane.prefix`."""
    y: Any


def allocate(count: int) -> Plane:
    """Return a workspace for `count` voters, which aims at two voters in a cell."""
    # Among uniform voters in a square, a full team is then twice as wide as its row is high.
    rows = max(1, round(math.sqrt(2 * count / LANES)))
    columns = max(1, count // rows // 2)
    # A strip ends when it is full or too wide, and neither happens more often than strips wanted.
    most_rows = 2 * rows + 2
    most_columns = 2 * columns + 2
    fine_bins = min(max(count, 64), 2**16)
    return Plane(
        sums=np.zeros((3, padded(count))),
        rank=np.empty(count, np.uint32),
        x=np.zeros(padded(count) + LANES),
        y=np.zeros(padded(count) + LANES),
        prefix=np.zeros((count + 1, 2), np.int64),
        cuts=np.empty((2, fine_bins), np.uint32),
        start=np.empty(most_rows * most_columns + 2, np.uint32),
        heights=np.empty((most_rows, 2)),
        teams=np.empty(count + 1, np.uint32),
        frame=np.empty((2, 3)),
        shape=np.array([columns, rows, 0, 0, 0], np.int64),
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
    cuts = plane.cuts
    count = len(plane.rank)
    fine_bins = cuts.shape[1]

    lows, highs = extent(crowd, axis)
    low, high = lowest(lows), highest(highs)
    scale = fine_bins / max(high - low, 1e-300)  # No division by 0 if all coincide.
    plane.frame[axis, _LEAST] = low
    plane.frame[axis, _GREATEST] = high
    plane.frame[axis, _SCALE] = scale

    # `cuts` first holds each fine bin's count, which is then replaced by its strip.
    for fine_bin in range(fine_bins):
        cuts[axis, fine_bin] = 0
    for i in range(count):
        cuts[axis, bin_of(crowd[axis, i], low, scale, fine_bins)] += 1

    strips_wanted = plane.shape[_COLUMNS_WANTED + axis]
    quota = count / strips_wanted
    widest = _STRETCH * fine_bins / strips_wanted
    strip = 0
    voters = 0
    width = 0
    for fine_bin in range(fine_bins):
        if voters >= quota or width >= widest:
            strip += 1
            voters = 0
            width = 0
        voters += cuts[axis, fine_bin]
        width += 1
        cuts[axis, fine_bin] = strip
    return strip + 1


@inline
def _strip(cuts: np.ndarray, frame: np.ndarray, axis: int, value: float) -> Any:
    """Return the column (`axis` 0) or the row (`axis` 1) that holds the coordinate `value`."""
    fine_bin = bin_of(value, frame[axis, _LEAST], frame[axis, _SCALE], cuts.shape[1])
    return np.int64(cuts[axis, fine_bin])


@kernel
def prepare(plane: Plane, crowd: np.ndarray, box: Box, radii: np.ndarray) -> None:
    """Sort the voters into cells and teams, ready for `query`.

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
    columns = _cut(plane, crowd, np.int64(_X))
    rows = _cut(plane, crowd, np.int64(_Y))

    # A counting sort, during which `rank` holds each voter's cell. A cell is counted two entries
    # on, so that start[cell + 1] serves as its cursor, and ends up as the next cell's start.
    for cell in range(rows * columns + 2):
        start[cell] = 0
    for i in range(count):
        row = _strip(cuts, frame, _Y, crowd[_Y, i])
        column = _strip(cuts, frame, _X, crowd[_X, i])
        rank[i] = row * columns + column
    for i in range(count):
        start[rank[i] + 2] += 1
    running = 0
    for cell in range(rows * columns + 2):
        running += start[cell]
        start[cell] = running
    for i in range(count):
        voter_x, voter_y = crowd[_X, i], crowd[_Y, i]
        cursor = rank[i] + 1
        place = start[cursor]
        start[cursor] = place + 1
        rank[i] = place
        x[place] = voter_x
        y[place] = voter_y

    widest = _TEAM_STRETCH * (frame[_X, _GREATEST] - frame[_X, _LEAST]) / shape[_ROWS_WANTED]
    team_count = 0
    sum_x = sum_y = 0
    for row in range(rows):
        low, high = np.inf, -np.inf
        members = LANES  # As if a team were full, so that each row starts a new one.
        first_x = 0.0
        for i in range(start[row * columns], start[(row + 1) * columns]):
            if members == LANES or x[i] - first_x > widest:
                first_x = x[i]
                teams[team_count] = i
                team_count += 1
                members = 0
            members += 1
            low, high = min(low, y[i]), max(high, y[i])
            sum_x += bits(x[i] + box.magic)
            sum_y += bits(y[i] + box.magic)
            prefix[i + 1, _X] = sum_x
            prefix[i + 1, _Y] = sum_y
        heights[row, _LEAST] = low
        heights[row, _GREATEST] = high

    teams[team_count] = count
    shape[_COLUMNS] = columns
    shape[_ROWS] = rows
    shape[_TEAMS] = team_count


@inline
def _columns(
    cuts: np.ndarray, frame: np.ndarray, columns: int, left: float, right: float
) -> tuple[int, int]:
    """Return the columns that hold `left` and `right`, or −1 and `columns` beyond all voters."""
    first = -1 if left < frame[_X, _LEAST] else _strip(cuts, frame, _X, left)
    last = columns if right > frame[_X, _GREATEST] else _strip(cuts, frame, _X, right)
    return first, last


@inline
def _scan(
    x: np.ndarray,
    y: np.ndarray,
    rims: Any,
    team: _Team,
    image: _Image,
    totals: _Totals,
    shifted: bool,
    wide: bool,
) -> _Totals:
    """Add the voters in `rims`, two ranges of places, to the totals of the members near them.

    `shifted` says whether to apply the image's shift. `wide` says whether the radius is over half
    the space, so that a voter could be near in two images, and the windows must decide. Callers
    pass constants for both, so that each case compiles to a loop of its own.
    """
    number, sum_x, sum_y = totals
    for first, last in rims:
        for place in range(first, last):
            other_x, other_y = x[np.uint64(place)], y[np.uint64(place)]
            dx, dy = other_x - team.x, other_y - team.y
            if shifted:
                dx += image.shift_x
                dy += image.shift_y
            near = dx * dx + dy * dy < team.limit
            if wide:
                near &= (fabs(dx) < image.window_x) & (fabs(dy) < image.window_y)
            number = where(near, number + team.one, number)
            sum_x = where(near, sum_x + bits(other_x + team.magic), sum_x)
            sum_y = where(near, sum_y + bits(other_y + team.magic), sum_y)
    return _Totals(number, sum_x, sum_y)


@kernel
def query(
    plane: Plane,
    crowd: np.ndarray,
    box: Box,
    radius: float,
    limit: float,
    stop: np.ndarray,
    part: int,
    parts: int,
) -> None:
    """Fill a part of `plane.sums` with each voter's Σ (y − x), in sorted order.

    Each team walks the rows within its reach, in each of the nine images of a periodic space. The
    cells inside all of its circles come from the prefix sums, and those on the rims are scanned.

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
    columns = shape[_COLUMNS]
    magic = box.magic
    half_x, half_y = box.half[_X], box.half[_Y]
    past_half_x, past_half_y = np.nextafter(half_x, np.inf), np.nextafter(half_y, np.inf)
    # The images are numbered from −4 to 4, row by row, and 0 is the space itself.
    last_image = 4 if box.periodic else 0

    # Despite rounding, every neighbour is within `outer`, and everyone within `inner` is one.
    slack = box.unit / 64
    outer = radius + slack
    inner = max(radius * (1 - 1e-14) - slack, 0.0)
    reach_x, reach_y = min(outer, half_x + slack), min(outer, half_y + slack)

    for team_index in range(shape[_TEAMS]):
        if (team_index // _TEAMS_PER_RUN) % parts != part:
            continue
        if stop[0]:
            return

        at = np.int64(teams[team_index])
        members = np.int64(teams[team_index + 1]) - at
        present = lane_numbers() < members
        team = _Team(
            x=where(present, load(x, at), x[at]),
            y=where(present, load(y, at), y[at]),
            limit=limit,
            magic=magic,
            one=box.one,
        )
        neighbours = fill(0)
        total_x = fill(0)
        total_y = fill(0)

        for image_index in range(-last_image, last_image + 1):
            # By how many sides this image is shifted along each axis: −1, 0 or 1.
            wrap_x = (image_index + 4) % 3 - 1
            wrap_y = (image_index + 4) // 3 - 1
            shift_x, shift_y = wrap_x * box.size[_X], wrap_y * box.size[_Y]

            # The box around the team, shifted back so that the voters can stay where they are.
            left, right = lowest(team.x) - shift_x, highest(team.x) - shift_x
            bottom, top = lowest(team.y) - shift_y, highest(team.y) - shift_y
            if left - reach_x > frame[_X, _GREATEST] or right + reach_x < frame[_X, _LEAST]:
                continue
            if bottom - reach_y > frame[_Y, _GREATEST] or top + reach_y < frame[_Y, _LEAST]:
                continue

            # A pair exactly half the space apart belongs to the unshifted image.
            image = _Image(
                shift_x=shift_x,
                shift_y=shift_y,
                window_x=half_x if wrap_x else past_half_x,
                window_y=half_y if wrap_y else past_half_y,
            )
            scanned = _Totals(fill(0), fill(0), fill(0))
            inside = 0
            inside_x = inside_y = 0
            first_row = _strip(cuts, frame, _Y, bottom - reach_y)
            last_row = _strip(cuts, frame, _Y, top + reach_y)
            for row in range(first_row, last_row + 1):
                row_bottom, row_top = heights[row, _LEAST], heights[row, _GREATEST]

                # The places from `first` to `last` hold everyone who may be in any of the circles.
                gap = max(row_bottom - top, bottom - row_top, 0.0)
                if gap > reach_y:
                    continue
                # How far a circle reaches to either side, at that height above or below its centre.
                chord = min(math.sqrt(outer * outer - gap * gap) + slack, reach_x)
                if left - chord > frame[_X, _GREATEST] or right + chord < frame[_X, _LEAST]:
                    continue
                first_cell = row * columns
                leftmost, rightmost = _columns(cuts, frame, columns, left - chord, right + chord)
                first = np.int64(start[first_cell + max(leftmost, 0)])
                last = np.int64(start[first_cell + min(rightmost + 1, columns)])

                # Those from `inner_first` to `inner_last` are surely in all of the circles.
                inner_first = inner_last = last
                furthest = max(row_top - bottom, top - row_bottom)
                if furthest < min(inner, half_y - slack):
                    chord = min(math.sqrt(inner * inner - furthest * furthest), half_x) - slack
                    before, after = _columns(cuts, frame, columns, right - chord, left + chord)
                    if before + 1 < after:
                        inner_first = np.int64(start[first_cell + before + 1])
                        inner_last = np.int64(start[first_cell + after])
                        inside += int(inner_last - inner_first)
                        inside_x += prefix[inner_last, _X] - prefix[inner_first, _X]
                        inside_y += prefix[inner_last, _Y] - prefix[inner_first, _Y]

                rims = ((first, inner_first), (inner_last, last))
                if radius > min(half_x, half_y):
                    scanned = _scan(x, y, rims, team, image, scanned, shifted=True, wide=True)
                elif image_index != 0:
                    scanned = _scan(x, y, rims, team, image, scanned, shifted=True, wide=False)
                else:
                    scanned = _scan(x, y, rims, team, image, scanned, shifted=False, wide=False)

            # Turn the sums of positions into sums of displacements. The bits of `magic` cancel.
            number = scanned.number + inside
            neighbours += number
            origin_x = bits(team.x + magic) - wrap_x * fixed(box.size[_X], magic)
            origin_y = bits(team.y + magic) - wrap_y * fixed(box.size[_Y], magic)
            total_x += scanned.x + inside_x - origin_x * number
            total_y += scanned.y + inside_y - origin_y * number

        pull_x = as_floats(total_x) * box.unit
        pull_y = as_floats(total_y) * box.unit
        for member in range(members):
            sums[_X, at + member] = lane(pull_x, member)
            sums[_Y, at + member] = lane(pull_y, member)
        if len(sums) > 2:  # The caller wants the number of neighbours too.
            for member in range(members):
                sums[2, at + member] = lane(neighbours, member)
