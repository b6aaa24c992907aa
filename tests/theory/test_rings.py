"""Theory with rings of influence against particles, and its silence where it does not hold."""

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.engine.engine import Engine
from hkviewer.theory.landscape import landscape
from tests import reference
from tests.helpers import small

RINGS = {"heterophilous": 0.15, "backfire": 0.4}


def crowd(shape, **changes):
    rules = {"model.influence": shape, "model.r_vv": RINGS[shape], "run.dt": 0.2}
    return hk.load("classical").replace({"voters.count": 3000} | rules | changes)


@pytest.mark.parametrize("normalise", ["population", "neighbours"])
@pytest.mark.parametrize("shape", RINGS)
@pytest.mark.parametrize("k", [1, 4])
def test_a_ripple_grows_at_gamma(shape, normalise, k):
    even = (np.arange(200_000) + 0.5) / 200_000
    wave = 2e-3 / k * np.sin(2 * np.pi * k * even)
    rules = {"r_vv": RINGS[shape], "influence": shape, "normalise": normalise}
    sim = hk.Simulation(reference.quiet((even + wave)[:, None], **rules))
    rate = sim.forces().vv[:, 0] @ wave / (wave @ wave)
    assert sim.theory().stability.growth_rate(k) == pytest.approx(rate, rel=0.01)


@pytest.mark.parametrize("shape", RINGS)
def test_clusters_form_below_sigma_melt_as_the_equilibrium_says(shape):
    found = hk.Simulation(crowd(shape)).theory().stability
    assert found.sigma_melt == pytest.approx(found.sigma_c, rel=0.05)
    for factor in (0.75, 1.2):
        scenario = crowd(shape, **{"model.sigma_v": factor * found.sigma_melt})
        sim = hk.Simulation(scenario).run(1500)
        counts = np.histogram(sim.voters, 40, (0, 1))[0]
        contrast = np.abs(counts / counts.mean() - 1).mean() / 2
        assert contrast == pytest.approx(hk.equilibrium(scenario).contrast, abs=0.1)
        assert (contrast > 0.2) == (factor < 1)


def test_sigma_c_finds_the_short_ripples_that_rings_favour():
    found = hk.Simulation(crowd("backfire", **{"model.r_vv": 0.05})).theory().stability
    k = np.arange(1, 400)
    drive = found.growth_rate(k) + 2 * np.pi**2 * k**2 * found.sigma_v**2
    assert (drive / k**2).argmax() > 12
    assert found.sigma_c == pytest.approx(np.sqrt((drive / k**2).max() / 2) / np.pi)


def test_the_landscapes_slope_is_the_force():
    scenario = crowd("backfire", **{"voters.blocs": [{"centre": [0.4], "std": 0.1}]})
    sim, points = hk.Simulation(scenario), np.linspace(0, 1, 501)
    slope = np.gradient(landscape(Engine(scenario).state(), 0, [points]), points)
    force = sim.forces().vv[:, 0]
    assert np.abs(np.interp(sim.voters[:, 0], points, -slope) - force).max() < 0.05 * force.max()


def test_a_cluster_inside_the_innermost_ring_has_the_predicted_width():
    rules = {"model.influence": [[0.8, 2.0], [1.0, 0.5]], "voters.count": 2000}
    for cluster in hk.Simulation(small(**rules)).run(40).clusters():
        assert cluster.covered and cluster.std == pytest.approx(cluster.predicted_std, rel=0.08)
    assert not any(cluster.covered for cluster in hk.Simulation("backfire").run().clusters())


def test_theory_says_where_it_does_not_hold():
    scenario = small(**{"model.normalise": "neighbours"})
    sim = hk.Simulation(scenario).run()
    theory, why = sim.theory(), "the voters' pull is divided by their neighbours"
    assert why in theory.stability.caveats and why in theory.width_caveats
    assert theory.stability.sigma_melt is theory.base_width is theory.stability.spacing is None
    assert sim.clusters() and all(why in cluster.caveats for cluster in sim.clusters())
    for solve in (hk.equilibrium, hk.MeanField):
        with pytest.raises(hk.InputError, match="normalise"):
            solve(scenario)
    meeting = hk.load("deterministic-consensus")
    for change in ({"parties.0.strategy": "sticker"}, {"model.influence": "backfire"}):
        assert hk.Simulation(meeting.replace(change)).theory().consensus.obstacles
