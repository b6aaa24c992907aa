"""What scripts hold can be copied, pickled and saved."""

import copy
import pickle
from functools import partial

import numpy as np
import pytest
import xarray as xr

import hkviewer as hk
from tests.helpers import FIXTURES, eventful


def pickled(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("duplicate", [copy.deepcopy, pickled])
def test_an_ensemble_can_be_duplicated(duplicate):
    many = hk.ensemble(eventful(), runs=2, measures={"lowest": lambda sim: sim.voters.min()})
    xr.testing.assert_identical(duplicate(many), many)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, pickled])
def test_scenarios_talks_and_results_can_be_duplicated(duplicate):
    sim = hk.Simulation(eventful()).run(1)
    talk = hk.load_talk(FIXTURES / "talk-1.toml")
    for value in (sim.scenario, talk, sim.diagnostics(), sim.election(), sim.clusters()):
        assert duplicate(value) == value


@pytest.mark.parametrize("duplicate", [copy.deepcopy, pickled])
def test_a_duplicated_simulation_runs_on_as_the_original_does(duplicate):
    sim = hk.Simulation(eventful()).run(1)
    twin = duplicate(sim).run()
    assert sim.time == 1
    assert np.array_equal(twin.voters, sim.run().voters)


@pytest.mark.parametrize("preset", ["classical", "party-base"])
@pytest.mark.parametrize("make", [hk.record, partial(hk.ensemble, runs=2)], ids=["run", "ensemble"])
def test_any_dataset_comes_back_whole_from_netcdf(preset, make):
    scenario = hk.load(preset).replace({"voters.count": 20, "run.duration": 1, "run.seed": 2**43})
    data = make(scenario)
    data.to_netcdf("copy.nc")
    xr.testing.assert_identical(xr.load_dataset("copy.nc"), data)
