"""One moment of a run, frozen."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.lazy import lazy
from hkviewer.kernels import counting
from hkviewer.kernels.geometry import Box, box_of, squared_limit
from hkviewer.scenario.types import Setup, Space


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
        distance, between_parties = counting.census(
            self.crowd, self.parties.T.copy(), self.box, limits, allegiance, nearest, tally
        )
        rows = tally[2:].reshape(3, parties)
        return Census(
            allegiance[: self.count],
            nearest[: self.count],
            int(tally[0]),
            int(tally[1]),
            rows[2],
            rows[0],
            rows[1],
            distance / (self.count * max(parties, 1)),
            between_parties / max(parties, 1) ** 2,
        )

    def density(self, bins: int, axis: int = 0) -> np.ndarray:
        """Return the voters' histogram along `axis`, in `bins` equal bins; 1 means uniform."""
        counts = counting.histogram(self.crowd, self.count, axis, self.space.size[axis], bins)
        return counts * (bins / self.count)

    def distances_to_parties(self, points: np.ndarray) -> np.ndarray:
        """Return the distance from each of `points`, (n, d), to each party, as (n, N_p).

        In a periodic space, distances go the shortest way.
        """
        steps = self.space.displacement(points[:, None, :], self.parties[None, :, :])
        return np.linalg.norm(steps, axis=-1)
