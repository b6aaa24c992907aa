"""Changing one key carries the rest of the scenario along where it has to."""

import pytest

import hkviewer as hk
from tests.helpers import eventful, small


@pytest.mark.parametrize(
    "changes", [{"space.dimensions": 1}, {"space.dimensions": 5}, {"space.size": [3, 0.5]}]
)
def test_a_scenario_moves_into_another_space(changes):
    scenario = eventful(**changes)
    assert scenario.parties[0].position[0] / scenario.space.size[0] == pytest.approx(0.2)
    assert hk.Simulation(scenario).run().voters.shape == (60, scenario.space.dimensions)


def test_listed_voters_are_resampled_to_a_new_count():
    listed = small().replace({"voters.positions": [[0.1], [0.4]]})
    sim = hk.Simulation(listed.replace({"voters.count": 4}))
    assert sim.voters[:, 0].tolist() == [0.1, 0.1, 0.4, 0.4]
