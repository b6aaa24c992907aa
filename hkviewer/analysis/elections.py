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
    """The count of first choices alone, which is cheap enough to take at every moment of a run.

    The fields are as in `Election`.
    """

    votes: np.ndarray
    shares: list[float]
    turnout: float
    effective_parties: float


def abstaining(rules: ElectionRules | None) -> bool:
    """Return whether voters whom no party reaches stay at home. Without `rules`, they do not."""
    return rules is not None and rules.abstain


def tally_of(state: State, rules: ElectionRules | None) -> Tally:
    """Count the first choices of the voters of `state`. If `rules` is None, everyone votes."""
    census = state.census  # It counts the voters whom some party reaches apart from the rest.
    if abstaining(rules):
        votes = census.reached_votes.copy()
    else:
        votes = census.reached_votes + census.unreached_votes

    counts = votes.tolist()
    cast = sum(counts)
    shares = [count / max(cast, 1) for count in counts]
    effective_parties = 1 / sum(share * share for share in shares) if cast else 0.0
    return Tally(votes, shares, turnout=cast / state.count, effective_parties=effective_parties)


def dhondt(votes: list[int], seats: int, threshold: float) -> list[int]:
    """Return each party's seats by D'Hondt's rule. A tie goes to the party listed first.

    Args:
        votes: The number of votes for each party.
        seats: The number of seats to give out. None are given if no party qualifies.
        threshold: The least share of the votes cast, from 0 to 1, that qualifies a party.
    """
    won = [0] * len(votes)
    cast = sum(votes)

    # The heap holds (−quotient, party), so the greatest quotient comes first, and then the party
    # listed first. Fractions keep ties exact.
    heap: list[tuple[Fraction, int]] = []
    for party, count in enumerate(votes):
        if count and count / cast >= threshold:
            heapq.heappush(heap, (-Fraction(count), party))
    if not heap:
        return won

    for _ in range(seats):
        _, party = heap[0]
        won[party] += 1
        next_quotient = Fraction(votes[party], won[party] + 1)
        heapq.heapreplace(heap, (-next_quotient, party))
    return won


def _who_votes(state: State, rules: ElectionRules) -> np.ndarray:
    """Return an int64 array with 1 for each voter who votes, padded with 0 for the kernels."""
    voting = np.zeros(state.crowd.shape[1], np.int64)
    if rules.abstain:
        # The disaffected are those whom no party reaches.
        voting[: state.count] = state.census.allegiance != DISAFFECTED
    else:
        voting[: state.count] = 1
    return voting


def _runoff_winner(state: State, voting: np.ndarray, first_votes: np.ndarray) -> int:
    """Eliminate the weakest party until one has a majority. Return that party's index."""
    parties = state.parties.T.copy()
    cast = first_votes.sum()
    standing = np.flatnonzero(state.stands)  # All parties but the media outlets.
    votes = first_votes[standing]
    while 2 * votes.max() <= cast:
        weakest = np.flatnonzero(votes == votes.min())
        standing = np.delete(standing, weakest[-1])
        votes = first_choices(state.crowd, voting, parties, state.box, standing)
    return int(standing[votes.argmax()])


def _condorcet_winner(state: State, voting: np.ndarray) -> int | None:
    """Return the index of the party that beats every other head to head, if there is one."""
    prefer = head_to_head(state.crowd, voting, state.parties.T.copy(), state.box)
    beats = prefer > prefer.T
    candidates = np.flatnonzero(state.stands)
    for party in candidates:
        if beats[party, candidates].sum() == len(candidates) - 1:
            return int(party)
    return None


def hold_election(state: State, rules: ElectionRules | None) -> Election:
    """Return the result of a vote in `state` under `rules`, or the default rules if None."""
    rules = rules or ElectionRules()
    tally = tally_of(state, rules)
    names = tuple(party.name for party in state.setup.parties)

    plurality = runoff = condorcet = None
    if tally.votes.any():
        voting = _who_votes(state, rules)
        plurality = names[int(tally.votes.argmax())]
        runoff = names[_runoff_winner(state, voting, tally.votes)]
        condorcet_index = _condorcet_winner(state, voting)
        if condorcet_index is not None:
            condorcet = names[condorcet_index]

    votes = tally.votes.tolist()
    return Election(
        parties=names,
        votes=tuple(votes),
        shares=tuple(tally.shares),
        turnout=tally.turnout,
        effective_parties=tally.effective_parties,
        seats=tuple(dhondt(votes, rules.seats, rules.threshold)),
        plurality=plurality,
        runoff=runoff,
        condorcet=condorcet,
    )
