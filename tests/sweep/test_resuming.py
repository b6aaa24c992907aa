"""A stopped sweep goes on from its table, and no other sweep can write there."""

import subprocess
import time
from pathlib import Path

import pandas as pd
import pytest

import hkviewer as hk
from hkviewer.errors import Cancelled
from tests.helpers import COMMAND, small
from tests.sweep.cases import GRID, resume


def cancel_after_four_runs():
    def cancel(done, total):
        if done >= 4:
            raise Cancelled

    with pytest.raises(Cancelled):
        hk.run_sweep(small(), GRID, output="a.csv", progress=cancel)


def test_a_cancelled_sweep_keeps_its_finished_runs():
    cancel_after_four_runs()
    assert len(pd.read_csv("a.csv")) == 4


def test_a_sweep_resumes_past_a_torn_line():
    hk.run_sweep(small(), GRID, output="whole.csv")
    cancel_after_four_runs()
    Path("a.csv").write_bytes(Path("a.csv").read_bytes()[:-9])

    reused, _ = resume(small(title="Renamed"), GRID)

    assert reused == 3
    assert Path("a.csv").read_bytes() == Path("whole.csv").read_bytes()


def lines_in(path):
    return path.read_text().count("\n") if path.exists() else 0


def test_a_killed_sweep_resumes(cli):
    arguments = ["sweep", "party-base", "--vary", "model.r_vv=0:0.3:14", "-o", "a.csv"]
    with subprocess.Popen([*COMMAND, *arguments, "--workers", "1"]) as process:
        while process.poll() is None and lines_in(Path("a.csv")) <= 2:
            time.sleep(0.01)
        process.kill()
    early = pd.read_csv("a.csv")

    cli(*arguments)

    assert 2 <= len(early) < 14 == len(pd.read_csv("a.csv"))
    assert set(early["d_hat"]) < set(pd.read_csv("a.csv")["d_hat"])


def assert_refused_without_a_change():
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with pytest.raises(hk.InputError, match="different sweep"):
        hk.run_sweep(small(), GRID, output="a.csv")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("changes", [{"model.mu_pv": 0.5}, {"run.seed": 2}])
def test_another_sweeps_table_is_refused(changes):
    hk.run_sweep(small(**changes), GRID, output="a.csv")
    assert_refused_without_a_change()


def test_a_file_that_is_no_sweeps_table_is_refused():
    Path("a.csv").write_text("my,notes")
    assert_refused_without_a_change()


def while_a_sweep_writes(action):
    """Run a sweep into a.csv, and call `action` once along the way. Return what that returns."""
    outcomes = []

    def act_once(done, total):
        if done == 2 and not outcomes:
            outcomes.append(action())

    hk.run_sweep(small(), GRID, output="a.csv", progress=act_once)
    return outcomes[0]


def test_a_second_sweep_in_this_process_is_refused():
    def start_another():
        with pytest.raises(hk.InputError, match="another sweep is writing"):
            resume(small(), GRID)

    while_a_sweep_writes(start_another)


def test_a_second_sweep_in_another_process_is_refused_and_does_no_harm():
    def start_another():
        command = [*COMMAND, "sweep", "a.sweep.toml", "-o", "a.csv"]
        return subprocess.run(command, capture_output=True, text=True)

    other = while_a_sweep_writes(start_another)

    assert other.returncode == 2
    assert "another sweep is writing" in other.stderr
    reused, _ = resume(small(), GRID)
    assert reused == 9
    assert sorted(path.name for path in Path().iterdir()) == ["a.csv", "a.sweep.toml"]
