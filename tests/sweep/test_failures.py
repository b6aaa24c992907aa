"""Runs that fail or cannot be trusted are reported, and do not stop the others."""

import pandas as pd
import pytest

import hkviewer as hk
from hkviewer.log import read_log
from tests.helpers import small


def test_a_failed_run_is_reported_while_the_rest_go_on(cli):
    options = ["--set", "run.duration=2", "--vary", "model.mu_vv=0:120:3", "-o", "a.csv"]
    message = cli("sweep", "party-base", *options, status=1)
    table = pd.read_csv("a.csv")
    assert "unstable" in message
    assert "unstable" in table["error"][2]
    assert table["d_hat"].notna().tolist() == [True, True, False]


def test_unstable_runs_are_counted_in_one_warning():
    with pytest.warns(hk.InputWarning, match="2 run.*mu_vp = 150.*time 0"):
        assert not hk.run_sweep(small(), {"model.mu_vp": (0, 300, 3)})["error"].any()


def test_a_failure_leaves_its_traceback_in_the_log(monkeypatch):
    monkeypatch.setattr("hkviewer.sweep.cell_run.is_stationary", lambda series: 1 / 0)
    table = hk.run_sweep(small(), {"model.r_vv": [0.1]})
    assert "ZeroDivisionError" in table["error"][0]
    assert all(words in read_log() for words in ("model.r_vv = 0.1", "Traceback", "in <lambda>"))
