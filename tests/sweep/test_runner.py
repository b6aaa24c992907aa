import subprocess
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hkviewer as hk
from hkviewer.errors import Cancelled
from hkviewer.log import read_log
from hkviewer.sweep import runner
from hkviewer.sweep.cell_run import is_stationary
from hkviewer.sweep.store import open_sweep
from hkviewer.sweep.summary import filled_in, summarise
from tests.helpers import COMMAND, small

GRID = {"model.r_vv": (0, 0.2, 3), "model.sigma_v": (0.02, 0.1, 3)}
LOCAL = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
}


def test_a_row_is_the_average_of_its_runs_last_fifth():
    scenario = small(
        **{"parties.Right.position": [0.5], "model.r_pv": 0.2, "election.abstain": True}
    )
    row = hk.run_sweep(scenario, {"model.r_vv": (0.1, 0.1, 1)}).iloc[0]
    sim = hk.Simulation(scenario.replace({"model.r_vv": 0.1, "run.seed": int(row["seed"])}))
    moments = []
    for moment in np.linspace(8, 10, 101):
        found, vote = vars(sim.run(moment).diagnostics()), sim.election()
        shares = {f"share:{name}": x for name, x in zip(vote.parties, vote.shares, strict=True)}
        counted = {"turnout": vote.turnout, "effective_parties": vote.effective_parties}
        moments.append(found | counted | shares)
    expected = pd.DataFrame(moments).drop(columns="estimated").mean()
    assert expected.round(6).is_unique  # So no two columns can change places unnoticed.
    assert row[expected.index].tolist() == pytest.approx(expected.tolist(), abs=1e-12)


def test_results_depend_on_values_and_repeat_but_not_on_order_grid_or_workers():
    whole = hk.run_sweep(small(), GRID, repeats=2, workers=3)
    part = hk.run_sweep(
        small(), {"model.sigma_v": (0.1, 0.06, 2), "model.r_vv": (0.1, 0.1, 1)}, workers=1
    )
    assert whole["seed"].is_unique and whole["d_hat"].is_unique and len(whole) == 18
    assert len(whole.merge(part, on=[*GRID, "seed", "d_hat", "q_vv", "repeat"])) == 2


def test_stationarity():
    noise = np.random.default_rng(0).normal(size=200)
    assert is_stationary(noise) and is_stationary(np.ones(50))
    assert not is_stationary(noise.cumsum()) and not is_stationary(np.arange(200) + noise)


def test_a_cancelled_sweep_resumes_past_a_torn_line():
    def cancel(done, total):
        if done >= 4:
            raise Cancelled

    hk.run_sweep(small(), GRID, output="whole.csv")
    with pytest.raises(Cancelled):
        hk.run_sweep(small(), GRID, output="a.csv", progress=cancel)
    assert len(pd.read_csv("a.csv")) == 4
    Path("a.csv").write_bytes(Path("a.csv").read_bytes()[:-9])
    seen = []
    hk.run_sweep(
        small(title="Renamed"), GRID, output="a.csv", progress=lambda done, _: seen.append(done)
    )
    assert seen[0] == 3 and Path("a.csv").read_bytes() == Path("whole.csv").read_bytes()


def test_a_killed_sweep_resumes(cli):
    arguments = ["sweep", "party-base", "--vary", "model.r_vv=0:0.3:14", "-o", "a.csv"]
    with subprocess.Popen([*COMMAND, *arguments, "--workers", "1"]) as process:
        while process.poll() is None and not (
            Path("a.csv").exists() and Path("a.csv").read_text().count("\n") > 2
        ):
            time.sleep(0.01)
        process.kill()
    early = pd.read_csv("a.csv")
    cli(*arguments)
    assert 2 <= len(early) < 14 == len(pd.read_csv("a.csv"))
    assert set(early["d_hat"]) < set(pd.read_csv("a.csv")["d_hat"])


