"""Winners and seats, against a count of written ballots."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.analysis.elections import dhondt
from tests import reference as ref

REACH = 0.3


def election(voters, parties, periodic=False, **rules):
    scenario = ref.quiet(voters, parties, periodic, r_pv=REACH)
    return hk.Simulation(scenario.replace({"election": rules})).election()


def written_ballots(voters, parties, periodic, abstain):
    """Return, for each voter who votes, the parties' indices from the nearest to the furthest."""
    ballots = []
    for distances in ref.distances(voters, parties, periodic):
        if distances.min() < REACH or not abstain:
            ballots.append(distances.argsort(kind="stable").tolist())
    return ballots


def runoff_winner(ballots):
    standing = sorted(ballots[0])
    while len(standing) > 1:
        tally = Counter(min(standing, key=ballot.index) for ballot in ballots)
        weakest = min(reversed(standing), key=lambda party: tally[party])  # The last of equals.
        standing.remove(weakest)
    return standing[0]


def beats(party, rival, ballots):
    preferring = sum(ballot.index(party) < ballot.index(rival) for ballot in ballots)
    return 2 * preferring > len(ballots)


def condorcet_winner(ballots):
    parties = sorted(ballots[0])
    for party in parties:
        if all(beats(party, rival, ballots) for rival in parties if rival != party):
            return party
    return None


def name_of(party):
    return None if party is None else f"Party {party + 1}"


@pytest.mark.parametrize("tied", [False, True])
@given(
    seed=st.integers(0, 2**32),
    dimensions=st.integers(1, 3),
    count=st.integers(1, 6),
    periodic=st.booleans(),
    abstain=st.booleans(),
)
def test_winners_match_a_count_of_written_ballots(tied, seed, dimensions, count, periodic, abstain):
    rng = np.random.default_rng(seed)
    voters = rng.random((41, dimensions))
    parties = rng.random((count, dimensions))
    if tied:
        voters = np.floor(8 * voters) / 8
        parties = np.floor(4 * parties) / 4
    ballots = written_ballots(voters, parties, periodic, abstain)

    result = election(voters, parties, periodic, abstain=abstain)

    assert result.turnout == len(ballots) / 41
    if not ballots:
        assert (result.plurality, result.runoff, result.condorcet) == (None, None, None)
        return

    first_choices = [ballot[0] for ballot in ballots]
    votes = [first_choices.count(party) for party in range(count)]
    assert list(result.votes) == votes
    assert result.plurality == name_of(votes.index(max(votes)))
    assert result.runoff == name_of(runoff_winner(ballots))
    assert result.condorcet == name_of(condorcet_winner(ballots))
    assert result.effective_parties == pytest.approx(len(ballots) ** 2 / np.square(votes).sum())


def test_dhondt_gives_the_known_seats():
    assert dhondt([100_000, 80_000, 30_000, 20_000], 8, 0) == [4, 3, 1, 0]


def test_a_party_below_the_threshold_gets_no_seats():
    assert dhondt([100_000, 80_000, 30_000, 20_000], 8, 0.15) == [5, 3, 0, 0]


def test_a_party_exactly_on_the_threshold_gets_seats():
    assert dhondt([95, 5], 20, 0.05) == [19, 1]


def test_without_votes_no_seats_are_given():
    assert dhondt([0, 0], 5, 0) == [0, 0]


def test_a_tied_count_goes_to_the_party_listed_first():
    result = election([[0.25], [0.75]], [[0.75], [0.25]], seats=1)
    assert result.plurality == "Party 1"
    assert result.runoff == "Party 1"
    assert result.condorcet is None
    assert result.seats == (1, 0)


def test_a_voter_half_way_votes_for_the_party_listed_first():
    assert election([[0.5]], [[0.75], [0.25]]).votes == (1, 0)


def test_without_parties_nobody_votes():
    assert election([[0.5]], []).turnout == 0


def test_undecided_voters_count_alike_under_every_rule():
    result = election([[0.5]] * 60 + [[0.9]] * 40, [[0.25], [0.75]])
    assert {result.plurality, result.runoff, result.condorcet} == {"Party 1"}
