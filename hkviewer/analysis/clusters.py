"""Clusters of voters in 1D and 2D: the hills of their density, and knots of a few voters."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.hills import find_hills
from hkviewer.analysis.knots import find_knots
from hkviewer.analysis.state import State
from hkviewer.kernels import peaks

MAX_DIMENSIONS = 2
"""Clusters are not looked for beyond this."""
_LEAST_SHARE = 0.002
_DIFFUSE = 0.8
"""Voters with this share of the std of a uniform spread are the background, not a cluster."""
_CUT = 3.0
"""Voters further than this many std from a cluster's centre are strays."""
_KEPT_VARIANCE = {1: 0.9733, 2: 0.9494}
"""By dimension: what that cut leaves of a Gaussian's variance."""
_MOST_FOR_KNOTS = 50_000
"""In a larger crowd, the least share of the voters on one point makes a hill."""
_SMALL_CROWD = 100
_GATHERED = 0.8
"""Once this share of a small crowd has gathered in points, a voter left alone is a point too."""
_POINT = 1e-3
"""A knot or a hill is a point if its std is below this share of the space's shortest side."""
_SMALL_HILL = 20
"""A hill of up to this many voters may be several points that a coarse grid has blurred."""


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
        """It is "base" if one party reaches its centre, "swing" if more, else "disaffected"."""
        return ("disaffected", "base", "swing")[min(len(self.parties), 2)]

    @property
    def width(self) -> float:
        """Four times the measured `std`."""
        return 4 * self.std


class _Gathering(NamedTuple):
    """What is known of a cluster without the parties."""

    centre: np.ndarray
    size: int
    std: float
    group_sizes: tuple[int, ...]
    radius: float
    """All its voters are within this distance of its centre."""


def _real_specks(
    state: State, sizes: np.ndarray, stds: np.ndarray, certain: np.ndarray
) -> np.ndarray:
    """Which handfuls of voters stand too close together for chance to have put them so.

    Once nearly all voters have gathered in points, a voter left alone is a point too, if the crowd
    is so small that it makes up a hundredth.
    """
    rest = max(state.count - sizes[certain].sum(), 1)
    neighbours = rest * (4 * stds) ** state.space.dimensions / math.prod(state.space.size)
    others = np.maximum(sizes - 1, 1)
    by_chance = rest * np.minimum(math.e * neighbours / others, 1) ** others
    likely = (sizes > 1) & (by_chance < 0.05)
    most = likely.sum() >= 5 and sizes[likely].sum() >= rest / 2
    tight = likely & (most | (by_chance < 1e-3))
    frozen = state.count <= _SMALL_CROWD and sizes[tight].sum() >= _GATHERED * state.count
    return np.asarray(tight | (frozen & (sizes == 1)))


def _measured_hills(state: State) -> list[_Gathering]:
    """Return the hills that are clusters."""
    space, dimensions = state.space, state.space.dimensions
    hills, labels, cell = find_hills(state)
    if not hills:
        return []
    circles = np.array([(h.x, h.y, (1.1 * _CUT * h.core) ** 2, cell**2) for h in hills])
    kept = _KEPT_VARIANCE[dimensions]
    cut = _CUT / math.sqrt(kept)
    members = np.zeros((len(hills), len(state.setup.voter_groups)), np.int64)
    variances = peaks.measure(state.crowd, state.groups, state.box, labels, circles, cut, members)
    sizes = members.sum(axis=1)
    stds = np.sqrt(variances / kept)
    real = np.array([hill.certain for hill in hills])
    if not real.all():
        real |= _real_specks(state, sizes, stds, real)
    real &= stds < _DIFFUSE * math.sqrt(sum(side**2 for side in space.size) / (12 * dimensions))
    real &= sizes >= _LEAST_SHARE * state.count
    centres = circles[:, :dimensions] % space.size if space.periodic else circles[:, :dimensions]
    return [
        _Gathering(
            centre=centres[i],
            size=int(sizes[i]),
            std=float(stds[i]),
            group_sizes=tuple(members[i].tolist()),
            radius=max((_CUT + 1) * stds[i], cell),
        )
        for i in np.flatnonzero(real)
    ]