@pytest.mark.parametrize("other", [{"model.mu_pv": 0.5}, {"run.seed": 2}, None])
def test_it_refuses_another_sweeps_file(other):
    if other:
        hk.run_sweep(small(**other), GRID, output="a.csv")
    else:
        Path("a.csv").write_text("my,notes")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with pytest.raises(hk.InputError, match="different sweep"):
        hk.run_sweep(small(), GRID, output="a.csv")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_failed_cell_is_reported_and_the_rest_go_on(cli):
    message = cli(
        "sweep",
        "party-base",
        "--set",
        "run.duration=2",
        "--vary",
        "model.mu_vv=0:120:3",
        "-o",
        "a.csv",
        status=1,
    )
    table = pd.read_csv("a.csv")
    assert "unstable" in message and "unstable" in table["error"][2]
    assert table["d_hat"].notna().tolist() == [True, True, False]
    assert "Did you mean" in cli(
        "sweep", "party-base", "--vary", "model.mu_v=0:1:3", "-o", "b.csv", status=2
    )


def test_the_map_fills_coarse_to_fine_and_a_curve_has_an_interval():
    sweep = runner.planned(small(), ["model.r_vv=0:0.2:5", "model.sigma_v=0:0.1:5"], None)
    assert {cell.index for cell in list(sweep.cells())[:4]} == {(0, 0), (0, 4), (4, 0), (4, 4)}
    assert filled_in(np.array([[1, np.nan, 2, np.nan]])).tolist() == [[1, 1, 2, 2]]
    sweep = runner.planned(small(), ["model.r_vv=0.1:0.1:1"], 3)
    results = runner.run(sweep)
    spread = np.std([result.values["q_vv"] for result in results], ddof=1)
    assert summarise(sweep, results, "q_vv").margin == pytest.approx(
        [4.303 * spread / 3**0.5], rel=1e-3
    )


def test_dask_gives_identical_results_though_a_worker_is_lost():
    from distributed import Client, LocalCluster

    hk.register_strategy("drifter", lambda poll, memory, random: random.normal(size=1))
    scenario, killed = small(**{"run.duration": 300, "parties.Left.strategy": "drifter"}), []
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **LOCAL) as cluster,
        Client(cluster),
    ):

        def lose_a_worker(done, total):
            if done >= 2 and not killed:
                killed.append(done)
                cluster.workers[0].process.process.kill()

        hk.run_sweep(
            scenario,
            GRID,
            repeats=3,
            output="a.csv",
            scheduler=cluster.scheduler_address,
            progress=lose_a_worker,
        )
    hk.run_sweep(scenario, GRID, repeats=3, output="b.csv")
    assert killed[0] < 27 and Path("a.csv").read_bytes() == Path("b.csv").read_bytes()


@pytest.mark.parametrize(
    ("name", "key", "value", "sigma", "published"),
    [
        ("phase-radius", "model.r_vv", 0.02, 0.063, 0.04195),
        ("phase-radius", "model.r_vv", 0.125, 0.006, 0.10539),
        ("phase-radius", "model.r_vv", 0.2, 0.06, 0.32813),
        ("phase-strength", "model.mu_pv", 0.0, 0.13, 0.03723),
        ("phase-strength", "model.mu_pv", 0.48, 0.25, 0.03799),
    ],
)
def test_cells_match_the_authors_data(name, key, value, sigma, published):
    """Values from the results that Cahill and Gottwald published with their code."""
    row = hk.run_sweep(
        hk.load(name), {key: (value, value, 1), "model.sigma_v": (sigma, sigma, 1)}
    ).iloc[0]
    assert row["d_hat"] == pytest.approx(published, abs=0.001 if published < 0.1 else 0.005)


def test_stopping_a_dask_sweep_stops_its_tasks():
    from distributed import Client, LocalCluster

    with (
        LocalCluster(n_workers=1, threads_per_worker=2, silence_logs=50, **LOCAL) as cluster,
        Client(cluster) as client,
    ):

        def cancel_once_running(done, total):
            if sum("on_worker" in key for keys in client.processing().values() for key in keys) > 1:
                time.sleep(0.5)
                raise Cancelled

        with pytest.raises(Cancelled):
            hk.run_sweep(
                small(**{"run.duration": 1e8}),
                GRID,
                scheduler=cluster.scheduler_address,
                progress=cancel_once_running,
            )
        assert client.submit(abs, -1).result(timeout=60) == 1  # A thread is free again.


