"""`hkviewer import`."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hkviewer as hk
from tests.files.survey.samples import PARTIES


def test_the_command_makes_a_self_contained_scenario_from_a_wide_file(cli):
    answers = np.tile([[-1], [0], [1], [1]], 700)
    pd.DataFrame(answers).add_prefix("q").to_csv("wide.csv")
    PARTIES.to_csv("p.csv")
    command = (
        "import wide.csv --column q699=-1:1 --count 80 "
        "--parties p.csv --party-name name --party-column lr=0:8 --party-filter land=here "
        "-o a.toml --json"
    )
    report = json.loads(cli(*shlex.split(command)))
    Path("wide.csv").unlink()
    sim = hk.Simulation(hk.load("a.toml"))

    assert report["rows_used"] == 4
    assert report["rows_dropped"] == 0
    assert report["means"] == {"q699": 0.25}
    assert len(sim.voters) == 80
    assert sim.parties[0, 0] == 0.5


def test_the_command_takes_words_filters_and_chosen_parties(cli):
    Path("a.csv").write_text(
        "year,Tax (a=b)?,View\n"
        "2020,Agree,1=Left\n"
        "2020,Disagree,2=Right\n"
        "2020,Agree,1=Left\n"
        "1990,Agree,x\n"
    )
    Path("p.csv").write_text("name,tax,view\nA,disagree,1\nB,agree,2\nC,agree,1\n")
    command = (
        "import a.csv --column 'Tax (a=b)?' --column 'View=1=Left|2=Right' --filter year=2020 "
        "--parties p.csv --party-name name --party-column tax view --keep-party a B "
        "-o a.toml --json"
    )
    report = json.loads(cli(*shlex.split(command)))
    scenario = hk.load("a.toml")

    assert list(report["means"].values()) == pytest.approx([4 / 3, 4 / 3])
    assert not report["dropped"]
    assert [party.position for party in scenario.parties] == [(0.75, 0.25), (0.25, 0.75)]
    assert scenario.space.ends[0] == ("Agree", "Disagree")
