"""Clusters of voters in 1D and 2D: the hills of their density, measured."""

import math
from dataclasses import dataclass

import numpy as np

from hkviewer.analysis.hills import find_hills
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


@dataclass(frozen=True)
class Cluster:
    """A hill of the voters' density, measured. Lengths are in the units of the space.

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
    frozen = state.count <= 100 and sizes[tight].sum() >= 0.8 * state.count
    return np.asarray(tight | (frozen & (sizes == 1)))


def find_clusters(state: State) -> tuple[Cluster, ...]:
    """Return the clusters of `state`, largest first. Each has at least 0.2% of the voters.

    They are not looked for in more than two dimensions, where the result is empty.
    """
    space, count, dimensions = state.space, state.count, state.space.dimensions
    if dimensions > MAX_DIMENSIONS:
        return ()
    hills, labels, cell = state.remember("hills", lambda: find_hills(state))
    if not hills:
        return ()
    circles = np.array([(h.x, h.y, (1.1 * _CUT * h.core) ** 2, cell**2) for h in hills])
    kept = _KEPT_VARIANCE[dimensions]

    def measure() -> tuple[np.ndarray, np.ndarray]:
        members = np.zeros((len(hills), len(state.setup.voter_groups)), np.int64)
        cut = _CUT / math.sqrt(kept)
        return peaks.measure(
            state.crowd, state.groups, state.box, labels, circles, cut, members
        ), members

    variances, members = state.remember("members", measure)
    sizes, stds = members.sum(axis=1), np.sqrt(variances / kept)
    real = np.array([hill.certain for hill in hills])
    if not real.all():
        real |= _real_specks(state, sizes, stds, real)
    real &= stds < _DIFFUSE * math.sqrt(sum(side**2 for side in space.size) / (12 * dimensions))
    centres = circles[:, :dimensions] % space.size if space.periodic else circles[:, :dimensions]
    reached = state.distances_to_parties(centres) < state.reach * state.stands
    return tuple(
        Cluster(
            tuple(centres[i].tolist()),
            int(sizes[i]),
            float(sizes[i] / count),
            float(stds[i]),
            tuple(np.flatnonzero(reached[i]).tolist()),
            tuple(members[i].tolist()),
        )
        for i in np.argsort(-sizes, kind="stable")
        if real[i] and sizes[i] >= _LEAST_SHARE * count
    )
