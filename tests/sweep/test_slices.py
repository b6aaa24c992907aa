"""Sweeps of more than two keys, of none, and with a caller's own measures."""

from xml.etree import ElementTree

import pytest

import hkviewer as hk
from hkviewer.sweep.slices import Slice
from hkviewer.sweep.store import open_sweep
from hkviewer.sweep.summary import summarise
from tests.helpers import small

VARY = {"model.r_pv": [0.1, 0.4], "model.sigma_v": [0.01, 0.05, 0.1], "model.mu_pv": [0.5, 1.0]}
BRIEF = {"voters.count": 40, "run.duration": 0.5}


def test_three_keys_resume_and_are_drawn_as_a_slice(qapp):
    table = hk.run_sweep(small(**BRIEF), VARY, output="a.csv")
    assert len(table) == 12 and table.equals(hk.run_sweep(small(**BRIEF), VARY, output="a.csv"))
    sweep, results = open_sweep("a.csv")
    shown = Slice(sweep, {"model.sigma_v": 0.05})
    rows = table[table["model.sigma_v"] == 0.05]
    assert summarise(shown, shown.select(results), "d_hat").mean.ravel().tolist() == list(
        rows.d_hat
    )
    assert shown.cell((1, 0)).seed == rows.seed.iloc[2]
    hk.save_sweep_figure("a.csv", "a.svg")
    assert "Party charisma = 0.5" in "".join(ElementTree.parse("a.svg").getroot().itertext())
    for at, words in (({"model.mu_pv": 0.6}, "try 0.5"), ({"model.r_vv": 1}, "not varied")):
        with pytest.raises(hk.InputError, match=words):
            hk.save_sweep_figure("a.csv", "a.svg", at=at)


def test_repeats_alone_with_a_measure_of_ones_own(qapp):
    own = {"clock": lambda sim: sim.time, "mean": lambda sim: sim.voters.mean()}
    hk.run_sweep(small(**BRIEF), repeats=2, measures=own, output="a.csv")
    table = hk.run_sweep(small(**BRIEF), repeats=3, measures=own, output="a.csv")
    assert table.seed.nunique() == 3 and table.clock.tolist() == pytest.approx([0.45] * 3)
    sweep, results = open_sweep("a.csv", "mean")
    shown = Slice(sweep)
    assert summarise(shown, shown.select(results), "mean").mean.tolist() == list(table["mean"])
    hk.save_sweep_figure("a.csv", "a.png", measure="mean")
    with pytest.raises(hk.InputError, match="name"):
        hk.run_sweep(small(), repeats=2, measures={"=1+1": own["mean"]})
