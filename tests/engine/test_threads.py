"""The number of threads changes no bit of a run."""

import numpy as np
import pytest

import hkviewer as hk
from tests.helpers import small


@pytest.mark.parametrize(
    ("dimensions", "count", "method"),
    [(1, 300_001, "exact"), (2, 20_001, "exact"), (3, 3001, "exact"), (2, 150_001, "mesh")],
)
def test_results_do_not_depend_on_the_number_of_threads(dimensions, count, method):
    changes = {"space.dimensions": dimensions, "voters.count": count, "run.method": method}
    scenario = small(**changes)
    one = hk.Simulation(scenario, threads=1).run(0.06)
    three = hk.Simulation(scenario, threads=3).run(0.06)
    assert np.array_equal(one.voters, three.voters)
    assert np.array_equal(one.parties, three.parties)


@pytest.mark.parametrize(("dimensions", "count"), [(1, 300_000), (2, 20_000), (3, 3000)])
def test_threads_change_nothing_with_rings_of_influence(dimensions, count):
    changes = {
        "space.dimensions": dimensions,
        "voters.count": count,
        "model.normalise": "neighbours",
        "model.influence": "backfire",
    }
    scenario = small(**changes)
    one = hk.Simulation(scenario, threads=1).run(0.04).voters
    two = hk.Simulation(scenario, threads=2).run(0.04).voters
    assert np.array_equal(one, two)


@pytest.mark.parametrize("spread", [0, 1e-9, 0.02, 1])
def test_sorting_on_several_threads_changes_nothing(spread):
    rng = np.random.default_rng(0)
    voters = rng.normal(rng.integers(0, 5, (450_007, 1)) * 0.15, spread) % 1
    scenario = hk.load("party-base").replace({"voters.positions": voters, "model.r_vv": 0.15})
    one = hk.Simulation(scenario, threads=1).run(0.2)
    three = hk.Simulation(scenario, threads=3).run(0.2)
    assert one.voters.tobytes() == three.voters.tobytes()
