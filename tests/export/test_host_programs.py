"""A program that cannot host our Qt gets its exports from a child process."""

from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer.errors import Cancelled
from tests.helpers import decode, in_new_process, small

DEFINE_EXPORT = """
import hkviewer as hk

scenario = hk.load("a.toml")

def export():
    reports = []
    record = lambda *report: reports.append(report)
    hk.save_movie(scenario, "a.mp4", size=(320, 180), seconds=0.2, progress=record)
    assert reports[-1] == (6, 6)
"""
WITH_ANOTHER_QT = """
import sys, types
sys.modules["PyQt6"] = types.ModuleType("PyQt6")
export()
assert "PySide6" not in sys.modules
"""
WITH_NO_GUI = """
from PySide6.QtCore import QCoreApplication
app = QCoreApplication([])
export()
"""
ON_A_THREAD = """
from concurrent.futures import ThreadPoolExecutor
ThreadPoolExecutor().submit(export).result()
hk.save_figure(scenario, "main.png")
"""
HOSTS = {"another Qt": WITH_ANOTHER_QT, "no GUI": WITH_NO_GUI, "a thread": ON_A_THREAD}


@pytest.fixture
def another_qt(monkeypatch):
    monkeypatch.setenv("PYQTGRAPH_QT_LIB", "PyQt6")


@pytest.mark.parametrize("host", HOSTS)
def test_a_movie_is_exported(host):
    small().save("a.toml")
    done = in_new_process(DEFINE_EXPORT + HOSTS[host])
    assert done.returncode == 0, done.stderr
    assert len(decode("a.mp4")[1]) == 6


def test_an_error_in_the_child_is_raised_here(another_qt):
    hk.run_sweep(small(), {"model.r_vv": [0.1]}, output="a.csv")
    with pytest.raises(hk.InputError, match="no measure 'x'"):
        hk.save_sweep_figure("a.csv", "a.png", measure="x")
    assert sorted(path.name for path in Path().iterdir()) == ["a.csv", "a.sweep.toml"]


def test_cancelling_stops_the_child(another_qt):
    def cancel(done, total):
        raise Cancelled

    with pytest.raises(Cancelled):
        hk.save_movie(small(), "a.mp4", progress=cancel)
    assert not list(Path().iterdir())


def test_the_child_can_open_a_sweep_that_names_a_strategy_of_ours(another_qt):
    hk.register_strategy("mine", lambda poll, memory, random: poll.position)
    scenario = small(**{"run.duration": 1, "parties.Left.strategy": "mine"})
    hk.run_sweep(scenario, {"model.r_vv": [0.1]}, output="a.csv")
    hk.save_sweep_figure("a.csv", "a.png", size=(320, 240))
    assert Path("a.png").exists()
