"""A very long run reports its progress from the start."""

import subprocess

import pytest

import hkviewer as hk
from hkviewer.errors import Cancelled
from tests.helpers import COMMAND, small


def test_progress_comes_between_rows_that_are_far_apart():
    def stop(done, total):
        if done:
            assert done < total / 1e4
            raise Cancelled

    with pytest.raises(Cancelled):
        hk.save_data(small(**{"run.duration": 1e9}), "a.csv", progress=stop)


def test_an_endless_run_reports_on_standard_error():
    command = [*COMMAND, "run", "party-base", "--set", "run.duration=1e9"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("of 50,000,000,000 steps" in line for line in process.stderr)
        finally:
            process.kill()
