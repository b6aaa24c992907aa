from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.analysis.elections import dhondt
from tests import reference as ref


def election(voters, parties, periodic=False, **rules):
    return hk.Simulation(
        ref.quiet(voters, parties, periodic, r_pv=0.3).replace({"election": rules})
    ).election()


@pytest.mark.parametrize("tied", [False, True])
@given(st.integers(0, 2**32), st.integers(1, 3), st.integers(1, 6), st.booleans(), st.booleans())
def test_winners_match_a_count_of_written_ballots(tied, seed, dimensions, count, periodic, abstain):
    rng = np.random.default_rng(seed)
    voters, parties = rng.random((41, dimensions)), rng.random((count, dimensions))
    if tied:
        voters, parties = np.floor(8 * voters) / 8, np.floor(4 * parties) / 4
    distances = ref.distances(voters, parties, periodic)
    ballots = [
        row.argsort(kind="stable").tolist() for row in distances if row.min() < 0.3 or not abstain
    ]
    found = election(voters, parties, periodic, abstain=abstain)
    assert found.turnout == len(ballots) / 41
    if not ballots:
        assert (found.plurality, found.runoff, found.condorcet) == (None, None, None)
        return
    votes, standing = Counter(ballot[0] for ballot in ballots), list(range(count))
    while len(standing) > 1:
        tally = Counter(next(p for p in ballot if p in standing) for ballot in ballots)
        standing.remove(min(reversed(standing), key=lambda p: tally[p]))
    beating = [
        a
        for a in range(count)
        if all(
            2 * sum(x.index(a) < x.index(b) for x in ballots) > len(ballots)
            for b in range(count)
            if b != a
        )
    ]
    assert list(found.votes) == [votes[p] for p in range(count)]
    assert found.plurality == f"Party {max(range(count), key=lambda p: votes[p]) + 1}"
    assert found.runoff == f"Party {standing[0] + 1}"
    assert found.condorcet == (f"Party {beating[0] + 1}" if beating else None)
    assert found.effective_parties == pytest.approx(
        len(ballots) ** 2 / sum(v * v for v in votes.values())
    )


def test_dhondt_and_its_threshold():
    assert dhondt([100_000, 80_000, 30_000, 20_000], 8, 0) == [4, 3, 1, 0]
    assert dhondt([100_000, 80_000, 30_000, 20_000], 8, 0.15) == [5, 3, 0, 0]
    assert dhondt([95, 5], 20, 0.05) == [19, 1]
    assert dhondt([0, 0], 5, 0) == [0, 0]


def test_ties_go_to_the_party_listed_first():
    found = election([[0.25], [0.75]], [[0.75], [0.25]], seats=1)
    assert (found.plurality, found.runoff, found.condorcet, found.seats) == (
        "Party 1",
        "Party 1",
        None,
        (1, 0),
    )
    assert election([[0.5]], [[0.75], [0.25]]).votes == (1, 0)
    assert election([[0.5]], []).turnout == 0


def test_undecided_voters_count_alike_under_every_rule():
    found = election([[0.5]] * 60 + [[0.9]] * 40, [[0.25], [0.75]])
    assert {found.plurality, found.runoff, found.condorcet} == {"Party 1"}
