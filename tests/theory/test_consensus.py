"""The criterion for consensus without noise, against runs."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import hkviewer as hk
from tests import reference
from tests.helpers import small
from tests.theory.cases import theory_of


def all_radii(radius):
    return {"r_vv": radius, "r_pv": radius, "r_vp": radius, "r_pp": radius}


def test_the_published_condition_is_not_sufficient():
    two_camps = [[0.1], [0.9]]
    scenario = reference.quiet(two_camps, two_camps, periodic=False, mu_vp=0.5, **all_radii(0.5))
    criterion = theory_of(scenario).consensus
    assert criterion.published
    assert not criterion.guaranteed


@pytest.fixture(params=[1, 2, 4])
def sim(request):
    """A run in so many dimensions, with μ_vp = 0.7 and μ_pp = 0.4, in which everyone is heard."""
    random = np.random.default_rng(4)
    voters = random.random((200, request.param))
    parties = random.random((3, request.param))
    return hk.Simulation(reference.quiet(voters, parties, periodic=False, dt=0.002, **all_radii(3)))


def test_the_hull_is_that_of_all_agents_and_psi(sim):
    criterion = sim.theory().consensus
    psi = (0.7 * sim.voters.mean(axis=0) - 0.4 * sim.parties.mean(axis=0)) / 0.3
    points = np.vstack([sim.voters, sim.parties, psi])
    assert criterion.psi == pytest.approx(psi)
    assert criterion.diameter == pytest.approx(pdist(points).max())


def gap_between_means(sim):
    return sim.voters.mean(axis=0) - sim.parties.mean(axis=0)


def test_voters_and_parties_approach_at_the_promised_rate(sim):
    expected = gap_between_means(sim) * np.exp(-sim.theory().consensus.rate)
    assert gap_between_means(sim.run(1)) == pytest.approx(expected, rel=0.01)


def test_the_hull_shrinks_to_the_promised_meeting_point(sim):
    criterion = sim.theory().consensus
    assert criterion.guaranteed

    diameters = [sim.run(time).theory().consensus.diameter for time in range(1, 40, 3)]

    assert diameters == sorted(diameters, reverse=True)
    assert np.abs(np.vstack([sim.voters, sim.parties]) - criterion.meeting_point).max() < 1e-4


def test_noise_and_a_periodic_space_are_named_as_obstacles():
    assert theory_of(small()).consensus.obstacles == ("there is noise", "the space is periodic")


@pytest.mark.parametrize(
    "change", [{"parties.0.strategy": "sticker"}, {"model.influence": "backfire"}]
)
def test_a_strategy_or_rings_are_an_obstacle(change):
    assert theory_of(hk.load("deterministic-consensus").replace(change)).consensus.obstacles


def test_no_consensus_is_promised_where_the_parties_repel_too_strongly():
    assert not theory_of(hk.load("deterministic-repulsion")).consensus.published
