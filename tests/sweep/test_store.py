"""A sweep's table survives other programs, other sweeps, and changes of looks."""

import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import hkviewer as hk
from hkviewer.sweep.store import open_sweep
from tests.helpers import COMMAND, FIXTURES, eventful, small

SCENARIO = small(**{"parties.Left.name": "Grüne Liste", "run.duration": 2})
GRID = {"model.r_vv": (0, 0.1, 4), "voters.count": (100, 200, 2)}
LOOKS = {"parties.Left.colour": "#112233", "space.axes": ["A", "B"], "election.seats": 7}


def resume(scenario=SCENARIO, vary=GRID):
    """(the runs found finished, the table)"""
    seen = []
    table = hk.run_sweep(scenario, vary, output="a.csv", progress=lambda done, _: seen.append(done))
    return seen[0], table


def copy_fixture(name):
    for ending in (".csv", ".sweep.toml"):
        shutil.copy(FIXTURES / f"{name}{ending}", f"a{ending}")
    return pd.read_csv("a.csv")


def as_excel(table, **how):
    seeds = table["seed"].map(lambda seed: f"{seed:.5E}".replace(".", how.get("decimal", ".")))
    table = table.assign(seed=seeds, stationary=table["stationary"].map(how.pop("words").get))
    table.to_csv("a.csv", index=False, float_format="%.9g", lineterminator="\r\n", **how)


def as_r(table, **how):
    table = table.rename(columns=lambda name: re.sub(r"\W", ".", name))
    table.to_csv("a.csv", na_rep="NA", quoting=2, float_format="%.15g", **how)


SAVERS = {
    "pandas": lambda table: table.to_csv("a.csv"),
    "pandas, rounded": lambda table: table.round(3).to_csv("a.csv", index=False),
    "pandas, all floats": lambda t: t.astype({"seed": float, "repeat": float}).to_csv("a.csv"),
    "moved": lambda table: table.iloc[::-1, ::-1].to_csv("a.csv", index=False),
    "Excel": lambda table: as_excel(table, words={True: "TRUE", False: "FALSE"}),
    "German Excel": lambda table: as_excel(
        table, words={True: "WAHR", False: "FALSCH"}, sep=";", decimal=",", encoding="cp1252"
    ),
    "Unicode text": lambda table: table.to_csv("a.csv", sep="\t", encoding="utf-16", index=False),
    "write.csv": as_r,
    "write.csv2": lambda table: as_r(table, sep=";", decimal=","),
    "write.table": lambda table: as_r(table, sep=" ", index_label=False),
    "no seeds": lambda table: table.drop(columns="seed").to_csv("a.csv", index=False),
}


@pytest.mark.parametrize("save", SAVERS.values(), ids=SAVERS)
def test_a_table_saved_by_another_program_opens_and_resumes(save):
    whole = resume()[1]
    save(pd.read_csv("a.csv").iloc[1:])
    assert len(open_sweep("a.csv")[1]) == 7
    found, table = resume()
    assert found == 7 and list(pd.read_csv("a.csv")) == list(whole)
    pd.testing.assert_frame_equal(table, whole, atol=6e-4)


def test_added_columns_are_kept_with_their_rows():
    resume()
    table = pd.read_csv("a.csv").astype({"error": object})
    table.insert(1, "my note", [f"row {i}" for i in range(8)])
    table.loc[2, "d_hat"], table.loc[3, "error"] = None, "out of memory"
    table.iloc[::-1].to_csv("a.csv")
    assert resume()[0] == 6
    after = pd.read_csv("a.csv")
    assert after["my note"].equals(table["my note"]) and after["d_hat"].notna().all()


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
def test_a_row_that_cannot_be_placed_is_named(column, value):
    resume()
    table = pd.read_csv("a.csv").astype(object)
    table.loc[2, column] = value
    table.to_csv("a.csv", index=False)
    before = Path("a.csv").read_bytes()
    with pytest.raises(hk.InputError, match="row 4 is damaged"):
        resume()
    assert Path("a.csv").read_bytes() == before


def test_a_second_sweep_into_the_same_file_is_refused():
    def start_another(done, total):
        if done == 2 and not others:
            with pytest.raises(hk.InputError, match="another sweep is writing"):
                resume()
            arguments = ["sweep", "a.sweep.toml", "-o", "a.csv"]
            others.append(subprocess.run([*COMMAND, *arguments], capture_output=True, text=True))

    others = []
    hk.run_sweep(SCENARIO, GRID, output="a.csv", progress=start_another)
    assert others[0].returncode == 2 and "another sweep is writing" in others[0].stderr
    assert resume()[0] == 8
    assert sorted(path.name for path in Path().iterdir()) == ["a.csv", "a.sweep.toml"]


@pytest.mark.parametrize("released", [True, False])
def test_new_looks_do_not_stop_a_sweep_from_resuming(released):
    if released:
        copy_fixture("sweep-1")
    else:
        resume(eventful(), None)
        Path("a.sweep.toml").unlink()
    for looks in (LOOKS, {"events.0.caption": "Other words"}, {}):
        assert resume(eventful(**looks), None)[0] == 4 == len(open_sweep("a.csv")[1])
    with pytest.raises(hk.InputError, match="different sweep"):
        resume(eventful(**{"election.abstain": False}), None)


def test_a_released_sweep_over_seeds_goes_on_as_it_began_and_says_so():
    stored = copy_fixture("sweep-1-seeds")
    stored[:2].to_csv("a.csv", index=False)
    with pytest.warns(hk.InputWarning, match="not those in `run.seed`"):
        found, table = resume(hk.load("a.sweep.toml"), None)
    assert found == 2 and table["seed"].equals(stored["seed"])
    assert table["d_hat"].tolist() == pytest.approx(stored["d_hat"].tolist())
