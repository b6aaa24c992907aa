"""A media outlet: a party that pulls voters, but does not stand for election."""

import pytest

import hkviewer as hk
from tests import reference as ref
from tests.helpers import small, state_of

WITH_PARTY = small().with_party("Channel", [0.5], r_pv=0.3)
WITH_OUTLET = WITH_PARTY.replace({"parties.Channel.stands": False})


@pytest.fixture
def sim():
    return hk.Simulation(WITH_OUTLET).run(1)


@pytest.fixture
def without_outlet(sim):
    """The same voters and the two parties, where they stand in `sim`."""
    return hk.Simulation(ref.quiet(sim.voters, sim.parties[:2]))


def test_an_outlet_pulls_as_a_party_does():
    assert state_of(WITH_OUTLET, 100) == state_of(WITH_PARTY, 100)


def test_an_outlet_gets_no_votes(sim, without_outlet):
    result = sim.election()
    alone = without_outlet.election()
    assert result.votes == (*alone.votes, 0)
    assert result.seats == (*alone.seats, 0)
    assert result.runoff == result.condorcet == result.plurality != "Channel"


def test_the_measures_of_parties_leave_an_outlet_out(sim, without_outlet):
    for name in ("base", "swing", "dalton", "eccentricity", "effective_parties"):
        assert sim.measures()[name] == pytest.approx(without_outlet.measures()[name])


def test_the_theorys_regimes_leave_an_outlet_out(sim):
    assert [regime.parties for regime in sim.theory().regimes] == [("Left", "Right")]


def test_an_outlet_alone_wins_no_election():
    alone = WITH_OUTLET.without_party("Left").without_party("Right")
    sim = hk.Simulation(alone.replace({"parties.0.strategy": "predator"})).run()
    assert sim.election().runoff is None
