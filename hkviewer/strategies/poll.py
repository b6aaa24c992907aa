"""The poll that a party's strategy sees, and the type of a strategy."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Poll:
    """One poll, as one party sees it. Every voter backs the nearest party that is a candidate.

    A tie goes to the party listed first. The arrays are read-only, and those about parties are in
    the order of `Simulation.party_names`. Lengths are in the units of the space. In the shapes,
    N_p is the number of parties, N_v the number of voters and d the number of dimensions.

    Attributes:
        time: The simulated time of the poll.
        me: This party's index in the arrays.
        stride: The furthest that it can move before the next poll.
        parties: Every party's position, (N_p, d).
        stands: Whether each stands for election, (N_p,). A media outlet does not, and has no votes.
        votes: The number of voters who back each, (N_p,).
        to_supporters: The vector from each party to the mean of its supporters, (N_p, d); 0 for a
            party that has none.
        voters: Every voter's position, (N_v, d).
        displacement: Takes two positions, and returns the shortest vector from first to second.

    Example:
        >>> polls = []
        >>> hk.register_strategy("watch", lambda poll, memory, random: polls.append(poll))
        >>> sim = hk.Simulation(hk.load("party-base").replace({"parties.Right.strategy": "watch"}))
        >>> sim.step(50)
        >>> polls[0].time, polls[0].me, int(polls[0].votes.sum())
        (1.0, 1, 1000)
    """

    time: float
    me: int
    stride: float
    parties: np.ndarray
    stands: np.ndarray
    votes: np.ndarray
    to_supporters: np.ndarray
    voters: np.ndarray = field(repr=False)
    displacement: Callable[[Any, Any], np.ndarray] = field(repr=False)

    @property
    def position(self) -> np.ndarray:
        """Where this party is, (d,)."""
        return np.asarray(self.parties[self.me])

    @property
    def share(self) -> float:
        """This party's share of the voters, from 0 to 1."""
        return float(self.votes[self.me] / len(self.voters))

    def towards(self, point: Any) -> np.ndarray:
        """Return the move that would take this party to a point, by the shortest way.

        Args:
            point: A position, with a number for each dimension.

        Example:
            >>> hk.register_strategy("centrist", lambda poll, memory, random: poll.towards([0.5]))
        """
        return self.displacement(self.position, point)


Strategy = Callable[[Poll, dict[str, Any], np.random.Generator], Any]
"""Takes the poll, the party's memory and a seeded generator. Returns a move, or None to stay."""
