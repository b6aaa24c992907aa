import subprocess
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hkviewer as hk
from hkviewer.errors import Cancelled
from hkviewer.sweep import running
from hkviewer.sweep.measure import is_stationary
from hkviewer.sweep.summary import filled_in, summarise
from tests.helpers import COMMAND, small

GRID = {"model.r_vv": (0, 0.2, 3), "model.sigma_v": (0.02, 0.1, 3)}


def test_a_row_is_the_average_of_its_runs_last_fifth():
    row = hk.run_sweep(small(), {"model.r_vv": (0.1, 0.1, 1)}).iloc[0]
    sim = hk.Simulation(small(**{"model.r_vv": 0.1, "run.seed": int(row["seed"])}))
    found = [
        (sim.run(t).diagnostics().d_hat, sim.election().shares[0]) for t in np.linspace(8, 10, 101)
    ]
    assert [row["d_hat"], row["share:Left"]] == pytest.approx(np.mean(found, axis=0), abs=1e-12)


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
    sweep = running.planned(small(), ["model.r_vv=0:0.2:5", "model.sigma_v=0:0.1:5"], None)
    assert {cell.index for cell in sweep.cells[:4]} == {(0, 0), (0, 4), (4, 0), (4, 4)}
    assert filled_in(np.array([[1, np.nan, 2, np.nan]])).tolist() == [[1, 1, 2, 2]]
    sweep = running.planned(small(), ["model.r_vv=0.1:0.1:1"], 3)
    results = running.run(sweep)
    spread = np.std([result.values["q_vv"] for result in results], ddof=1)
    assert summarise(sweep, results, "q_vv").margin == pytest.approx(
        [4.303 * spread / 3**0.5], rel=1e-3
    )


def test_dask_gives_identical_results_though_a_worker_is_lost():
    from distributed import Client, LocalCluster

    scenario, killed = small(**{"run.duration": 300}), []
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **local) as cluster,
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
