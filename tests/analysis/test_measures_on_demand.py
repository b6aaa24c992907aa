"""Costly measures are taken only where they are asked for."""

from dataclasses import replace

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.analysis.measures import MEASURES
from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from tests.helpers import small

VARY = {"model.r_pv": [0.1]}


@pytest.fixture
def calls(monkeypatch):
    """The moments of which the measure "spread" has been taken."""
    moments = []
    spread = MEASURES["spread"]

    def recording(moment):
        moments.append(moment)
        return spread.function(moment)

    monkeypatch.setitem(MEASURES, "spread", replace(spread, function=recording))
    return moments


def played_to_the_end(scenario):
    timeline = Timeline(scenario)
    timeline.seek(scenario.steps)
    timeline.snapshot(SnapshotRequest())
    return timeline


def test_a_timeline_does_not_take_one_unasked(calls):
    played_to_the_end(small())
    assert not calls


def test_a_sweep_does_not_take_one_unasked(calls):
    assert "spread" not in hk.run_sweep(small(), VARY)
    assert not calls


def test_a_timeline_fills_one_in_when_it_is_asked_for():
    scenario = small()
    timeline = played_to_the_end(scenario)
    request = SnapshotRequest(measures=frozenset({"spread"}))
    timeline.aim(request)
    timeline.refine()
    snapshot = timeline.snapshot(request)

    sim = hk.Simulation(scenario)
    assert snapshot.details[-1].trace.column("spread")[0] == sim.measures()["spread"]
    assert snapshot.measurements.values["spread"] == sim.run().measures()["spread"]


def test_a_sweep_takes_one_when_it_is_asked_for():
    assert 0.2 < hk.run_sweep(small(), VARY, measures=["spread"])["spread"][0] < 0.3


def test_a_log_spaced_sweep_draws_a_measure_on_demand(cli, qapp):
    settings = ["--set", "voters.count=100", "--set", "run.duration=2"]
    vary = ["--vary", "model.sigma_v=0.001:0.1:3:log", "--measure", "dalton"]
    cli("sweep", "party-base", *settings, *vary, "-o", "a.csv", "--figure", "a.png")
    table = np.genfromtxt("a.csv", delimiter=",", names=True)
    assert table["modelsigma_v"].tolist() == [0.001, 0.01, 0.1]
    assert table["dalton"] == pytest.approx(5, abs=0.3)


def test_a_log_spaced_sweep_cannot_start_at_zero(cli):
    message = cli("sweep", "party-base", "--vary", "model.r_pv=0:1:3:log", "-o", "b.csv", status=2)
    assert "positive" in message


@pytest.fixture
def big_crowd():
    return small(**{"voters.count": 30_000, "run.duration": 0.04, "view.curves": ["dalton"]})


def test_a_big_crowds_table_holds_only_those_that_are_asked_for(big_crowd):
    hk.save_data(big_crowd, "a.csv")
    names = np.genfromtxt("a.csv", delimiter=",", names=True).dtype.names
    assert "dalton" in names
    assert "spread" not in names


def test_a_big_crowds_recording_still_gives_every_measure(big_crowd):
    hk.save_data(big_crowd, "a.h5")
    end = hk.Simulation(big_crowd).run().measures()
    with hk.record("a.h5") as stored:
        assert {name: float(stored[name][-1]) for name in end} == end
