"""The downward slope of the landscape is the force on a voter."""

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.engine.engine import Engine
from hkviewer.theory.landscape import landscape
from tests import reference
from tests.theory.cases import points_of, with_rings


def downward_slope_along_first_axis(state, axes):
    first, *others = axes
    before = landscape(state, 0, [first - 1e-6, *others])
    after = landscape(state, 0, [first + 1e-6, *others])
    return (before - after).ravel() / 2e-6


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("periodic", [True, False])
def test_the_slope_is_the_pull_of_voters_and_parties(dimensions, periodic):
    random = np.random.default_rng(1)
    voters = random.beta(2, 3, (3000, dimensions))
    parties = random.random((3, dimensions))
    rules = {"r_vv": 0.25, "r_pv": 0.3, "mu_vv": 1, "mu_pv": 0.2}
    state = Engine(reference.quiet(voters, parties, periodic=periodic, **rules)).state()

    axes = [np.linspace(0.05, 0.95, 19)] * dimensions
    points = points_of(axes)
    voters_pull = reference.pull(points, voters, rules["r_vv"], periodic=periodic)
    parties_pull = reference.pull(points, parties, rules["r_pv"], periodic=periodic)
    force = voters_pull + rules["mu_pv"] * parties_pull

    slope = downward_slope_along_first_axis(state, axes)
    assert np.abs(slope - force[:, 0]).max() < 0.06 * np.abs(force).max()


def test_with_rings_the_slope_is_the_engines_force():
    scenario = with_rings("backfire", **{"voters.blocs": [{"centre": [0.4], "std": 0.1}]})
    sim = hk.Simulation(scenario)
    points = np.linspace(0, 1, 501)
    slope = np.gradient(landscape(Engine(scenario).state(), 0, [points]), points)
    force = sim.forces().vv[:, 0]
    assert np.abs(np.interp(sim.voters[:, 0], points, -slope) - force).max() < 0.05 * force.max()
