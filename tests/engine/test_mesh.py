"""The approximate forces on a mesh, against the exact ones."""

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.scenario.influence import SHAPES
from tests import reference as ref


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("crowd", ["uniform", "clusters", "clusters on the rim"])
@pytest.mark.parametrize(
    ("dimensions", "radius"), [(2, 0.03), (2, 0.2), (2, 0.6), (3, 0.1), (3, 0.2)]
)
def test_the_mesh_is_within_a_thousandth_of_the_radius(dimensions, radius, crowd, periodic):
    rng = np.random.default_rng(3)
    shape = (50_000, dimensions)
    spacing = min(radius, 0.5) if crowd == "clusters on the rim" else 0.5
    centres = 0.25 + rng.integers(0, 2, shape) * spacing
    voters = rng.random(shape) if crowd == "uniform" else rng.normal(centres, 0.025) % 1
    scenario = ref.quiet(voters, periodic=periodic, r_vv=radius).replace({"run.method": "mesh"})
    sim = hk.Simulation(scenario)
    sim.step()

    pull = scenario.space.displacement(voters[:60], sim.voters[:60]) / 0.1
    exact = ref.pull(voters[:60], voters, radius, periodic)
    error = np.sqrt(((pull - exact) ** 2).sum(axis=1).mean())
    assert 1e-13 < error <= 0.001 * radius  # With no error at all, the mesh was not used.


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("normalise", ["population", "neighbours"])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_mesh_follows_the_exact_sum_with_rings_of_influence(shape, normalise, periodic):
    rng = np.random.default_rng(0)
    uniform = rng.random((10_000, 2))
    cluster = rng.normal(0.4, 0.06, (10_000, 2)) % 1
    voters = np.vstack([uniform, cluster])
    scenario = ref.quiet(voters, periodic=periodic, r_vv=0.2, influence=shape, normalise=normalise)

    true = hk.Simulation(scenario).forces().vv
    mesh = hk.Simulation(scenario.replace({"run.method": "mesh"})).forces().vv
    assert np.std(mesh - true) < 0.02 * np.std(true)
