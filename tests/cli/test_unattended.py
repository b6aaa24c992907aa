"""Work goes on with no display, with no Qt, and with nobody reading its progress."""

import os
import subprocess
import sys

import pytest

from tests.helpers import COMMAND, decode, in_new_process

DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
NO_DISPLAY = {name: value for name, value in os.environ.items() if name not in DISPLAY_VARIABLES}

only_on_linux = pytest.mark.skipif(
    sys.platform != "linux", reason="Other systems always have a display."
)


@only_on_linux
@pytest.mark.parametrize("platform", [{}, {"QT_QPA_PLATFORM": "xcb"}], ids=["none", "xcb"])
def test_without_a_display_the_window_names_the_commands_that_need_none(platform):
    done = subprocess.run(COMMAND, env=NO_DISPLAY | platform, capture_output=True, text=True)
    assert done.returncode == 2
    assert "display" in done.stderr
    assert "movie" in done.stderr


@only_on_linux
def test_a_movie_needs_no_display():
    movie = ["movie", "party-base", "-o", "a.mp4", "--seconds", "0.1"]
    subprocess.run([*COMMAND, *movie], env=NO_DISPLAY, check=True)
    about, frames = decode("a.mp4")
    assert (about["size"], about["fps"], len(frames)) == ((1920, 1080), 30, 3)


def test_a_movie_is_finished_though_nobody_reads_its_progress():
    movie = ["movie", "party-base", "-o", "a.mp4", "--size", "320x180", "--seconds", "4"]
    with subprocess.Popen([*COMMAND, *movie], stderr=subprocess.PIPE) as process:
        process.stderr.close()
        assert process.wait(120) == 0
    assert len(decode("a.mp4")[1]) == 120


def test_the_model_imports_no_qt():
    code = """
import sys
import hkviewer as hk
hk.Simulation(hk.load("party-base")).run(1).diagnostics()
print("PySide6" in sys.modules)
"""
    assert in_new_process(code).stdout == "False\n"
