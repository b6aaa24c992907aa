"""σ_form and σ_melt, stable rests and their free energy, against NumPy and particles."""

import json
import math

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.sweep import runner
from hkviewer.sweep.prediction import predictions
from hkviewer.theory.density_grid import Grid
from hkviewer.theory.relaxation import Relaxation
from hkviewer.theory.stability import search_thresholds
from tests.theory.cases import (
    HELD,
    PlainLine,
    at_noise,
    gathered_at,
    random_scenario,
    simulated_contrast,
    stability_of,
)

FLAT = {"space.dimensions": 2, "model.r_vv": 0.2}


@pytest.mark.parametrize(
    ("name", "changes", "form", "melt"),
    [
        ("classical", {}, 0.0358, 0.0426),
        ("classical", {"model.r_vv": 0.05}, 0.0128, 0.0196),
        ("classical", FLAT, 0.0469, 0.0702),
        ("consensus-2d", {}, 0.0470, 0.0525),
        ("voter-consensus", {}, 0.220, 0.220),
        ("party-base", {"model.r_vv": 0.35}, 0.183, 0.183),
        ("party-base", {}, 0.0863, 0.0863),
        ("swing-voters", {}, 0.193, 0.193),
        ("noise-dominated", {}, 0.0409, 0.0409),
        ("new-party", {}, 0.1035, 0.1035),
    ],
)
def test_the_thresholds_match_an_independent_calculation(name, changes, form, melt):
    found = stability_of(hk.load(name).replace(changes))
    assert (found.sigma_form, found.sigma_melt) == pytest.approx((form, melt), rel=0.006)


@pytest.mark.parametrize(
    ("name", "changes", "equal"),
    [
        ("classical", {}, 0.0415),
        ("classical", {"model.r_vv": 0.05}, 0.0186),
        ("classical", FLAT, 0.0665),
    ],
)
def test_a_cluster_has_the_lower_free_energy_up_to_the_known_noise(name, changes, equal):
    def cluster_minus_uniform(sigma):
        scenario = at_noise(hk.load(name).replace(changes), sigma)
        gathered = hk.equilibrium(scenario, start="cluster")
        return gathered.free_energy - hk.equilibrium(scenario).free_energy

    assert cluster_minus_uniform(0.99 * equal) < 0 < cluster_minus_uniform(1.01 * equal)


@pytest.mark.parametrize(("factor", "preferred"), [(0.995, True), (1.005, False)])
def test_so_has_a_cluster_on_the_first_party_of_the_compass(factor, preferred):
    scenario = at_noise(hk.load("consensus-2d"), factor * 0.0503)
    grid = Grid(scenario.space, 96)
    parties = np.array([party.position for party in scenario.parties])
    relaxation = Relaxation(grid, scenario.setup, grid.party_potentials(scenario.setup, parties))
    first_party = np.ravel_multi_index((parties[0] * 96).astype(int), grid.shape)
    gathered = relaxation.rest_from(relaxation.gathered(first_party))
    energy = relaxation.free_energy(gathered.masses)
    assert (energy < hk.equilibrium(scenario, cells=96).free_energy) == preferred
    assert hk.equilibrium(scenario, cells=96, start="cluster").free_energy < energy


@pytest.mark.parametrize("seed", range(1, 16, 2))
def test_a_nudge_to_a_symmetric_party_changes_no_threshold(seed):
    tables = random_scenario(seed).to_dict()
    tables["parties"] = [{"position": [0.25]}, {"position": [0.75]}]
    even = stability_of(hk.Scenario.from_dict(tables))
    tables["parties"][0]["position"] = [0.2501]
    nudged = stability_of(hk.Scenario.from_dict(tables))
    assert even.sigma_form == pytest.approx(nudged.sigma_form, rel=0.01)
    assert even.sigma_melt == pytest.approx(nudged.sigma_melt, rel=0.01)


@pytest.mark.parametrize("start", ["uniform", "cluster"])
@pytest.mark.parametrize("seed", range(12))
def test_a_converged_rest_comes_back_after_a_disturbance(seed, start):
    random = np.random.default_rng(seed)
    scenario = at_noise(random_scenario(seed), random.uniform(0.04, 0.12))
    rest = hk.equilibrium(scenario, cells=256, start=start)
    plain = PlainLine(scenario, 256)
    disturbed = rest.density * (1 + 0.02 * random.normal(size=256))
    after = plain.after_rounds(disturbed / disturbed.mean(), 1500)
    assert rest.converged
    # A cluster on level ground may have slid along, so the two are compared in sorted order.
    assert np.abs(np.sort(after) - np.sort(rest.density)).mean() < 0.01


@pytest.mark.parametrize("seed", range(6))
def test_the_free_energy_is_its_formula(seed):
    scenario = at_noise(random_scenario(seed), 0.05)
    rest = hk.equilibrium(scenario, cells=256, start="cluster")
    expected = PlainLine(scenario, 256).free_energy(rest.density)
    assert rest.free_energy == pytest.approx(expected, abs=1e-9)


def test_there_is_no_free_energy_where_groups_pull_unequally():
    groups = [{"name": "Deaf", "mu_vv": 0.1}, {"name": "Keen", "mu_vv": 2}]
    assert (
        hk.equilibrium(hk.load("classical").replace({"voters.groups": groups})).free_energy is None
    )


CASES = [(seed, 1) for seed in range(14)] + [(1, 2), (4, 2)]


def peak_of_a_cluster(scenario, sigma):
    rest = hk.equilibrium(at_noise(scenario, sigma), start="cluster")
    cell = np.unravel_index(rest.density.argmax(), rest.density.shape)
    return [centres[index] for centres, index in zip(rest.centres, cell, strict=True)]


