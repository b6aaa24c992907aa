"""The measures on demand, against their definitions, and that they cost nothing unasked."""

import math
from dataclasses import replace

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.analysis.measures import MEASURES
from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from tests import reference as ref
from tests.helpers import small


def measures(voters, parties=(), periodic=False, size=None):
    voters = np.reshape(voters, (len(voters), -1))
    return hk.Simulation(ref.quiet(voters, parties, periodic, size)).measures()


def test_known_values():
    assert measures([0.1, 0.9], [[0.25], [0.75]])["dalton"] == pytest.approx(5)
    assert measures([0.2, 1.8], [[0.5], [1.5]], True, [2])["dalton"] == pytest.approx(5)
    assert measures([0, 0, 0, 1], [[0], [1]])["dalton"] == pytest.approx(20 * math.sqrt(3) / 4)
    assert measures([0, 1])["esteban_ray"] == pytest.approx(1)
    assert measures([0, 0.5, 1])["esteban_ray"] == pytest.approx(0.5926, abs=1e-4)
    assert measures([0.01, 0.99], periodic=True)["esteban_ray"] == 0
    assert measures([0.1, 0.6], periodic=True)["esteban_ray"] == pytest.approx(0.5)
    found = measures([[0.2, 0.1], [0.8, 0.9]], [[0.5, 0.6], [0.8, 0.9]])
    assert (found["spread"], found["eccentricity"]) == pytest.approx((0.5, 0.3))
    assert measures([0.2] * 30 + [0.5] * 30 + [0.8] * 30)["cluster_count"] == 3
    undefined = measures(np.full((5, 3), 0.5))
    assert all(math.isnan(undefined[name]) for name in ("dalton", "eccentricity", "cluster_count"))


@pytest.mark.parametrize("seed", range(6))
def test_a_periodic_mean_is_the_point_of_least_squared_distance(seed):
    random = np.random.default_rng(seed)
    voters = (random.normal(random.random(), 0.05 + 0.1 * seed, (40, 1))) % 1
    places = np.linspace(0, 1, 20_001)[:, None]
    squares = (ref.distances(places, voters, True) ** 2).mean(axis=1)
    found = measures(voters, [[0.3]], periodic=True)
    assert found["spread"] == pytest.approx(math.sqrt(squares.min()), abs=1e-6)
    away = ref.distances(places[[squares.argmin()]], [[0.3]], True).item()
    assert found["eccentricity"] == pytest.approx(away, abs=1e-4)


def test_they_are_taken_only_when_asked_for(monkeypatch):
    calls, spread = [], MEASURES["spread"]
    counted = replace(spread, function=lambda moment: calls.append(1) or spread.function(moment))
    monkeypatch.setitem(MEASURES, "spread", counted)
    scenario, vary = small(), {"model.r_pv": [0.1]}
    timeline = Timeline(scenario)
    timeline.seek(scenario.steps)
    timeline.snapshot(SnapshotRequest())
    assert "spread" not in hk.run_sweep(scenario, vary) and not calls
    timeline.aim(request := SnapshotRequest(measures=frozenset({"spread"})))
    timeline.refine()
    snapshot, sim = timeline.snapshot(request), hk.Simulation(scenario)
    assert snapshot.details[-1].trace.column("spread")[0] == sim.measures()["spread"]
    assert snapshot.measurements.values["spread"] == sim.run().measures()["spread"]
    assert 0.2 < hk.run_sweep(scenario, vary, measures=["spread"])["spread"][0] < 0.3


def test_a_log_spaced_sweep_draws_a_measure_on_demand(cli, qapp):
    settings = "--set", "voters.count=100", "--set", "run.duration=2"
    vary = "--vary", "model.sigma_v=0.001:0.1:3:log", "--measure", "dalton"
    cli("sweep", "party-base", *settings, *vary, "-o", "a.csv", "--figure", "a.png")
    table = np.genfromtxt("a.csv", delimiter=",", names=True)
    assert table["modelsigma_v"].tolist() == [0.001, 0.01, 0.1]
    assert table["dalton"] == pytest.approx(5, abs=0.3)
    assert "positive" in cli(
        "sweep", "party-base", "--vary", "model.r_pv=0:1:3:log", "-o", "b.csv", status=2
    )


def test_a_big_crowds_files_hold_only_those_that_are_asked_for():
    scenario = small(**{"voters.count": 30_000, "run.duration": 0.04, "view.curves": ["dalton"]})
    hk.save_data(scenario, "a.csv")
    names = np.genfromtxt("a.csv", delimiter=",", names=True).dtype.names
    assert "dalton" in names and "spread" not in names
    hk.save_data(scenario, "a.h5")
    with hk.record("a.h5") as stored:
        end = hk.Simulation(scenario).run().measures()
        assert {name: float(stored[name][-1]) for name in end} == end
