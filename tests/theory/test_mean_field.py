import numpy as np
import pytest

import hkviewer as hk
from tests import reference as ref
from tests.helpers import small

SPACES = [(d, boundary) for d in (1, 2) for boundary in ("periodic", "reflective")]


def scenario_in(dimensions, boundary, **changes):
    return small(**{"space.dimensions": dimensions, "space.boundary": boundary, **changes})


def grid_of(field):
    return np.stack(np.meshgrid(*field.centres, indexing="ij"), axis=-1).reshape(
        -1, len(field.centres)
    )


@pytest.mark.parametrize("sigma", [0, 0.02, 0.3])
@pytest.mark.parametrize(("dimensions", "boundary"), SPACES)
def test_mass_and_sign_are_kept(dimensions, boundary, sigma):
    start = np.random.default_rng(0).random((40,) * dimensions) ** 8
    field = hk.MeanField(
        scenario_in(dimensions, boundary, **{"model.sigma_v": sigma}), cells=40, density=start
    )
    field.advance(8)
    assert field.density.mean() == pytest.approx(1, abs=1e-11)
    assert field.density.min() >= 0


@pytest.mark.parametrize(("dimensions", "boundary"), SPACES)
def test_the_steady_state_is_the_closed_form(dimensions, boundary):
    changes = {"model.mu_vv": 0, "model.sigma_v": 0.15, "model.r_pv": 0.3}
    scenario = scenario_in(dimensions, boundary, **changes).replace(
        {"parties.Left.position": [0.05] * dimensions}
    )
    field = hk.MeanField(scenario, cells=48)
    field.advance(120)
    apart = ref.distances(grid_of(field), hk.Simulation(scenario).parties, boundary == "periodic")
    expected = np.exp(-2 * (np.minimum(apart, 0.3) ** 2 / 2).mean(axis=1) / 0.15**2)
    assert field.density.ravel() == pytest.approx(expected / expected.mean(), rel=2e-3)


@pytest.mark.parametrize("k", [(1,), (2,), (5,), (1, 0), (1, 1), (0, 2)])
def test_a_ripple_grows_at_the_predicted_rate(k):
    scenario = scenario_in(
        len(k), "periodic", parties=[], **{"model.r_vv": 0.25, "model.sigma_v": 0.03}
    )
    flat = hk.MeanField(scenario)
    ripple = np.cos(2 * np.pi * grid_of(flat) @ k).reshape(flat.density.shape)
    field = hk.MeanField(scenario, density=1 + 1e-5 * ripple)
    field.advance(2)
    rate = np.log(2 * (field.density * ripple).mean() / 1e-5) / 2
    assert rate == pytest.approx(
        hk.Simulation(scenario).theory().stability.growth_rate(np.linalg.norm(k)), rel=0.025
    )


@pytest.mark.parametrize(("dimensions", "boundary"), SPACES)
def test_it_matches_a_hundred_thousand_particles(dimensions, boundary):
    changes = {
        "voters.count": 100_000,
        "model.r_pv": 0.2,
        "model.sigma_v": 0.06,
        "model.sigma_p": 0.02,
        "run.dt": 0.04,
    }
    scenario = scenario_in(
        dimensions, boundary, **changes, **{"run.method": "mesh" if dimensions == 2 else "exact"}
    )
    sim, field = hk.Simulation(scenario), hk.MeanField(scenario, cells=96)
    for _ in range(100):
        field.advance(0.04, sim.parties)
        sim.step()
    counted = np.histogramdd(sim.voters, 16, [(0, 1)] * dimensions, density=True)[0]
    solved = field.density.reshape((16, 6) * dimensions).mean(axis=(1, 3)[:dimensions])
    assert np.abs(counted - 1).mean() > 0.25
    assert np.abs(counted - solved).mean() < (0.02 if dimensions == 1 else 0.05)
