"""The ways of giving the values of a varied key, the seed included."""

import numpy as np
import pandas as pd
import pytest

import hkviewer as hk
from hkviewer.sweep.store import open_sweep
from tests.helpers import small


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
def test_only_a_tuple_is_read_as_a_range(given, values):
    table = hk.run_sweep(small(), {"model.mu_vv": given}, output="a.csv")
    _, stored = open_sweep("a.csv")
    assert table["model.mu_vv"].tolist() == values
    assert [dict(result.cell.changes)["model.mu_vv"] for result in stored] == values


def test_a_list_of_three_that_ends_in_an_int_is_a_range_with_a_warning():
    with pytest.warns(hk.InputWarning, match=r"tuple \(0, 1, 5\).*np.array\(\[0, 1, 5\]\)"):
        assert len(hk.run_sweep(small(), {"model.mu_vv": [0, 1, 5]})) == 5


@pytest.mark.parametrize("given", [(0, 1), 0.5, "0:1:3", [], [0.1, None], [[0.1, 0.2]], [np.nan]])
def test_what_is_neither_a_range_nor_values_is_refused(given):
    with pytest.raises(hk.InputError, match=r"model\.mu_vv"):
        hk.run_sweep(small(), {"model.mu_vv": given})


def test_a_misspelt_key_is_refused_with_a_suggestion(cli):
    message = cli("sweep", "party-base", "--vary", "model.mu_v=0:1:3", "-o", "b.csv", status=2)
    assert "Did you mean" in message


def test_a_listed_value_gives_the_run_of_the_same_value_in_a_range():
    ranged = hk.run_sweep(small(), {"model.r_vv": (0, 0.3, 4)})
    listed = hk.run_sweep(small(), {"model.r_vv": np.linspace(0, 0.3, 4)})
    assert ranged["seed"].tolist() == listed["seed"].tolist()


def starting_q_vv(seed):
    scenario = hk.load("party-base").replace({"run.seed": seed})
    return hk.Simulation(scenario).diagnostics().q_vv


def test_varied_seeds_are_the_seeds_of_the_runs(cli):
    cli("sweep", "party-base", "--set", "run.duration=0", "--vary", "run.seed=5:7:3", "-o", "a.csv")
    table = pd.read_csv("a.csv")
    expected = [starting_q_vv(seed) for seed in (5, 6, 7)]
    assert table["run.seed"].tolist() == table["seed"].tolist() == [5, 6, 7]
    assert table["q_vv"].tolist() == pytest.approx(expected, abs=1e-14)


def test_repeats_of_a_varied_seed_get_other_seeds_with_a_warning():
    with pytest.warns(hk.InputWarning, match="only repeat 0"):
        assert hk.run_sweep(small(), {"run.seed": [1, 2]}, repeats=2)["d_hat"].is_unique
