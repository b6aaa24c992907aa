"""Finding the clusters of voters in 1D and 2D.

Most clusters are hills of the voters' density (see `hills`). Those of only a few voters are knots,
which are found from the distances between voters (see `knots`). Either is a "point" if its voters
all but coincide, as they come to without noise.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.hills import Hill, find_hills
from hkviewer.analysis.knots import find_knots
from hkviewer.analysis.state import State
from hkviewer.kernels import peaks
from hkviewer.scenario.types import Space

MAX_DIMENSIONS = 2
"""Clusters are not looked for beyond this."""
_LEAST_SHARE = 0.002
"""A cluster has at least this share of the voters."""
_DIFFUSE = 0.8
"""Voters with this share of the std of a uniform spread are the background, not a cluster."""
_CUT = 3.0
"""Voters further than this many std from a cluster's centre are strays."""
_KEPT_VARIANCE = {1: 0.9733, 2: 0.9494}
"""For each number of dimensions, the share of a Gaussian's variance that this cut leaves."""
_MOST_FOR_KNOTS = 50_000
"""A larger crowd is not searched for knots, as _LEAST_SHARE of it on one point makes a hill."""
_SMALL_CROWD = 100
"""In a crowd of up to this many voters, each is at least 1% of it."""
_GATHERED = 0.8
"""Once this share of a small crowd has gathered in points, a voter left alone is a point too."""
_POINT = 1e-3
"""A knot or a hill is a point if its std is below this share of the space's shortest side."""
_SMALL_HILL = 20
"""A hill of up to this many voters may be several points that a coarse grid has blurred."""

# A speck is a hill of very few voters. It is judged by how many like it chance would give.
_LIKELY_SPECK = 0.05
"""Fewer than this by chance is enough, where specks are usual."""
_SURE_SPECK = 1e-3
"""Fewer than this is needed elsewhere."""
_LEAST_USUAL_SPECKS = 5


@dataclass(frozen=True)
class Cluster:
    """Voters who stand closer than chance explains. Lengths are in the units of the space.

    Attributes:
        centre: Its position, with a coordinate for each axis.
        size: The number of its voters.
        share: Its share of all voters, from 0 to 1.
        std: Along one axis; in 2D, the root mean square of the two. Strays beyond 3 std are left
            out, and it is corrected for that cut.
        parties: The indices of the parties that reach its centre, media outlets aside.
        group_sizes: How many of its voters each group has.
    """

    centre: tuple[float, ...]
    size: int
    share: float
    std: float
    parties: tuple[int, ...]
    group_sizes: tuple[int, ...]

    @property
    def kind(self) -> str:
        """Its type: "base" if one party reaches its centre, "swing" if more, else "disaffected"."""
        if not self.parties:
            return "disaffected"
        return "base" if len(self.parties) == 1 else "swing"

    @property
    def width(self) -> float:
        """Four times the measured `std`."""
        return 4 * self.std


class _Gathering(NamedTuple):
    """The part of a `Cluster` that depends only on the voters, and so can be cached."""

    centre: np.ndarray
    size: int
    std: float
    group_sizes: tuple[int, ...]
    radius: float
    """All its voters are within this distance of its centre."""


def _real_specks(
    state: State, sizes: np.ndarray, stds: np.ndarray, certain: np.ndarray
) -> np.ndarray:
    """Return, for each hill, whether its voters stand too close together for chance.

    This decides on the specks: the hills with too few voters to be `certain` by their number.
    """
    # If the voters outside the certain hills were uniform, how many would be within a hill's width?
    leftover = max(state.count - sizes[certain].sum(), 1)
    widths = 4 * stds
    expected = leftover * widths**state.space.dimensions / math.prod(state.space.size)
    # How many of them would then have as many neighbours as this hill, by Stirling's formula?
    others = np.maximum(sizes - 1, 1)
    by_chance = leftover * np.minimum(math.e * expected / others, 1) ** others

    # Where most of those voters are in specks, each speck needs less evidence.
    likely = (sizes > 1) & (by_chance < _LIKELY_SPECK)
    specks_are_usual = likely.sum() >= _LEAST_USUAL_SPECKS and sizes[likely].sum() >= leftover / 2
    real: np.ndarray = likely if specks_are_usual else likely & (by_chance < _SURE_SPECK)

    if state.count <= _SMALL_CROWD and sizes[real].sum() >= _GATHERED * state.count:
        real = real | (sizes == 1)
    return real


def _uniform_std(space: Space) -> float:
    """Return the std of uniform voters, as the root mean square over the axes."""
    # A uniform spread over one side has a variance of side² / 12.
    return math.sqrt(sum(side**2 for side in space.size) / (12 * space.dimensions))


def _starting_circle(hill: Hill, cell: float) -> tuple[float, float, float, float]:
    """Return the circle in which `peaks.measure` first looks for a hill's voters.

    That is its x and y, and the greatest and the least squared radius. `hill.core` is the hill's
    std as judged from the grid, and `cell` is the side of a cell.
    """
    greatest_radius = 1.1 * _CUT * hill.core
    return hill.x, hill.y, greatest_radius**2, cell**2


