"""The growth rate γ of ripples on uniform voters, and the critical noise σ_c."""

import numpy as np
import pytest
from scipy.special import jv

import hkviewer as hk
from hkviewer.theory.stability import Stability
from tests import reference
from tests.helpers import small
from tests.theory.cases import RING_RADII, stability_of, with_repulsion, with_rings

PLANE = {
    "space.dimensions": 2,
    "model.r_vv": 0.2,
    "parties": [],
    "voters.count": 2048,
    "run.dt": 0.1,
}


@pytest.mark.parametrize("d", [1, 2, 3, 8, 16])
def test_the_growth_rate_is_the_bessel_formula(d):
    k = np.linspace(0.1, 14, 50)
    s = 2 * np.pi * 0.3 * k
    voters_term = 0.7 * (2 * np.pi) ** (d / 2) * 0.3**d * s ** (1 - d / 2) * jv(d / 2 + 1, s)
    expected = d * 0.1 - 2 * np.pi**2 * k**2 * 0.05**2 + voters_term

    stability = Stability(size=(1.0,) * d, mu_vv=0.7, r_vv=0.3, mu_pv=0.1, sigma_v=0.05)
    assert stability.growth_rate(k) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("normalise", ["population", "neighbours"])
@pytest.mark.parametrize("shape", RING_RADII)
@pytest.mark.parametrize("k", [1, 4])
def test_with_rings_a_ripple_of_particles_grows_at_that_rate(shape, normalise, k):
    even = (np.arange(200_000) + 0.5) / 200_000
    wave = 2e-3 / k * np.sin(2 * np.pi * k * even)
    rules = {"r_vv": RING_RADII[shape], "influence": shape, "normalise": normalise}
    sim = hk.Simulation(reference.quiet((even + wave)[:, None], **rules))

    rate = sim.forces().vv[:, 0] @ wave / (wave @ wave)  # The force, projected on the wave.
    assert sim.theory().stability.growth_rate(k) == pytest.approx(rate, rel=0.01)


def test_in_1d_both_small_radius_forms_have_the_checked_value():
    line = stability_of(small(**{"model.r_vv": 0.3, "model.mu_pv": 0.1}))
    assert line.sigma_c_small_radius == pytest.approx(0.2026, abs=5e-5)
    assert line.sigma_c_published == pytest.approx(0.2026, abs=5e-5)


def test_in_2d_the_three_forms_have_their_checked_values():
    plane = stability_of(small(**PLANE))
    assert [plane.sigma_c, plane.sigma_c_small_radius] == pytest.approx([0.0469, 0.0501], abs=5e-5)
    assert plane.sigma_c_published == pytest.approx(0.112, abs=5e-4)


@pytest.mark.parametrize(("sigma", "clusters"), [(0.042, True), (0.055, False), (0.08, False)])
def test_in_2d_the_corrected_critical_noise_is_the_one_that_holds(sigma, clusters):
    """The published form would have clusters at all three."""
    sim = hk.Simulation(small(**PLANE, **{"model.sigma_v": sigma}))
    stability = sim.theory().stability
    assert sigma < stability.sigma_c_published
    assert (sigma < stability.sigma_c) == clusters
    assert (sim.run(500).diagnostics().q_vv > 0.2) == clusters


def test_sigma_c_finds_the_short_ripples_that_rings_favour():
    stability = stability_of(with_rings("backfire", **{"model.r_vv": 0.05}))
    k = np.arange(1, 400)
    drive = stability.growth_rate(k) + 2 * np.pi**2 * k**2 * stability.sigma_v**2  # γ, less noise.
    assert (drive / k**2).argmax() > 12
    assert stability.sigma_c == pytest.approx(np.sqrt((drive / k**2).max() / 2) / np.pi)


@pytest.mark.parametrize("radius", [0.01, 0.05, 0.2])
def test_sigma_c_finds_the_short_ripples_of_a_repelling_ring(radius):
    k = np.arange(1, 2000)
    s = 2 * np.pi * radius * k
    drive = -2 * radius * (np.sin(s) / s - np.cos(s))
    expected = np.sqrt((drive / (2 * np.pi**2 * k**2)).max())
    assert stability_of(with_repulsion(radius)).sigma_c == pytest.approx(expected, rel=0.001)
