"""One moment of a run, frozen."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hkviewer.kernels import counting
from hkviewer.kernels.geometry import Box, box_of, squared_limit
from hkviewer.scenario.types import Setup, Space


class Census(NamedTuple):
    allegiance: np.ndarray
    """For each voter: the one party in reach, or SWING, or DISAFFECTED."""
    nearest: np.ndarray
    """For each voter: the nearest party; the first listed, on a tie."""
    swing: int
    disaffected: int
    bases: np.ndarray
    reached_votes: np.ndarray
    unreached_votes: np.ndarray
    mean_distance: float
    """From a voter to a party."""


@dataclass(frozen=True, eq=False)
class State:
    space: Space
    setup: Setup
    crowd: np.ndarray
    """The voters in the kernels' layout."""
    count: int
    parties: np.ndarray
    """(N_p, d)"""
    groups: np.ndarray
    """(N_v,): each voter's index in `setup.voter_groups`."""
    dt: float

    @property
    def voters(self) -> np.ndarray:
        """(N_v, d), as a view."""
        return self.crowd[:, : self.count].T

    @cached_property
    def box(self) -> Box:
        return box_of(self.space.size, self.space.periodic)

    @cached_property
    def reach(self) -> np.ndarray:
        """Each party's R_pv."""
        return np.array([self.setup.own(party, "r_pv") for party in self.setup.parties])

    @cached_property
    def census(self) -> Census:
        width, parties = self.crowd.shape[1], len(self.parties)
        allegiance, nearest = np.empty(width, np.int8), np.empty(width, np.int8)
        tally = np.empty(2 + 3 * parties, np.int64)
        limits = np.array([squared_limit(radius) for radius in self.reach])
        distance = counting.census(
            self.crowd, self.parties.T.copy(), self.box, limits, allegiance, nearest, tally
        )
        reached, unreached, bases = tally[2:].reshape(3, parties)
        return Census(
            allegiance[: self.count],
            nearest[: self.count],
            int(tally[0]),
            int(tally[1]),
            bases,
            reached,
            unreached,
            distance / (self.count * max(parties, 1)),
        )

    def density(self, bins: int, axis: int = 0) -> np.ndarray:
        """Voters along one axis, relative to a uniform spread."""
        counts = counting.histogram(self.crowd, self.count, axis, self.space.size[axis], bins)
        return counts * (bins / self.count)

    def distances_to_parties(self, points: np.ndarray) -> np.ndarray:
        """(points, parties)"""
        steps = self.space.displacement(points[:, None, :], self.parties[None, :, :])
        return np.linalg.norm(steps, axis=-1)
