"""One moment of a run, frozen."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

from hkviewer.analysis.lazy import lazy
from hkviewer.kernels import counting
from hkviewer.kernels.batch import count_each
from hkviewer.kernels.geometry import Box, box_of, squared_limit
from hkviewer.kernels.search import line
from hkviewer.scenario.types import Setup, Space

T = TypeVar("T")


class Census(NamedTuple):
    """How the voters stand towards the parties. Parties are given by their index.

    Media outlets count only in the two distances.

    Attributes:
        allegiance: For each voter, the one party in reach, or SWING, or DISAFFECTED.
        nearest: For each voter, the nearest party: the first listed on a tie, and −1 with none.
        swing: The number of voters whom several parties reach.
        disaffected: The number whom none reaches.
        bases: For each party, the number of voters whom it alone reaches.
        reached_votes: For each party, the number nearest to it among those whom some party reaches.
        unreached_votes: The same among those whom none reaches.
        mean_distance: The mean distance from a voter to a party, over all such pairs.
        party_distance: The mean distance from a party to a party, itself included.
    """

    allegiance: np.ndarray
    nearest: np.ndarray
    swing: int
    disaffected: int
    bases: np.ndarray
    reached_votes: np.ndarray
    unreached_votes: np.ndarray
    mean_distance: float
    party_distance: float


def _census_of(
    count: int,
    allegiance: np.ndarray,
    nearest: np.ndarray,
    tally: np.ndarray,
    to_parties: float,
    between_parties: float,
) -> Census:
    """Return the census of `count` voters from the results of `counting.census`."""
    parties = len(tally) // 3
    return Census(
        allegiance[:count],
        nearest[:count],
        int(tally[0]),
        int(tally[1]),
        tally[2 + 2 * parties :],
        tally[2 : 2 + parties],
        tally[2 + parties : 2 + 2 * parties],
        to_parties / (count * max(parties, 1)),
        between_parties / max(parties, 1) ** 2,
    )


@lru_cache(maxsize=32)
def _reach_limits(setup: Setup) -> np.ndarray:
    """Return the reach of each party as `counting.census` takes it."""
    return np.array(
        [
            squared_limit(setup.own(party, "r_pv")) if party.stands else -1.0
            for party in setup.parties
        ]
    )


@dataclass(frozen=True, eq=False)
class State:
    """The positions and the rules at one step. What follows from them is worked out on first use.

    Attributes:
        space: The opinion space.
        setup: The rules in force, after this step's events.
        crowd: The voters in the kernels' layout: a row for each axis, padded with NaN.
        count: The number of voters, N_v.
        parties: The parties' positions, of shape (N_p, d), in the order of `setup.parties`.
        groups: Each voter's index in `setup.voter_groups`, of shape (N_v,).
        dt: The time step, in simulated time.
        strategies: The velocity that each party's strategy has chosen, (N_p, d). A recording does
            not know it, and has None.
    """

    space: Space
    setup: Setup
    crowd: np.ndarray
    count: int
    parties: np.ndarray
    groups: np.ndarray
    dt: float
    strategies: np.ndarray | None = None
    _memo: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def share(self, memo: dict[Hashable, Any]) -> None:
        """Let `remember` use `memo`, as other states with the very same voters and space do."""
        vars(self)["_memo"] = memo

    def remember(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """Keep and return what `work_out` gives. It may depend only on the voters and on `key`.

        A drag gives a step new parties again and again, and its voters need be measured only once.
        """
        if key not in self._memo:
            self._memo[key] = work_out()
        found: T = self._memo[key]
        return found

    @property
    def voters(self) -> np.ndarray:
        """The voters' positions, of shape (N_v, d), as a view of `crowd`."""
        return self.crowd[:, : self.count].T

    @lazy
    def box(self) -> Box:
        """The space, as the kernels take it."""
        return box_of(self.space.size, self.space.periodic)

    @lazy
    def reach(self) -> np.ndarray:
        """Each party's R_pv."""
        return np.array([self.setup.own(party, "r_pv") for party in self.setup.parties])

    @lazy
    def stands(self) -> np.ndarray:
        """Whether each party stands for election, rather than being a media outlet."""
        return np.array([party.stands for party in self.setup.parties], bool)

    @lazy
    def census(self) -> Census:
        """Which parties reach each voter and which is nearest, with the totals."""
        width, parties = self.crowd.shape[1], len(self.parties)
        allegiance, nearest = np.empty(width, np.int8), np.empty(width, np.int8)
        tally = np.empty(2 + 3 * parties, np.int64)
        limits = _reach_limits(self.setup)
        distances = counting.census(
            self.crowd, self.parties.T.copy(), self.box, limits, allegiance, nearest, tally
        )
        return _census_of(self.count, allegiance, nearest, tally, *distances)

    @lazy
    def allegiance(self) -> np.ndarray:
        """The same as `census.allegiance`, but quicker if there has been no census."""
        if "census" in vars(self):
            return self.census.allegiance
        sides, limits = np.empty(self.crowd.shape[1], np.int8), _reach_limits(self.setup)
        counting.allegiances(self.crowd, self.parties.T.copy(), self.box, limits, sides)
        return sides[: self.count]

    @lazy
    def line_pairs(self) -> tuple[float, float]:
        """In 1D: how many pairs of voters are closer than R_vv, and the summed distance of all."""
        return line.pairs(self.crowd, self.count, self.box, self.setup.model.r_vv)

    def density(self, bins: int, axis: int = 0) -> np.ndarray:
        """Return the voters' histogram along `axis`, in `bins` equal bins; 1 means uniform."""
        given = (self.crowd, self.count, axis, self.space.size[axis], bins)
        counts: np.ndarray = self.remember((axis, bins), lambda: counting.histogram(*given))
        return counts * (bins / self.count)

    def distances_to_parties(self, points: np.ndarray) -> np.ndarray:
        """Return the distance from each of `points`, (n, d), to each party, as (n, N_p).

        In a periodic space, distances go the shortest way.
        """
        steps = self.space.displacement(points[:, None, :], self.parties[None, :, :])
        return np.linalg.norm(steps, axis=-1)


def count_together(states: Sequence[State]) -> None:
    """Work out `census` and `line_pairs` for `states` of one run, which have the same setup.

    It is only a saving: for a small crowd in 1D, a call of a kernel costs more than its work.
    """
    first, count = states[0], len(states)
    if first.space.dimensions > 1 or count == 1:
        return
    crowds = np.stack([state.crowd for state in states])
    places = np.stack([state.parties.T for state in states]).copy()
    allegiance, nearest = np.empty((2, count, crowds.shape[2]), np.int8)
    tally, sums = np.empty((count, 2 + 3 * len(first.parties)), np.int64), np.empty((count, 4))
    rules = (first.box, _reach_limits(first.setup), line.radii_for_pairs(first.setup.model.r_vv))
    results = (allegiance, nearest, tally, sums)
    count_each(line.allocate(first.count), crowds, places, *rules, *results)
    for i, (state, row) in enumerate(zip(states, sums.tolist(), strict=True)):
        census = _census_of(first.count, allegiance[i], nearest[i], tally[i], row[0], row[1])
        vars(state).update(census=census, line_pairs=(row[2], row[3]))
