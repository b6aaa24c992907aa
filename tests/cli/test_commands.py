"""What each command prints and writes."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

import hkviewer as hk
from tests.helpers import ROOT


def test_the_version_is_printed():
    command = [sys.executable, "-m", "hkviewer", "--version"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert done.stdout == f"hkviewer {hk.__version__}\n"


def test_presets_are_listed_name_first(cli):
    assert [line.split()[0] for line in cli("presets").splitlines()] == hk.preset_names()


def test_run_agrees_with_python(cli):
    settings = ["--set", "run.duration=3", "--set", "space.boundary=reflective"]
    result = json.loads(cli("run", "party-base", *settings, "--json"))

    scenario = hk.load("party-base").replace({"space.boundary": "reflective"})
    diagnostics = hk.Simulation(scenario).run(3).diagnostics()
    assert result["time"] == 3
    assert result["q_vv"] == diagnostics.q_vv
    assert result["d_hat"] == diagnostics.d_hat


def test_run_prints_its_measures_as_text(cli):
    assert "q_vv = 0.50" in cli("run", "party-base")


def test_run_prints_the_seats_and_winners_of_the_election(cli):
    printed = json.loads(cli("run", "spoiler", "--json"))
    election = hk.Simulation(hk.load("spoiler")).run().election()
    assert [party["seats"] for party in printed["parties"]] == list(election.seats)
    assert (printed["plurality"], printed["condorcet"]) == ("Right", "Left")


def test_theory_gives_the_published_results_beside_ours(cli):
    result = json.loads(cli("theory", "deterministic-consensus", "--json"))
    assert (result["consensus_guaranteed"], result["consensus_published"]) == (False, True)
    assert result["sigma_c"] < result["sigma_c_small_radius"] == result["sigma_c_published"]


def test_theory_says_why_a_result_does_not_apply(cli):
    assert "does not apply: there is noise" in cli("theory", "party-base")


def colour_count(path):
    with Image.open(path) as picture:
        return len(picture.getcolors(maxcolors=2**24))


def test_reproduce_redraws_the_paper(cli, qapp, monkeypatch):
    monkeypatch.setattr("hkviewer.reproduce.paper_figures._COARSE_STRIDE", 25)
    table = cli("reproduce", "-o", "paper")

    pictures = list(Path("paper").glob("*.png"))
    assert len(pictures) == 12
    for picture in pictures:
        assert colour_count(picture) > 100
        assert picture.with_suffix(".pdf").read_bytes().startswith(b"%PDF")

    width_rows = [line.split() for line in table.splitlines() if line.startswith("Width")]
    our_widths = [float(row[-1]) for row in width_rows]
    assert our_widths == pytest.approx([0.113, 0.104, 0.085], rel=0.06)
