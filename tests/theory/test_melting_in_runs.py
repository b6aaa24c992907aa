"""Particles gather below σ_form, and their clusters last up to σ_melt."""

import math

import numpy as np
import pytest

import hkviewer as hk
from tests.theory.cases import (
    HELD,
    RING_RADII,
    at_noise,
    contrast_of,
    gathered_at,
    histogram_of,
    mean_histogram,
    random_scenario,
    simulated_contrast,
    stability_of,
    with_rings,
)

SEEDS_AND_DIMENSIONS = [(seed, 1) for seed in range(14)] + [(1, 2), (4, 2)]


@pytest.mark.parametrize("name", ["party-base", "new-party"])
def test_the_contrast_of_a_preset_crosses_a_fifth_at_sigma_melt(name):
    scenario = hk.load(name).replace({**HELD, "voters.count": 4000, "events": []})
    melt = stability_of(scenario).sigma_melt
    below = contrast_of(mean_histogram(at_noise(scenario, 0.85 * melt), cells=32))
    above = contrast_of(mean_histogram(at_noise(scenario, 1.15 * melt), cells=32))
    assert below > 0.24
    assert above < 0.16


@pytest.mark.parametrize(("seed", "dimensions"), SEEDS_AND_DIMENSIONS)
def test_uniform_particles_gather_below_sigma_form(seed, dimensions):
    scenario = random_scenario(seed, dimensions)
    sigma = 0.85 * stability_of(scenario).sigma_form
    assert simulated_contrast(at_noise(scenario, sigma), until=400 / dimensions) > 0.2


def peak_of_a_cluster(scenario, sigma):
    rest = hk.equilibrium(at_noise(scenario, sigma), start="cluster")
    cell = np.unravel_index(rest.density.argmax(), rest.density.shape)
    return [centres[index] for centres, index in zip(rest.centres, cell, strict=True)]


@pytest.mark.parametrize(("seed", "dimensions"), SEEDS_AND_DIMENSIONS)
def test_a_cluster_of_particles_lasts_only_below_sigma_melt(seed, dimensions):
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
    stability = stability_of(scenario)
    between = at_noise(scenario, math.sqrt(stability.sigma_form * stability.sigma_melt))
    expected = hk.equilibrium(between, start="cluster").contrast
    assert simulated_contrast(between) < 0.1
    assert simulated_contrast(gathered_at(between, [0.5])) == pytest.approx(expected, abs=0.05)


def test_a_round_cluster_in_3d_melts_where_particles_do():
    changes = {"space.dimensions": 3, "model.r_vv": 0.3, "voters.count": 1000, "run.dt": 0.1}
    scenario = hk.load("classical").replace(changes)
    stability = stability_of(scenario)
    gathered = gathered_at(scenario, [0.5] * 3)

    def q_vv_at(sigma):
        return hk.Simulation(at_noise(gathered, sigma)).run(60).diagnostics().q_vv

    uniform_q_vv = 4 / 3 * math.pi * 0.3**3
    assert stability.sigma_melt > 1.5 * stability.sigma_form
    assert q_vv_at(0.9 * stability.sigma_melt) > 4 * uniform_q_vv
    assert q_vv_at(1.1 * stability.sigma_melt) < 1.1 * uniform_q_vv


@pytest.mark.parametrize("shape", RING_RADII)
def test_with_rings_clusters_form_below_sigma_melt_as_the_equilibrium_says(shape):
    stability = stability_of(with_rings(shape))
    assert stability.sigma_melt == pytest.approx(stability.sigma_c, rel=0.05)
    for factor in (0.75, 1.2):
        scenario = at_noise(with_rings(shape), factor * stability.sigma_melt)
        sim = hk.Simulation(scenario).run(1500)
        contrast = contrast_of(histogram_of(sim, cells=40))
        assert contrast == pytest.approx(hk.equilibrium(scenario).contrast, abs=0.1)
        assert (contrast > 0.2) == (factor < 1)
