"""`ensemble` and `hkviewer ensemble` run one scenario with many seeds."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import hkviewer as hk
from tests.helpers import eventful, small

LOWEST = {"lowest": lambda sim: sim.voters.min()}


@pytest.fixture(scope="module")
def many():
    return hk.ensemble(eventful(), runs=5, every=0.5, measures=LOWEST, workers=3)


def test_the_first_seed_is_the_scenarios_own(many):
    assert many.seed[0] == eventful().run.seed


def test_the_runs_differ(many):
    assert len(np.unique(many.d_hat[:, -1])) == 5


@pytest.mark.parametrize("run", [0, 4])
def test_a_run_can_be_repeated_from_its_seed(many, run):
    scenario = eventful(**{"run.seed": int(many.seed[run])})
    alone = hk.record(scenario, every=0.5, measures=LOWEST, voters=False)
    for name in alone.data_vars:
        np.testing.assert_array_equal(many[name][run], alone[name])


def test_the_number_of_workers_makes_no_difference(many):
    one_by_one = hk.ensemble(eventful(), runs=5, every=0.5, measures=LOWEST, workers=1)
    xr.testing.assert_identical(many, one_by_one)


@pytest.mark.parametrize("name", ["spoiler", "consensus-2d"])
def test_an_ensemble_that_steps_ahead_of_its_measuring_is_still_the_run(name):
    scenario = small(name, **{"run.duration": 40})
    many = hk.ensemble(scenario, runs=2, every=0.5, workers=2)
    assert many.sizes["time"] == 81

    sim = hk.Simulation(scenario)
    for time in many.time.values:
        sim.run(time)
        now = many.sel(run=0, time=time, party=sim.party_names)
        assert np.array_equal(now.parties, sim.parties)
        assert np.array_equal(now.share, sim.vote_shares)
        np.testing.assert_equal({key: float(now[key]) for key in sim.measures()}, sim.measures())


def test_dask_gives_the_same_ensemble():
    from distributed import LocalCluster

    options = {"runs": 4, "every": 2, "measures": {"mean": lambda sim: sim.voters.mean()}}
    with LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=False,
        host="127.0.0.1",
        protocol="tcp",
        dashboard_address=None,
    ) as cluster:
        on_dask = hk.ensemble(small(), scheduler=cluster.scheduler_address, **options)
    xr.testing.assert_identical(on_dask, hk.ensemble(small(), **options))


def test_an_ensemble_stops_when_its_progress_raises():
    def fail(done, total):
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        hk.ensemble(small(**{"run.duration": 1e8}), runs=4, every=1e7, progress=fail)


def test_an_ensemble_that_would_not_fit_in_memory_is_refused():
    with pytest.raises(hk.InputError, match="would take"):
        hk.ensemble("party-base", runs=1_000_000, every=0.02)


@pytest.fixture(scope="module")
def spoiler_runs():
    return hk.ensemble(small("spoiler"), runs=4, every=5)


@pytest.fixture
def saved_spoiler():
    small("spoiler").save("a.toml")


def test_the_command_writes_the_ensemble_as_a_table(cli, saved_spoiler, spoiler_runs):
    cli("ensemble", "a.toml", "--runs", 4, "--every", 5, "-o", "a.csv")
    table = pd.read_csv("a.csv")
    shares = spoiler_runs.share.sel(party="Left").values.ravel()
    assert table["share:Left"].tolist() == pytest.approx(shares)
    assert table["seed"].unique().tolist() == spoiler_runs.seed.values.tolist()


def test_the_command_gives_the_outcome_as_json(cli, saved_spoiler, spoiler_runs):
    output = cli("ensemble", "a.toml", "--runs", 4, "--every", 5, "-o", "a.csv", "--json")
    outcome = json.loads(output)
    median = float(spoiler_runs.q_vv[:, -1].median())
    assert outcome["wins"] == {"Left": 4}
    assert sum(outcome["clusters"].values()) == 4
    assert outcome["measures"]["q_vv"]["median"] == pytest.approx(median)


def test_the_command_gives_the_outcome_in_words(cli, saved_spoiler):
    assert "Left has the most votes in 2" in cli("ensemble", "a.toml", "--runs", 2)


def test_the_command_writes_only_csv(cli, saved_spoiler):
    assert ".csv" in cli("ensemble", "a.toml", "-o", "a.nc", status=2)
