"""A sweep of repeats alone, with measures that a script supplies."""

from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer.sweep.slices import Slice
from hkviewer.sweep.store import open_sweep
from hkviewer.sweep.summary import summarise
from tests.helpers import small

MEASURES = {"clock": lambda sim: sim.time, "mean": lambda sim: sim.voters.mean()}


@pytest.fixture
def table():
    """Three repeats in a.csv, of which two were read back from an earlier sweep."""
    scenario = small(**{"voters.count": 40, "run.duration": 0.5})
    hk.run_sweep(scenario, repeats=2, measures=MEASURES, output="a.csv")
    with pytest.warns(hk.InputWarning, match="not run again"):
        return hk.run_sweep(scenario, repeats=3, measures=MEASURES, output="a.csv")


def test_repeats_can_be_added_to_a_table(table):
    assert table.seed.nunique() == 3


def test_a_custom_measure_is_averaged_over_the_last_fifth(table):
    assert table.clock.tolist() == pytest.approx([0.45] * 3)


def test_a_custom_measure_is_read_back_for_each_repeat(table):
    sweep, results = open_sweep("a.csv", "mean")
    shown = Slice(sweep)
    assert summarise(shown, shown.select(results), "mean").mean.tolist() == list(table["mean"])


def test_a_custom_measure_can_be_drawn(qapp, table):
    hk.save_sweep_figure("a.csv", "a.png", measure="mean")
    assert Path("a.png").is_file()


def test_a_name_that_a_spreadsheet_would_run_is_refused():
    with pytest.raises(hk.InputError, match="name"):
        hk.run_sweep(small(), repeats=2, measures={"=1+1": MEASURES["mean"]})