def _measured_hills(state: State) -> list[_Gathering]:
    """Measure the voters on each hill, and return the hills that are clusters."""
    space = state.space
    hills, labels, cell = find_hills(state)
    if not hills:
        return []

    circles = np.array([_starting_circle(hill, cell) for hill in hills])
    members = np.zeros((len(hills), len(state.setup.voter_groups)), np.int64)
    kept_variance = _KEPT_VARIANCE[space.dimensions]
    variances = peaks.measure(
        crowd=state.crowd,
        groups=state.groups,
        box=state.box,
        labels=labels,
        circles=circles,
        cut=_CUT / math.sqrt(kept_variance),  # The kernel sees the std after trimming.
        members=members,
    )
    sizes = members.sum(axis=1)
    stds = np.sqrt(variances / kept_variance)
    centres = circles[:, : space.dimensions]  # The kernel has moved them to the voters' centres.
    if space.periodic:
        centres = centres % space.size

    is_cluster = np.array([hill.certain for hill in hills])
    if not is_cluster.all():
        is_cluster |= _real_specks(state, sizes, stds, certain=is_cluster)
    is_cluster &= stds < _DIFFUSE * _uniform_std(space)
    is_cluster &= sizes >= _LEAST_SHARE * state.count

    return [
        _Gathering(
            centre=centres[i],
            size=int(sizes[i]),
            std=float(stds[i]),
            group_sizes=tuple(members[i].tolist()),
            radius=max((_CUT + 1) * stds[i], cell),
        )
        for i in np.flatnonzero(is_cluster)
    ]


def _measured_knot(state: State, rows: np.ndarray) -> _Gathering:
    """Return the gathering of the voters in `rows`, who stand close together."""
    space = state.space
    voters = state.voters[rows]
    # Measuring from one of the voters keeps a knot whole across the seam of a periodic space.
    from_first = space.displacement(voters[0], voters)
    centre = voters[0] + from_first.mean(axis=0)
    from_centre = from_first - from_first.mean(axis=0)
    group_sizes = np.bincount(state.groups[rows], minlength=len(state.setup.voter_groups))
    return _Gathering(
        centre=centre % space.size if space.periodic else centre,
        size=len(rows),
        std=math.sqrt(np.mean(from_centre**2)),
        group_sizes=tuple(group_sizes.tolist()),
        radius=float(np.linalg.norm(from_centre, axis=1).max()),
    )


def _rows_outside(state: State, gatherings: list[_Gathering]) -> np.ndarray:
    """Return the rows of the voters who are in none of the `gatherings`."""
    outside = np.ones(state.count, bool)
    for gathering in gatherings:
        offsets = state.space.displacement(gathering.centre, state.voters)
        squared_distances = np.einsum("ij,ij->i", offsets, offsets)
        outside &= squared_distances > gathering.radius**2
    return np.flatnonzero(outside)


def _is_point(state: State, gathering: _Gathering) -> bool:
    return gathering.std < _POINT * min(state.space.size)


def _split_into_points(state: State, hill: _Gathering, least_size: int) -> list[_Gathering]:
    """Return the separate points that a small `hill` consists of, or else that hill alone."""
    if hill.size > _SMALL_HILL or _is_point(state, hill):
        return [hill]

    inside = np.delete(np.arange(state.count), _rows_outside(state, [hill]))
    knots = find_knots(state.space, state.voters[inside], state.count, least_size)
    points = [_measured_knot(state, inside[knot]) for knot in knots]

    all_are_points = all(_is_point(state, point) for point in points)
    holds_everyone = sum(point.size for point in points) == hill.size
    if len(points) > 1 and all_are_points and holds_everyone:
        return points
    return [hill]


def _lone_voters_are_clusters(state: State, gatherings: list[_Gathering]) -> bool:
    """Return whether so much of a small crowd is on points that a voter alone is a cluster too."""
    if state.count > _SMALL_CROWD:
        return False
    on_points = sum(gathering.size for gathering in gatherings if _is_point(state, gathering))
    return on_points >= min(_GATHERED * state.count, state.count - 1)


def _gatherings(state: State) -> list[_Gathering]:
    """Return the hills, the knots among the other voters, and any lone voters who count."""
    hills = _measured_hills(state)
    if state.count > _MOST_FOR_KNOTS:
        return hills

    least_size = math.ceil(_LEAST_SHARE * state.count)
    gatherings = []
    for hill in hills:
        gatherings += _split_into_points(state, hill, least_size)
    if state.count - sum(hill.size for hill in hills) < least_size:
        return gatherings

    other_rows = _rows_outside(state, hills)
    knots = find_knots(state.space, state.voters[other_rows], state.count, least_size)
    gatherings += [_measured_knot(state, other_rows[knot]) for knot in knots]

    if knots and _lone_voters_are_clusters(state, gatherings):
        lone_rows = np.delete(other_rows, np.concatenate(knots))
        gatherings += [_measured_knot(state, np.array([row])) for row in lone_rows]
    return gatherings


def find_clusters(state: State) -> tuple[Cluster, ...]:
    """Return the clusters of `state`, largest first. Each has at least 0.2% of the voters.

    They are not looked for in more than two dimensions, where the result is empty.
    """
    if state.space.dimensions > MAX_DIMENSIONS:
        return ()
    gatherings = state.cached("gatherings", lambda: _gatherings(state))
    if not gatherings:
        return ()

    largest_first = sorted(gatherings, key=lambda gathering: -gathering.size)
    centres = np.array([gathering.centre for gathering in largest_first])
    # Media outlets do not stand for election, and are left out.
    reached = (state.distances_to_parties(centres) < state.reach) & state.stands
    return tuple(
        Cluster(
            centre=tuple(gathering.centre.tolist()),
            size=gathering.size,
            share=gathering.size / state.count,
            std=gathering.std,
            parties=tuple(np.flatnonzero(in_reach).tolist()),
            group_sizes=gathering.group_sizes,
        )
        for gathering, in_reach in zip(largest_first, reached, strict=True)
    )
