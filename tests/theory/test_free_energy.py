"""The free energy of a rest, which says whether a finite crowd prefers it in the long run."""

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.theory.density_grid import Grid
from hkviewer.theory.relaxation import Relaxation
from tests.theory.cases import CLASSICAL_IN_2D, PlainLine, at_noise, random_scenario


@pytest.mark.parametrize("seed", range(6))
def test_the_free_energy_is_its_formula(seed):
    scenario = at_noise(random_scenario(seed), 0.05)
    rest = hk.equilibrium(scenario, cells=256, start="cluster")
    expected = PlainLine(scenario, 256).free_energy(rest.density)
    assert rest.free_energy == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("changes", "equal"), [({}, 0.0415), ({"model.r_vv": 0.05}, 0.0186), (CLASSICAL_IN_2D, 0.0665)]
)
def test_a_cluster_has_the_lower_free_energy_up_to_the_known_noise(changes, equal):
    def cluster_minus_uniform(sigma):
        scenario = at_noise(hk.load("classical").replace(changes), sigma)
        gathered = hk.equilibrium(scenario, start="cluster")
        return gathered.free_energy - hk.equilibrium(scenario).free_energy

    assert cluster_minus_uniform(0.99 * equal) < 0 < cluster_minus_uniform(1.01 * equal)


def free_energy_on_the_first_party(scenario):
    """Return that of a cluster which starts on the first party, on 96 × 96 cells."""
    grid = Grid(scenario.space, 96)
    parties = np.array([party.position for party in scenario.parties])
    relaxation = Relaxation(grid, scenario.setup, grid.party_potentials(scenario.setup, parties))
    cell = np.ravel_multi_index((parties[0] * 96).astype(int), grid.shape)
    rest = relaxation.rest_from(relaxation.gathered(cell))
    return relaxation.free_energy(rest.masses)


@pytest.mark.parametrize(("factor", "preferred"), [(0.995, True), (1.005, False)])
def test_a_cluster_on_a_party_has_the_lower_free_energy_up_to_the_known_noise(factor, preferred):
    scenario = at_noise(hk.load("consensus-2d"), factor * 0.0503)
    energy = free_energy_on_the_first_party(scenario)
    assert (energy < hk.equilibrium(scenario, cells=96).free_energy) == preferred


@pytest.mark.parametrize("factor", [0.995, 1.005])
def test_a_start_from_a_cluster_finds_a_better_valley_than_the_first(factor):
    scenario = at_noise(hk.load("consensus-2d"), factor * 0.0503)
    energy = free_energy_on_the_first_party(scenario)
    assert hk.equilibrium(scenario, cells=96, start="cluster").free_energy < energy


def test_there_is_no_free_energy_where_groups_pull_unequally():
    groups = [{"name": "Deaf", "mu_vv": 0.1}, {"name": "Keen", "mu_vv": 2}]
    scenario = hk.load("classical").replace({"voters.groups": groups})
    assert hk.equilibrium(scenario).free_energy is None
