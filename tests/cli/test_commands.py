import _thread
import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from PIL import Image

import hkviewer as hk
from tests.helpers import COMMAND, ROOT, decode, in_new_process

NO_DISPLAY = {
    k: v
    for k, v in os.environ.items()
    if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
}


def test_presets_are_listed_name_first(cli):
    assert [line.split()[0] for line in cli("presets").splitlines()] == hk.preset_names()


def test_run_agrees_with_python(cli):
    result = json.loads(
        cli(
            "run",
            "party-base",
            "--set",
            "run.duration=3",
            "--set",
            "space.boundary=reflective",
            "--json",
        )
    )
    sim = hk.Simulation(hk.load("party-base").replace({"space.boundary": "reflective"})).run(3)
    assert (result["time"], result["q_vv"], result["d_hat"]) == (
        3,
        sim.diagnostics().q_vv,
        sim.diagnostics().d_hat,
    )
    assert "q_vv = 0.50" in cli("run", "party-base")


def test_theory_gives_both_forms(cli):
    result = json.loads(cli("theory", "deterministic-consensus", "--json"))
    assert (result["consensus_guaranteed"], result["consensus_published"]) == (False, True)
    assert result["sigma_c"] < result["sigma_c_small_radius"] == result["sigma_c_published"]
    assert "does not apply: there is noise" in cli("theory", "party-base")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run party-bse", "Did you mean 'party-base'"),
        ("rnu party-base", "Did you mean 'run'"),
        ("run party-base --set model.r_vv=NaN", "model.r_vv is NaN"),
        ("run party-base --set model.r_vv", "KEY=VALUE"),
        ("run party-base -o nowhere/a.csv", "does not exist"),
        ("run party-base -o a.doc", ".csv"),
        ("run .", "cannot read"),
        ("run", "SCENARIO"),
        ("movie party-base -o nowhere/a.mp4", "does not exist"),
        ("movie party-base -o a.mp4 --size 641x360", "642x360"),
        ("movie party-base -o a.mp4 --size big", "WIDTHxHEIGHT"),
        ("movie party-base -o a.mp4 --fps 0", "--fps"),
        ("movie party-base -o a.mp4 --start 200", "later"),
        ("figure party-base -o a.png --panels tilte", "Did you mean 'title'"),
        ("sweep party-base -o a.csv", "--vary"),
        ("sweep party-base --vary model.r_vv=0:1 -o a.csv", "FROM:TO:COUNT"),
        ("import a.csv --column lr=5 -o a.toml", "NAME=LOW:HIGH"),
        ("import a.csv --column lr=0:10 -o a.toml", "cannot read"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(cli, line, message):
    assert message in cli(*line.split(), status=2)
    assert not list(Path().iterdir())


def test_the_model_imports_no_qt():
    code = (
        "import sys, hkviewer as hk; "
        "hk.Simulation(hk.load('party-base')).run(1).diagnostics(); print('PySide6' in "
        "sys.modules)"
    )
    assert in_new_process(code).stdout == "False\n"


def test_the_version():
    done = subprocess.run(
        [sys.executable, "-m", "hkviewer", "--version"], capture_output=True, text=True, cwd=ROOT
    )
    assert done.stdout == f"hkviewer {hk.__version__}\n"


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems always have a display.")
def test_without_a_display_the_window_says_so_and_a_movie_still_works():
    for more in ({}, {"QT_QPA_PLATFORM": "xcb"}):
        done = subprocess.run(COMMAND, env=NO_DISPLAY | more, capture_output=True, text=True)
        assert done.returncode == 2 and "display" in done.stderr and "movie" in done.stderr
    movie = ["movie", "party-base", "-o", "a.mp4", "--seconds", "0.1"]
    subprocess.run([*COMMAND, *movie], env=NO_DISPLAY, check=True)
    about, frames = decode("a.mp4")
    assert (about["size"], about["fps"], len(frames)) == ((1920, 1080), 30, 3)


def test_reproduce_redraws_the_paper(cli, qapp, monkeypatch):
    monkeypatch.setattr("hkviewer.reproduce.paper_figures._COARSE", 25)
    table = cli("reproduce", "-o", "paper")
    pictures = list(Path("paper").glob("*.png"))
    assert all(p.with_suffix(".pdf").read_bytes()[:4] == b"%PDF" for p in pictures)
    assert len(pictures) == 12 and all(len(Image.open(p).getcolors(2**24)) > 100 for p in pictures)
    widths = [line.split()[-2:] for line in table.splitlines() if line.startswith("Width")]
    assert [float(ours) for _, ours in widths] == pytest.approx([0.113, 0.104, 0.085], rel=0.06)


def test_ctrl_c_is_heard_inside_a_step_that_would_take_hours():
    sim = hk.Simulation(
        hk.load("classical").replace({"space.dimensions": 16, "voters.count": 10**6})
    )
    before = sim.voters
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        sim.step()
    assert sim.steps == 0 and (sim.voters == before).all()


def test_run_prints_the_seats_and_winners_of_the_election(cli):
    printed = json.loads(cli("run", "spoiler", "--json"))
    held = hk.Simulation(hk.load("spoiler")).run().election()
    assert [party["seats"] for party in printed["parties"]] == list(held.seats)
    assert (printed["plurality"], printed["condorcet"]) == ("Right", "Left")
