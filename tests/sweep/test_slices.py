"""A sweep of more than two keys is drawn as a slice."""

from xml.etree import ElementTree

import pytest

import hkviewer as hk
from hkviewer.sweep.slices import Slice
from hkviewer.sweep.store import open_sweep
from hkviewer.sweep.summary import summarise
from tests.helpers import small

VARY = {"model.r_pv": [0.1, 0.4], "model.sigma_v": [0.01, 0.05, 0.1], "model.mu_pv": [0.5, 1.0]}
BRIEF = {"voters.count": 40, "run.duration": 0.5}


@pytest.fixture
def table():
    """A sweep of three keys, which is also stored in a.csv."""
    return hk.run_sweep(small(**BRIEF), VARY, output="a.csv")


def test_a_sweep_of_three_keys_resumes(table):
    assert len(table) == 12
    assert table.equals(hk.run_sweep(small(**BRIEF), VARY, output="a.csv"))


def test_a_slice_has_the_runs_with_the_value_that_is_held(table):
    sweep, results = open_sweep("a.csv")
    shown = Slice(sweep, {"model.sigma_v": 0.05})
    summary = summarise(shown, shown.select(results), "d_hat")

    rows = table[table["model.sigma_v"] == 0.05]
    assert summary.mean.ravel().tolist() == list(rows.d_hat)
    assert shown.cell((1, 0)).seed == rows.seed.iloc[2]


def test_a_figure_says_which_value_is_held(qapp, table):
    hk.save_sweep_figure("a.csv", "a.svg")
    assert "Party charisma = 0.5" in "".join(ElementTree.parse("a.svg").getroot().itertext())


@pytest.mark.parametrize(
    ("at", "words"), [({"model.mu_pv": 0.6}, "try 0.5"), ({"model.r_vv": 1}, "not varied")]
)
def test_a_slice_that_is_not_in_the_sweep_is_refused(qapp, table, at, words):
    with pytest.raises(hk.InputError, match=words):
        hk.save_sweep_figure("a.csv", "a.svg", at=at)
