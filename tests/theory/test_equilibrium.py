"""The resting density, the landscape, σ_melt and the spacing of the first clusters."""

import json
import pickle

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.engine.engine import Engine
from hkviewer.sweep import runner
from hkviewer.sweep.prediction import predictions
from hkviewer.theory.landscape import landscape
from tests import reference as ref
from tests.helpers import eventful, small
from tests.theory.cases import HELD, stability_of


def mean_histogram(scenario, cells, start=60, samples=20):
    sim, sides = hk.Simulation(scenario), [(0, side) for side in scenario.space.size]
    counts = sum(
        np.histogramdd(sim.run(start + 2 * i).voters, cells, sides)[0] for i in range(samples)
    )
    return counts / counts.sum()


def coarse(density, cells):
    blocks = density.reshape([n for side in density.shape for n in (cells, side // cells)])
    return blocks.sum(axis=tuple(range(1, blocks.ndim, 2))) / density.sum()


@pytest.mark.parametrize("name", ["party-base", "new-party"])
def test_simulated_voters_melt_there(name):
    scenario = hk.load(name).replace({**HELD, "voters.count": 4000, "events": []})
    melt = stability_of(scenario).sigma_melt
    below, above = (
        np.abs(mean_histogram(scenario.replace({"model.sigma_v": f * melt}), 32) - 1 / 32).sum() / 2
        for f in (0.85, 1.15)
    )
    assert below > 0.24 and above < 0.16


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("party-base", {"model.sigma_v": 0.085}),
        ("swing-voters", {"model.sigma_v": 0.12}),
        ("party-base", {"model.sigma_v": 0.12, "space.boundary": "reflective", "space.size": [2]}),
        ("charisma", {"model.sigma_v": 0.12}),
        (
            "party-base",
            {
                "model.sigma_v": 0.12,
                "voters.groups": [
                    {"name": "Calm", "share": 0.3, "sigma_v": 0.07, "r_vv": 0.05},
                    {"name": "Loyal", "share": 0.7, "mu_pv": 3},
                ],
            },
        ),
        ("wide-issue", {"model.sigma_v": 0.25, "model.r_pv": 0.6, "model.mu_pv": 1}),
    ],
)
def test_the_equilibrium_is_where_particles_rest(name, changes):
    count = 10_000 if hk.load(name).space.dimensions == 1 else 3000
    scenario = hk.load(name).replace({**HELD, "voters.count": count, "run.dt": 0.02, **changes})
    rest, cells = hk.equilibrium(scenario), 32 if scenario.space.dimensions == 1 else 8
    assert rest.converged
    assert rest.density.mean() * np.prod(scenario.space.size) == pytest.approx(1)
    counted = mean_histogram(scenario, cells, start=30)
    assert np.abs(counted - coarse(rest.density, cells)).sum() / 2 < 0.02
    found = hk.Simulation(scenario).run(40).diagnostics()
    assert (rest.q_vv, rest.d_hat) == pytest.approx((found.q_vv, found.d_hat), abs=0.02)


def test_two_bases_are_no_rest_because_particles_leave_them_in_the_end():
    changes = {"model.sigma_v": 0.07, "voters.count": 4000, "run.dt": 0.05}
    scenario = hk.load("party-base").replace(HELD | changes)
    expected = coarse(hk.equilibrium(scenario).density, 32)
    counted = mean_histogram(scenario, 32, start=700)
    assert expected[:16].sum() > 0.8 or expected[16:].sum() > 0.8
    assert np.abs(np.sort(counted) - np.sort(expected)).sum() / 2 < 0.02


def test_one_far_reaching_party_holds_a_gaussian():
    scenario = ref.quiet([[0.5]], [[0.5]], False, mu_vv=0, mu_pv=2, r_pv=1, sigma_v=0.1)
    rest = hk.equilibrium(scenario)
    x, variance = rest.centres[0] - 0.5, 0.1**2 / (2 * 2)
    assert rest.density == pytest.approx(
        np.exp(-(x**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
    )
    assert rest.potential == pytest.approx(x**2 - 1)


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("periodic", [True, False])
def test_the_landscapes_slope_is_the_force_on_a_voter(dimensions, periodic):
    random = np.random.default_rng(1)
    voters, parties = random.beta(2, 3, (3000, dimensions)), random.random((3, dimensions))
    scenario = ref.quiet(voters, parties, periodic, r_vv=0.25, r_pv=0.3, mu_vv=1, mu_pv=0.2)
    opinions = np.linspace(0.05, 0.95, 19)
    points = np.stack(np.meshgrid(*[opinions] * dimensions, indexing="ij"), -1).reshape(
        -1, dimensions
    )
    force = ref.pull(points, voters, 0.25, periodic) + 0.2 * ref.pull(
        points, parties, 0.3, periodic
    )
    state, rest = Engine(scenario).state(), [opinions] * (dimensions - 1)
    low, high = (landscape(state, 0, [opinions + h, *rest]).ravel() for h in (-1e-6, 1e-6))
    assert np.abs((low - high) / 2e-6 - force[:, 0]).max() < 0.06 * np.abs(force).max()


@pytest.mark.parametrize(
    ("changes", "key"), [({"model.sigma_v": 0}, "sigma_v"), ({"space.dimensions": 3}, "dimensions")]
)
def test_an_equilibrium_that_cannot_be_found_is_refused(changes, key):
    with pytest.raises(hk.InputError, match=key):
        hk.equilibrium(small(**changes))


def test_the_melting_point_is_none_where_it_is_not_defined(cli):
    assert stability_of(hk.load("stubborn-voters")).sigma_melt is None
    assert stability_of(small(**{"space.dimensions": 3})).sigma_melt is None
    assert stability_of(small(**{"model.mu_vv": 0, "model.mu_pv": 0})).sigma_melt is None
    assert json.loads(cli("theory", "stubborn-voters", "--json"))["sigma_melt"] is None
    assert "noise of their own" in cli("theory", "stubborn-voters")
    assert "σ_melt = 0.0863" in cli("theory", "party-base")
    theory = hk.Simulation(eventful()).theory()
    assert pickle.loads(pickle.dumps(theory)).to_dict() == theory.to_dict()


@pytest.mark.parametrize(("dimensions", "radius", "until"), [(1, 0.02, 400), (2, 0.1, 500)])
def test_the_first_clusters_are_about_as_many_as_predicted(dimensions, radius, until):
    changes = {"space.dimensions": dimensions, "model.r_vv": radius, "model.sigma_v": 0}
    scenario = hk.load("classical").replace({**changes, "voters.count": 6000, "run.dt": 0.5})
    sim = hk.Simulation(scenario)
    found = sim.theory().stability
    assert dimensions == 2 or found.spacing == pytest.approx(2.29 * radius, rel=0.003)
    assert len(sim.run(until).clusters()) == pytest.approx(found.cluster_count, rel=0.25)
    assert stability_of(hk.load("party-base")).spacing is None
    assert stability_of(scenario.replace({"model.sigma_v": 0.5})).spacing is None


def test_a_sweep_is_predicted_only_if_its_parties_stand_still():
    vary = ["model.sigma_v=0,0.07,0.15"]
    sweep = runner.planned(hk.load("phase-strength").replace({"run.duration": 100}), vary, None)
    ran = {result.cell.index: result.values["d_hat"] for result in runner.run(sweep, None)}
    theory = {result.cell.index: result.values.get("d_hat") for result in predictions(sweep)}
    assert theory.pop((0,)) is None
    assert theory == pytest.approx({index: ran[index] for index in theory}, abs=0.005)
    assert not list(predictions(runner.planned(small(), vary, None)))
