"""Runs and ensembles as Datasets."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import hkviewer as hk
from hkviewer.files.recording import Recording
from tests.helpers import FIXTURES, eventful, small


def lowest(sim):
    return sim.voters.min()


def test_a_record_is_the_run_with_names():
    scenario = small("spoiler", **{"run.duration": 30})
    run, sim = hk.record(scenario, 10, {"lowest": lowest}), hk.Simulation(scenario)
    assert run.time.values.tolist() == [0, 10, 20, 30] and run.axis.values.tolist() == [
        "Left to right"
    ]
    assert run.share.sel(party="Green").isnull().values.tolist() == [True, True, False, False]
    for time in run.time.values:
        now = run.sel(time=time, party=sim.run(time).party_names)
        assert np.array_equal(now.voters, sim.voters) and np.array_equal(now.parties, sim.parties)
        assert now.share.values.tolist() == list(sim.election().shares)
        assert (now.q_vv, now.lowest) == (sim.diagnostics().q_vv, sim.voters.min())
    assert run.winner == sim.election().plurality and np.isnan(run.time_to_consensus)
    assert "voters" not in hk.record(scenario, voters=False)


def test_consensus_counts_only_if_it_lasts():
    events = [{"time": t, "set": {"model.sigma_v": s}} for t, s in ((20, 0.5), (25, 0.01))]
    run = hk.record(
        small(
            "voter-consensus",
            **{
                "run.duration": 60,
                "events": events,
                "parties": [],
                "model.r_vv": 0.4,
                "space.boundary": "reflective",
            },
        )
    )
    time = float(run.time_to_consensus)
    assert run.d_hat.sel(time=19) > 0.8 and time > 25 and run.winner == ""
    assert run.d_hat.sel(time=time - 1) < 0.8 <= run.d_hat.sel(time=slice(time, None)).min()


def test_a_recording_opens_as_the_same_dataset_and_reads_only_what_is_used(monkeypatch):
    hk.save_data(eventful(), "a.h5", every=0.5)
    fresh, read, state = hk.record(eventful(), 0.5), [], Recording.state
    with hk.record("a.h5") as stored:
        monkeypatch.setattr(Recording, "state", lambda *a: read.append(a[1]) or state(*a))
        assert np.array_equal(stored.voters[2], fresh.voters[2]) and read == [2]
        for part in (
            {"time": [3, 1], "voter": [5, 0]},
            {"voter": 4, "axis": 0},
            {"time": slice(0, 0)},
        ):
            xr.testing.assert_identical(stored.voters.isel(part), fresh.voters.isel(part))
        xr.testing.assert_identical(stored, fresh)


def test_a_released_recording_gets_the_newer_measures():
    with hk.record(FIXTURES / "recording-1.h5") as stored:
        assert float(stored.spread[-1]) == pytest.approx(
            hk.Simulation(eventful()).run().measures()["spread"]
        )


def test_what_would_not_fit_is_refused_with_its_size():
    with pytest.raises(hk.InputError, match=r"would take .* [GT]B"):
        hk.record(hk.load("million-voters-2d").replace({"run.duration": 1e5}))
    with pytest.raises(hk.InputError, match="would take"):
        hk.ensemble("party-base", runs=1_000_000, every=0.02)


@pytest.mark.parametrize("make", [hk.record, hk.ensemble])
@pytest.mark.parametrize(
    ("measures", "words"),
    [
        ({"q_vv": lowest}, "name"),
        ({"a": 3}, "no function"),
        ([lowest], "by name"),
        ({"a": lambda sim: sim.voters}, "one number"),
        ({"a": lambda sim: sim.step() or 1}, "moved the run"),
    ],
)
def test_a_bad_measure_is_refused(make, measures, words):
    with pytest.raises(hk.InputError, match=words):
        make(small(), measures=measures)


def test_each_run_of_an_ensemble_can_be_had_again_on_any_workers():
    many = hk.ensemble(eventful(), 5, 0.5, {"lowest": lowest}, workers=3)
    assert many.seed[0] == eventful().run.seed and len(np.unique(many.d_hat[:, -1])) == 5
    for run in (0, 4):
        scenario = eventful(**{"run.seed": int(many.seed[run])})
        alone = hk.record(scenario, 0.5, {"lowest": lowest}, voters=False)
        for name in alone.data_vars:
            np.testing.assert_array_equal(many[name][run], alone[name])
    xr.testing.assert_identical(
        many, hk.ensemble(eventful(), 5, 0.5, {"lowest": lowest}, workers=1)
    )


@pytest.mark.parametrize("name", ["spoiler", "consensus-2d"])
def test_an_ensemble_that_steps_ahead_of_its_measuring_is_still_the_run(name):
    scenario = small(name, **{"run.duration": 40})
    many, sim = hk.ensemble(scenario, 2, 0.5, workers=2), hk.Simulation(scenario)
    assert many.sizes["time"] == 81
    for time in many.time.values:
        now = many.sel(run=0, time=time, party=sim.run(time).party_names)
        assert np.array_equal(now.parties, sim.parties)
        assert np.array_equal(now.share, sim.vote_shares)
        np.testing.assert_equal({key: float(now[key]) for key in sim.measures()}, sim.measures())


def test_dask_gives_the_same_ensemble():
    from distributed import LocalCluster

    own = {"mean": lambda sim: sim.voters.mean()}
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with LocalCluster(n_workers=1, threads_per_worker=2, processes=False, **local) as cluster:
        far = hk.ensemble(small(), 4, 2, own, scheduler=cluster.scheduler_address)
    xr.testing.assert_identical(far, hk.ensemble(small(), 4, 2, own))


def test_an_ensemble_stops_when_its_progress_raises():
    with pytest.raises(ZeroDivisionError):
        hk.ensemble(small(**{"run.duration": 1e8}), 4, 1e7, progress=lambda *_: 1 / 0)


def test_the_command_writes_the_ensemble_and_says_how_it_ends(cli):
    (scenario := small("spoiler")).save("a.toml")
    said = json.loads(cli("ensemble", "a.toml", "--runs", 4, "--every", 5, "-o", "a.csv", "--json"))
    table, many = pd.read_csv("a.csv"), hk.ensemble(scenario, 4, 5)
    assert table["share:Left"].tolist() == pytest.approx(
        many.share.sel(party="Left").values.ravel()
    )
    assert table["seed"].unique().tolist() == many.seed.values.tolist()
    assert said["wins"] == {"Left": 4} and sum(said["clusters"].values()) == 4
    assert said["measures"]["q_vv"]["median"] == pytest.approx(float(many.q_vv[:, -1].median()))
    assert "Left has the most votes in 2" in cli("ensemble", "a.toml", "--runs", 2)
    assert ".csv" in cli("ensemble", "a.toml", "-o", "a.nc", status=2)