@pytest.mark.parametrize(
    ("given", "values"),
    [
        (np.geomspace(0.1, 10, 3), np.geomspace(0.1, 10, 3).tolist()),
        ([0.1, 1, 10.0], [0.1, 1, 10]),
        ([0.3, 0.1], [0.3, 0.1]),
        (np.array([1, 2, 4]), [1, 2, 4]),
        (range(3), [0, 1, 2]),
        ((0, 1, 3), [0, 0.5, 1]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_tuple_is_a_range_and_the_rest_are_values(given, values):
    table = hk.run_sweep(small(), {"model.mu_vv": given}, output="a.csv")
    assert table["model.mu_vv"].tolist() == values
    assert [dict(r.cell.changes)["model.mu_vv"] for r in open_sweep("a.csv")[1]] == values


def test_a_list_of_three_that_ends_in_an_int_stays_a_range_and_says_so():
    with pytest.warns(hk.InputWarning, match=r"tuple \(0, 1, 5\).*np.array\(\[0, 1, 5\]\)"):
        assert len(hk.run_sweep(small(), {"model.mu_vv": [0, 1, 5]})) == 5


@pytest.mark.parametrize("given", [(0, 1), 0.5, "0:1:3", [], [0.1, None], [[0.1, 0.2]], [np.nan]])
def test_other_values_are_refused(given):
    with pytest.raises(hk.InputError, match=r"model\.mu_vv"):
        hk.run_sweep(small(), {"model.mu_vv": given})


def test_a_listed_value_gives_the_run_of_the_same_value_in_a_range():
    ranged = hk.run_sweep(small(), {"model.r_vv": (0, 0.3, 4)})
    listed = hk.run_sweep(small(), {"model.r_vv": np.linspace(0, 0.3, 4)})
    assert ranged["seed"].tolist() == listed["seed"].tolist()


def test_varied_seeds_are_the_seeds_of_the_runs(cli):
    cli("sweep", "party-base", "--set", "run.duration=0", "--vary", "run.seed=5:7:3", "-o", "a.csv")
    table = pd.read_csv("a.csv")
    starts = [hk.Simulation(hk.load("party-base").replace({"run.seed": n})) for n in (5, 6, 7)]
    assert table["run.seed"].tolist() == table["seed"].tolist() == [5, 6, 7]
    assert table["q_vv"].tolist() == pytest.approx(
        [s.diagnostics().q_vv for s in starts], abs=1e-14
    )
    with pytest.warns(hk.InputWarning, match="only repeat 0"):
        assert hk.run_sweep(small(), {"run.seed": [1, 2]}, repeats=2)["d_hat"].is_unique


def test_unstable_runs_are_counted_in_one_warning():
    with pytest.warns(hk.InputWarning, match="2 run.*mu_vp = 150.*time 0"):
        assert not hk.run_sweep(small(), {"model.mu_vp": (0, 300, 3)})["error"].any()


def test_a_failure_leaves_its_traceback_in_the_log(monkeypatch):
    monkeypatch.setattr("hkviewer.sweep.cell_run.is_stationary", lambda series: 1 / 0)
    table = hk.run_sweep(small(), {"model.r_vv": [0.1]})
    assert "ZeroDivisionError" in table["error"][0]
    assert all(words in read_log() for words in ("model.r_vv = 0.1", "Traceback", "in <lambda>"))


def test_a_million_runs_start_without_being_listed():
    def cancel(done, total):
        if done:
            peaks.append((total, tracemalloc.get_traced_memory()[1]))
            raise Cancelled

    peaks, grid = [], {"model.r_vv": (0, 0.2, 1000), "model.sigma_v": (0, 0.1, 1000)}
    hk.run_sweep(small(), {"model.r_vv": [0.1]})  # Imports and compiles.
    tracemalloc.start()
    with pytest.raises(Cancelled):
        hk.run_sweep(small(), grid, output="a.csv", progress=cancel)
    tracemalloc.stop()
    assert peaks[0][0] == 10**6 and peaks[0][1] < 20e6


@pytest.mark.parametrize("shape", [(1,), (2,), (9,), (4, 7), (16, 1)])
def test_every_cell_is_handed_out_once(shape):
    ranges = [f"{key}=0:0.1:{count}" for key, count in zip(GRID, shape, strict=False)]
    cells = [(cell.repeat, *cell.index) for cell in runner.planned(small(), ranges, 2).cells()]
    assert sorted(cells) == list(np.ndindex(2, *shape))
