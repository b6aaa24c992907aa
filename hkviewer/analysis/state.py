"""The state: one step of a run, frozen, with the counts that follow from it.

There are N_v voters and N_p parties in d dimensions. A party "reaches" the voters within its radius
R_pv, and voters hear each other within R_vv. A media outlet is a party that pulls voters, but does
not stand for election.
"""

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

VoterCache = dict[Hashable, Any]
"""Results that depend only on where the voters are. See `State.cached`."""


class Census(NamedTuple):
    """Which parties reach each voter and which is nearest. Parties are given by their index.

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


def _tally_length(party_count: int) -> int:
    """Return the length of the `tally` that `counting.census` fills.

    It holds the numbers of swing and of disaffected voters, then three counts for each party.
    """
    return 2 + 3 * party_count


def _census_of(
    count: int,
    allegiance: np.ndarray,
    nearest: np.ndarray,
    tally: np.ndarray,
    to_parties: float,
    between_parties: float,
) -> Census:
    """Return the census of `count` voters from the results of `counting.census`."""
    by_party = tally[2:].reshape(3, -1)
    party_count = max(by_party.shape[1], 1)  # With no parties, both sums of distances are 0.
    return Census(
        allegiance=allegiance[:count],
        nearest=nearest[:count],
        swing=int(tally[0]),
        disaffected=int(tally[1]),
        reached_votes=by_party[0],
        unreached_votes=by_party[1],
        bases=by_party[2],
        mean_distance=to_parties / (count * party_count),
        party_distance=between_parties / party_count**2,
    )


@lru_cache(maxsize=32)
def _reach_limits(setup: Setup) -> np.ndarray:
    """Return each party's squared reach, as `counting.census` takes it: −1 for a media outlet."""
    limits = np.full(len(setup.parties), -1.0)
    for index, party in enumerate(setup.parties):
        if party.stands:
            limits[index] = squared_limit(setup.own(party, "r_pv"))
    return limits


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
    _cache: VoterCache = field(default_factory=dict, init=False, repr=False)

    def use_cache(self, cache: VoterCache) -> None:
        """Share `cache` with other states that have the very same voters and space.

        A drag moves a party many times within one step, whose voters need be measured only once.
        """
        vars(self)["_cache"] = cache  # The dataclass is frozen.

    def cached(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Return the result of `compute`, which may depend only on the voters and on `key`."""
        if key not in self._cache:
            self._cache[key] = compute()
        result: T = self._cache[key]
        return result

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
        """How far each party reaches voters: its own R_pv, or the model's if it has none."""
        return np.array([self.setup.own(party, "r_pv") for party in self.setup.parties])

    @lazy
    def stands(self) -> np.ndarray:
        """Whether each party stands for election, rather than being a media outlet."""
        return np.array([party.stands for party in self.setup.parties], bool)

    @lazy
    def census(self) -> Census:
        """Which parties reach each voter and which is nearest, with the totals."""
        allegiance = np.empty(self.crowd.shape[1], np.int8)
        nearest = np.empty(self.crowd.shape[1], np.int8)
        tally = np.empty(_tally_length(len(self.parties)), np.int64)
        parties = self.parties.T.copy()
        to_parties, between_parties = counting.census(
            self.crowd, parties, self.box, _reach_limits(self.setup), allegiance, nearest, tally
        )
        return _census_of(self.count, allegiance, nearest, tally, to_parties, between_parties)

    @lazy
    def allegiance(self) -> np.ndarray:
        """The same as `census.allegiance`, but quicker if there has been no census."""
        if "census" in vars(self):
            return self.census.allegiance
        allegiance = np.empty(self.crowd.shape[1], np.int8)
        parties = self.parties.T.copy()
        counting.allegiances(self.crowd, parties, self.box, _reach_limits(self.setup), allegiance)
        return allegiance[: self.count]

    @lazy
    def line_pairs(self) -> tuple[float, float]:
        """In 1D: how many pairs of voters are closer than R_vv, and the summed distance of all."""
        return line.pairs(self.crowd, self.count, self.box, self.setup.model.r_vv)

    def density(self, bins: int, axis: int = 0) -> np.ndarray:
        """Return the voters' histogram along `axis`, in `bins` equal bins; 1 means uniform."""
        side = self.space.size[axis]
        counts: np.ndarray = self.cached(
            ("histogram", axis, bins),
            lambda: counting.histogram(self.crowd, self.count, axis, side, bins),
        )
        return np.asarray(counts * (bins / self.count))

    def distances_to_parties(self, points: np.ndarray) -> np.ndarray:
        """Return the distance from each of `points`, (n, d), to each party, as (n, N_p).

        In a periodic space, distances go the shortest way.
        """
        offsets = self.space.displacement(points[:, None, :], self.parties[None, :, :])
        return np.asarray(np.linalg.norm(offsets, axis=-1))


def fill_in_counts(states: Sequence[State]) -> None:
    """Fill in `census` and `line_pairs` for states of one run that have the same setup.

    This only saves time: for a small crowd in 1D, calling a kernel costs more than its work. For
    other states it does nothing, and they compute both on first use.
    """
    first = states[0]
    if first.space.dimensions > 1 or len(states) == 1:
        return

    moments = len(states)
    width = first.crowd.shape[1]
    allegiance = np.empty((moments, width), np.int8)
    nearest = np.empty((moments, width), np.int8)
    tally = np.empty((moments, _tally_length(len(first.parties))), np.int64)
    sums = np.empty((moments, 4))  # The columns are named where they are unpacked, below.
    count_each(
        line=line.allocate(first.count),
        crowds=np.stack([state.crowd for state in states]),
        places=np.stack([state.parties.T for state in states]).copy(),  # In C order.
        box=first.box,
        reach=_reach_limits(first.setup),
        radii=line.radii_for_pairs(first.setup.model.r_vv),
        allegiance=allegiance,
        nearest=nearest,
        tally=tally,
        sums=sums,
    )

    for i, (to_parties, between_parties, close, distance) in enumerate(sums.tolist()):
        census = _census_of(
            first.count, allegiance[i], nearest[i], tally[i], to_parties, between_parties
        )
        # These go where `lazy` would have put them.
        vars(states[i]).update(census=census, line_pairs=(close, distance))
