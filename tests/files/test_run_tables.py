"""The CSV table that `save_data` writes."""

import csv
from pathlib import Path

import pandas as pd
import pytest

import hkviewer as hk
from tests.helpers import ODD_NAMES, eventful, small


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    path = tmp_path_factory.mktemp("table") / "a.csv"
    hk.save_data(eventful(), path, every=3)
    return pd.read_csv(path)


def test_the_rows_are_evenly_spaced_and_include_the_end(table):
    assert table["time"].tolist() == [0, 3, 6, 9, 10]


def test_a_party_is_blank_while_it_is_absent(table):
    assert table["x1:New"].notna().tolist() == [False, False, True, True, True]


def test_the_last_row_holds_the_end_of_the_run(table):
    sim = hk.Simulation(eventful()).run()
    last = table.iloc[-1]
    assert last["d_hat"] == pytest.approx(sim.diagnostics().d_hat, rel=1e-13)
    assert last["x2:Left"] == pytest.approx(sim.parties[0, 1], rel=1e-13)
    assert last["share:Left"] == pytest.approx(sim.election().shares[0], rel=1e-13)
    assert last["turnout"] == pytest.approx(sim.election().turnout, rel=1e-13)


def test_names_stay_text_in_a_spreadsheet():
    parties = [{"name": name, "position": [0.5]} for name in ODD_NAMES]
    hk.save_data(small(parties=parties), "a.csv")
    lines = Path("a.csv").read_text(encoding="utf-8-sig").splitlines()
    header = csv.DictReader(lines).fieldnames
    assert {f"share:{name}" for name in ODD_NAMES} < set(header)
    assert all(cell[0].isalpha() for cell in header)
