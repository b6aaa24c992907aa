"""Counting the vote. Each voter ranks the parties by distance.

Every tie goes to the party listed first, on a ballot and in a count; so in a runoff, the one listed
last is eliminated. Only Condorcet's rule asks for outright wins, and may have no winner.
"""

import heapq
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels.ballots import first_choices, head_to_head
from hkviewer.kernels.counting import DISAFFECTED
from hkviewer.scenario.types import ElectionRules


@dataclass(frozen=True)
class Election:
    """The result of a vote in which each voter ranks the parties by distance.

    Every tie goes to the party listed first. If nobody votes, the three winners are None. Get one
    from `Simulation.election`.

    Attributes:
        parties: The parties' names, in the order of `votes`, `shares` and `seats`. A media outlet
            is among them, with no votes.
        votes: The number of voters whose first choice each party is.
        shares: Each party's share of the votes cast, from 0 to 1.
        turnout: The share of voters who vote. With `election.abstain`, those whom no party
            reaches stay at home.
        effective_parties: 1 / Σ share², after Laakso and Taagepera; 0 if nobody votes.
        seats: Each party's seats by D'Hondt, among the parties that reach the threshold.
        plurality: The name of the party with the most votes.
        runoff: The name of the winner by instant runoff.
        condorcet: The name of the party that beats every other head to head; None if none does.

    Example:
        >>> four = hk.load("party-base").replace({"voters.positions": [[0.2], [0.3], [0.4], [0.7]]})
        >>> result = hk.Simulation(four).election()
        >>> result.parties, result.votes, result.seats, result.plurality
        (('Left', 'Right'), (3, 1), (75, 25), 'Left')
    """

    parties: tuple[str, ...]
    votes: tuple[int, ...]
    shares: tuple[float, ...]
    turnout: float
    effective_parties: float
    seats: tuple[int, ...]
    plurality: str | None
    runoff: str | None
    condorcet: str | None


class Tally(NamedTuple):
    """First choices only: cheap enough to take at every moment. The fields are as in `Election`."""

    votes: np.ndarray
    shares: list[float]
    turnout: float
    effective_parties: float


def abstaining(rules: ElectionRules | None) -> bool:
    """Return whether voters whom no party reaches stay at home. Without `rules`, they do not."""
    return rules is not None and rules.abstain


def tally_of(state: State, rules: ElectionRules | None) -> Tally:
    """Count the first choices of the voters of `state`. If `rules` is None, everyone votes."""
    census = state.census
    votes = census.reached_votes + (0 if abstaining(rules) else census.unreached_votes)
    cast = sum(counts := votes.tolist())
    shares = [count / max(cast, 1) for count in counts]
    effective = 1 / sum(share * share for share in shares) if cast else 0.0
    return Tally(votes, shares, cast / state.count, effective)


def dhondt(votes: list[int], seats: int, threshold: float) -> list[int]:
    """Return each party's seats by D'Hondt's rule. A tie goes to the party listed first.

    Args:
        votes: The number of votes for each party.
        seats: The number of seats to give out. None are given if no party qualifies.
        threshold: The least share of the votes cast, from 0 to 1, that qualifies a party.
    """
    won, cast = [0] * len(votes), sum(votes)
    queue = [(-Fraction(v), i) for i, v in enumerate(votes) if v and v / cast >= threshold]
    heapq.heapify(queue)
    for _ in range(seats if queue else 0):
        party = queue[0][1]
        won[party] += 1
        heapq.heapreplace(queue, (-Fraction(votes[party], won[party] + 1), party))
    return won


def hold_election(state: State, rules: ElectionRules | None) -> Election:
    """Return the result of a vote in `state` under `rules`, or the default rules if None."""
    rules = rules or ElectionRules()
    votes, shares, turnout, effective_parties = tally_of(state, rules)
    names, cast = tuple(party.name for party in state.setup.parties), int(votes.sum())
    plurality = runoff = condorcet = None
    if cast:
        voting = np.zeros(state.crowd.shape[1], np.int64)
        voting[: state.count] = state.census.allegiance != DISAFFECTED if rules.abstain else 1
        ballots = (state.crowd, voting, state.parties.T.copy(), state.box)
        plurality = names[int(votes.argmax())]
        standing, tally = np.flatnonzero(state.stands), votes[state.stands]
        while 2 * tally.max() <= cast:
            standing = np.delete(standing, np.flatnonzero(tally == tally.min())[-1])
            tally = first_choices(*ballots, standing)
        runoff = names[standing[tally.argmax()]]
        prefer = head_to_head(*ballots)
        beaten = (prefer > prefer.T)[:, state.stands].sum(axis=1)
        beats_all = np.flatnonzero(state.stands & (beaten == state.stands.sum() - 1))
        condorcet = names[beats_all[0]] if len(beats_all) else None
    return Election(
        parties=names,
        votes=tuple(votes.tolist()),
        shares=tuple(shares),
        turnout=turnout,
        effective_parties=effective_parties,
        seats=tuple(dhondt(votes.tolist(), rules.seats, rules.threshold)),
        plurality=plurality,
        runoff=runoff,
        condorcet=condorcet,
    )