def _measured_knot(state: State, rows: np.ndarray) -> _Gathering:
    """Return the gathering of the voters in `rows`, who stand close together."""
    space = state.space
    voters = state.voters[rows]
    offsets = space.displacement(voters[0], voters)
    centre = voters[0] + offsets.mean(axis=0)
    offsets = offsets - offsets.mean(axis=0)
    group_sizes = np.bincount(state.groups[rows], minlength=len(state.setup.voter_groups))
    return _Gathering(
        centre=centre % space.size if space.periodic else centre,
        size=len(rows),
        std=math.sqrt(np.mean(offsets**2)),
        group_sizes=tuple(group_sizes.tolist()),
        radius=float(np.linalg.norm(offsets, axis=1).max()),
    )


def _rows_outside(state: State, gatherings: list[_Gathering]) -> np.ndarray:
    """Return the rows of the voters who are in none of the `gatherings`."""
    outside = np.ones(state.count, bool)
    for gathering in gatherings:
        offsets = state.space.displacement(gathering.centre, state.voters)
        outside &= np.einsum("ij,ij->i", offsets, offsets) > gathering.radius**2
    return np.flatnonzero(outside)


def _is_point(state: State, gathering: _Gathering) -> bool:
    return gathering.std < _POINT * min(state.space.size)


def _points_in(state: State, hill: _Gathering, least: int) -> list[_Gathering]:
    """Return the separate points that a small `hill` consists of, or else that hill alone."""
    if hill.size > _SMALL_HILL or _is_point(state, hill):
        return [hill]
    inside = np.delete(np.arange(state.count), _rows_outside(state, [hill]))
    knots = find_knots(state.space, state.voters[inside], state.count, least)
    points = [_measured_knot(state, inside[knot]) for knot in knots]
    all_points = all(_is_point(state, point) for point in points)
    if len(points) > 1 and all_points and sum(point.size for point in points) == hill.size:
        return points
    return [hill]


def _gatherings(state: State) -> list[_Gathering]:
    """Return the hills, the knots among the other voters, and any lone voters who count."""
    hills = _measured_hills(state)
    if state.count > _MOST_FOR_KNOTS:
        return hills
    least = math.ceil(_LEAST_SHARE * state.count)
    found = [part for hill in hills for part in _points_in(state, hill, least)]
    if state.count - sum(hill.size for hill in hills) < least:
        return found

    free = _rows_outside(state, hills)
    knots = find_knots(state.space, state.voters[free], state.count, least)
    found += [_measured_knot(state, free[knot]) for knot in knots]

    on_points = sum(gathering.size for gathering in found if _is_point(state, gathering))
    gathered = on_points >= min(_GATHERED * state.count, state.count - 1)
    if knots and gathered and state.count <= _SMALL_CROWD:
        alone = np.delete(free, np.concatenate(knots))
        found += [_measured_knot(state, np.array([row])) for row in alone]
    return found


def find_clusters(state: State) -> tuple[Cluster, ...]:
    """Return the clusters of `state`, largest first. Each has at least 0.2% of the voters.

    They are not looked for in more than two dimensions, where the result is empty.
    """
    if state.space.dimensions > MAX_DIMENSIONS:
        return ()
    found = state.remember("gatherings", lambda: _gatherings(state))
    if not found:
        return ()
    found = sorted(found, key=lambda gathering: -gathering.size)
    centres = np.array([gathering.centre for gathering in found])
    reached = state.distances_to_parties(centres) < state.reach * state.stands
    return tuple(
        Cluster(
            centre=tuple(gathering.centre.tolist()),
            size=gathering.size,
            share=gathering.size / state.count,
            std=gathering.std,
            parties=tuple(np.flatnonzero(in_reach).tolist()),
            group_sizes=gathering.group_sizes,
        )
        for gathering, in_reach in zip(found, reached, strict=True)
    )