@pytest.mark.parametrize(("seed", "dimensions"), CASES)
def test_uniform_particles_gather_below_sigma_form(seed, dimensions):
    scenario = random_scenario(seed, dimensions)
    sigma = 0.85 * stability_of(scenario).sigma_form
    assert simulated_contrast(at_noise(scenario, sigma), until=400 / dimensions) > 0.2


@pytest.mark.parametrize(("seed", "dimensions"), CASES)
def test_a_cluster_of_particles_lasts_below_sigma_melt_and_no_further(seed, dimensions):
    scenario = random_scenario(seed, dimensions)
    melt = stability_of(scenario).sigma_melt
    gathered = gathered_at(scenario, peak_of_a_cluster(scenario, 0.9 * melt))
    below = simulated_contrast(at_noise(gathered, 0.88 * melt), until=300 / dimensions**2)
    above = simulated_contrast(at_noise(gathered, 1.15 * melt), until=300 / dimensions**2)
    assert above < 0.2 < below


@pytest.mark.parametrize("radius", [0.05, 0.1])
def test_between_the_thresholds_particles_keep_the_state_that_they_start_in(radius):
    changes = {"model.r_vv": radius, "voters.count": 5000, "run.dt": 0.1}
    scenario = hk.load("classical").replace(changes)
    found = stability_of(scenario)
    between = at_noise(scenario, math.sqrt(found.sigma_form * found.sigma_melt))
    expected = hk.equilibrium(between, start="cluster").contrast
    assert simulated_contrast(between) < 0.1
    assert simulated_contrast(gathered_at(between, [0.5])) == pytest.approx(expected, abs=0.05)


def test_small_clusters_melt_between_the_thresholds_as_the_verdict_warns(cli):
    three = np.repeat([[1 / 6], [1 / 2], [5 / 6]], 1000, axis=0)
    scenario = hk.load("classical").replace({"voters.positions": three, "run.dt": 0.1})
    assert simulated_contrast(at_noise(scenario, 0.039), until=100) < 0.1
    assert "Smaller clusters melt sooner" in cli("theory", "classical")


def test_symmetric_parties_do_not_keep_particles_from_uniting():
    scenario = hk.load("voter-consensus").replace(HELD | {"voters.count": 4000, "run.dt": 0.05})
    scenario = at_noise(scenario, 0.18)
    expected = hk.equilibrium(scenario).contrast
    assert expected > 0.35
    assert simulated_contrast(scenario, until=100) == pytest.approx(expected, abs=0.03)


def test_a_sweep_with_symmetric_parties_is_predicted_as_it_runs():
    changes = HELD | {"voters.count": 2000, "run.dt": 0.05, "run.duration": 100}
    scenario = hk.load("voter-consensus").replace(changes)
    sweep = runner.planned(scenario, ["model.sigma_v=0.12,0.16,0.19"], None)
    ran = {result.cell.index: result.values["d_hat"] for result in runner.run(sweep, None)}
    theory = {result.cell.index: result.values["d_hat"] for result in predictions(sweep)}
    assert theory == pytest.approx(ran, abs=0.015)


def test_the_two_branches_part_only_between_the_thresholds():
    search = search_thresholds(stability_of(hk.load("classical")))
    form, melt, _ = search.thresholds
    noises = [0.7 * form, math.sqrt(form * melt), 1.004 * melt]
    assert np.interp(noises, *search.from_uniform()) == pytest.approx([0.88, 0, 0], abs=0.03)
    assert np.interp(noises, *search.from_cluster()) == pytest.approx([0.88, 0.79, 0], abs=0.03)


def test_a_round_cluster_in_3d_melts_where_particles_do():
    changes = {"space.dimensions": 3, "model.r_vv": 0.3, "voters.count": 1000, "run.dt": 0.1}
    scenario = hk.load("classical").replace(changes)
    found = stability_of(scenario)
    gathered = gathered_at(scenario, [0.5] * 3)

    def neighbours_after(sigma):
        return hk.Simulation(at_noise(gathered, sigma)).run(60).diagnostics().q_vv

    ball = 4 / 3 * math.pi * 0.3**3
    assert found.sigma_melt > 1.5 * found.sigma_form
    assert neighbours_after(0.9 * found.sigma_melt) > 4 * ball
    assert neighbours_after(1.1 * found.sigma_melt) < 1.1 * ball


def test_a_short_radius_in_2d_melts_as_a_scaled_copy_of_a_larger_space():
    short = hk.load("classical").replace(FLAT | {"model.r_vv": 0.02})
    large = short.replace({"space.size": [5, 5], "model.r_vv": 0.1})
    assert stability_of(large).sigma_melt == pytest.approx(
        5 * stability_of(short).sigma_melt, 0.002
    )


def test_the_theory_command_gives_both_thresholds(cli):
    found = json.loads(cli("theory", "classical", "--json"))
    assert (found["sigma_form"], found["sigma_melt"]) == pytest.approx((0.0358, 0.0426), rel=0.005)


@pytest.mark.parametrize(
    ("sigma", "verdict"),
    [(0.03, "gather into clusters"), (0.039, "between the two"), (0.05, "clusters dissolve")],
)
def test_the_theory_command_places_the_noise_among_them(cli, sigma, verdict):
    assert verdict in cli("theory", "classical", "--set", f"model.sigma_v={sigma}")


def test_an_unknown_start_is_refused_by_name():
    with pytest.raises(hk.InputError, match=r"start.*cluster"):
        hk.equilibrium("classical", start="clusters")
