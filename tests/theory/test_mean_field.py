"""The solver of the mean-field equation, against closed forms and against particles."""

import numpy as np
import pytest

import hkviewer as hk
from tests import reference
from tests.helpers import small
from tests.theory.cases import block_means, points_of, stability_of

SPACES = [(1, "periodic"), (1, "reflective"), (2, "periodic"), (2, "reflective")]


def scenario_in(dimensions, boundary, changes):
    return small(**{"space.dimensions": dimensions, "space.boundary": boundary, **changes})


@pytest.mark.parametrize("sigma", [0, 0.02, 0.3])
@pytest.mark.parametrize(("dimensions", "boundary"), SPACES)
def test_mass_and_sign_are_kept(dimensions, boundary, sigma):
    scenario = scenario_in(dimensions, boundary, {"model.sigma_v": sigma})
    spiky = np.random.default_rng(0).random((40,) * dimensions) ** 8
    field = hk.MeanField(scenario, cells=40, density=spiky)

    field.advance(8)

    assert field.density.mean() == pytest.approx(1, abs=1e-11)
    assert field.density.min() >= 0


@pytest.mark.parametrize(("dimensions", "boundary"), SPACES)
def test_the_steady_state_is_the_closed_form(dimensions, boundary):
    changes = {"model.mu_vv": 0, "model.sigma_v": 0.15, "model.r_pv": 0.3}
    near_the_edge = {"parties.Left.position": [0.05] * dimensions}
    scenario = scenario_in(dimensions, boundary, changes).replace(near_the_edge)
    field = hk.MeanField(scenario, cells=48)

    field.advance(120)

    parties = hk.Simulation(scenario).parties
    apart = reference.distances(points_of(field.centres), parties, periodic=scenario.space.periodic)
    potential = (np.minimum(apart, 0.3) ** 2 / 2).mean(axis=1)
    expected = np.exp(-2 * potential / 0.15**2)
    assert field.density.ravel() == pytest.approx(expected / expected.mean(), rel=2e-3)


@pytest.mark.parametrize("k", [(1,), (2,), (5,), (1, 0), (1, 1), (0, 2)])
def test_a_ripple_grows_at_the_predicted_rate(k):
    changes = {"parties": [], "model.r_vv": 0.25, "model.sigma_v": 0.03}
    scenario = scenario_in(len(k), "periodic", changes)
    level = hk.MeanField(scenario)
    ripple = np.cos(2 * np.pi * points_of(level.centres) @ k).reshape(level.density.shape)
    starting_amplitude = 1e-5
    field = hk.MeanField(scenario, density=1 + starting_amplitude * ripple)

    field.advance(2)

    amplitude = 2 * (field.density * ripple).mean()
    rate = np.log(amplitude / starting_amplitude) / 2
    expected = stability_of(scenario).growth_rate(np.linalg.norm(k))
    assert rate == pytest.approx(expected, rel=0.025)


@pytest.mark.parametrize(("dimensions", "boundary"), SPACES)
def test_it_matches_a_hundred_thousand_particles(dimensions, boundary):
    changes = {
        "voters.count": 100_000,
        "model.r_pv": 0.2,
        "model.sigma_v": 0.06,
        "model.sigma_p": 0.02,
        "run.dt": 0.04,
        "run.method": "mesh" if dimensions == 2 else "exact",
    }
    scenario = scenario_in(dimensions, boundary, changes)
    sim = hk.Simulation(scenario)
    field = hk.MeanField(scenario, cells=96)

    for _ in range(100):
        field.advance(0.04, sim.parties)
        sim.step()

    counted, _ = np.histogramdd(sim.voters, 16, [(0, 1)] * dimensions, density=True)
    solved = block_means(field.density, 16)
    assert np.abs(counted - 1).mean() > 0.25
    assert np.abs(counted - solved).mean() < (0.02 if dimensions == 1 else 0.05)


def test_it_matches_the_particles_of_two_groups():
    scenario = hk.load("stubborn-voters").replace({"voters.count": 300_000, "run.dt": 0.05})
    sim = hk.Simulation(scenario)
    field = hk.MeanField(scenario)

    for _ in range(50):
        field.advance(0.2, sim.parties)
        sim.step(4)

    counted, _ = np.histogram(sim.voters, 32, (0, 1), density=True)
    solved = block_means(field.density, 32)
    assert np.abs(counted - 1).mean() > 0.6
    assert np.abs(counted - solved).mean() < 0.06
