"""A sweep's table can be edited, and saved again by other programs."""

import csv
import re
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

import hkviewer as hk
from hkviewer.sweep.store import open_sweep
from tests.helpers import small
from tests.sweep.cases import resume

SCENARIO = small(**{"parties.Left.name": "Grüne Liste", "run.duration": 2})
VARY = {"model.r_vv": (0, 0.1, 4), "voters.count": (100, 200, 2)}


@pytest.fixture
def whole():
    """The finished sweep's table, which is also stored in a.csv."""
    return hk.run_sweep(SCENARIO, VARY, output="a.csv")


def as_pandas(table, **options):
    table.to_csv("a.csv", **options)


def rounded(table):
    table.round(3).to_csv("a.csv", index=False)


def all_as_floats(table):
    table.astype({"seed": float, "repeat": float}).to_csv("a.csv")


def rows_and_columns_reversed(table):
    table.iloc[::-1, ::-1].to_csv("a.csv", index=False)


def without_seeds(table):
    table.drop(columns="seed").to_csv("a.csv", index=False)


def as_excel(table, true="TRUE", false="FALSE", decimal=".", **options):
    """Excel keeps six digits of a long number, and writes booleans in the user's language."""
    seeds = [f"{seed:.5E}".replace(".", decimal) for seed in table["seed"]]
    flags = table["stationary"].map({True: true, False: false})
    table.assign(seed=seeds, stationary=flags).to_csv(
        "a.csv", index=False, float_format="%.9g", lineterminator="\r\n", decimal=decimal, **options
    )


def as_r(table, **options):
    dotted = table.rename(columns=lambda name: re.sub(r"\W", ".", name))
    dotted.to_csv(
        "a.csv", na_rep="NA", quoting=csv.QUOTE_NONNUMERIC, float_format="%.15g", **options
    )


SAVERS = {
    "pandas": as_pandas,
    "pandas, rounded": rounded,
    "pandas, all floats": all_as_floats,
    "moved": rows_and_columns_reversed,
    "Excel": as_excel,
    "German Excel": partial(
        as_excel, true="WAHR", false="FALSCH", sep=";", decimal=",", encoding="cp1252"
    ),
    "Unicode text": partial(as_pandas, sep="\t", encoding="utf-16", index=False),
    "write.csv": as_r,
    "write.csv2": partial(as_r, sep=";", decimal=","),
    "write.table": partial(as_r, sep=" ", index_label=False),
    "no seeds": without_seeds,
}


@pytest.mark.parametrize("save", SAVERS.values(), ids=SAVERS)
def test_a_sweep_resumes_from_a_table_that_another_program_saved(whole, save):
    without_first_row = pd.read_csv("a.csv").iloc[1:]
    save(without_first_row)
    assert len(open_sweep("a.csv")[1]) == 7

    reused, table = resume(SCENARIO, VARY)

    assert reused == 7
    assert list(pd.read_csv("a.csv")) == list(whole)
    pd.testing.assert_frame_equal(table, whole, atol=6e-4)


def test_added_columns_stay_with_their_rows_also_if_those_are_run_again(whole):
    table = pd.read_csv("a.csv").astype({"error": object})
    table.insert(1, "my note", [f"row {i}" for i in range(8)])
    table.loc[2, "d_hat"] = None
    table.loc[3, "error"] = "out of memory"
    table.iloc[::-1].to_csv("a.csv")

    reused, _ = resume(SCENARIO, VARY)

    after = pd.read_csv("a.csv")
    assert reused == 6
    assert after["my note"].equals(table["my note"])
    assert after["d_hat"].notna().all()


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("model.r_vv", 0.05),
        ("seed", 12345),
        ("d_hat", "high"),
        ("q_vv", 3032e12),
        ("sweep", "v1-0"),
    ],
)
def test_a_damaged_row_is_named(whole, column, value):
    table = pd.read_csv("a.csv").astype(object)
    table.loc[2, column] = value
    table.to_csv("a.csv", index=False)
    before = Path("a.csv").read_bytes()

    with pytest.raises(hk.InputError, match="row 4 is damaged"):
        resume(SCENARIO, VARY)
    assert Path("a.csv").read_bytes() == before
