"""Check what is most likely to go wrong on another system. It does not need pytest.

python scripts/smoke.py
"""

import hashlib
import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PIL import Image

import hkviewer as hk
from hkviewer.export.options import MovieOptions
from hkviewer.export.qt_setup import application
from hkviewer.export.requests import MovieRequest

RUNS = Path(__file__).resolve().parent.parent / "tests" / "fixtures" / "runs"
SMALL = hk.load("party-base").replace({"voters.count": 200, "run.duration": 10})
SHORT_MOVIE = "short σ.mp4"
"""The first check exports this file, and a later one tries to overwrite it."""
HALF_OF_THE_PROGRESS_BAR = 500


def wait_for(condition: Callable[[], object], seconds: float = 300) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it hangs"
        application().processEvents()
        time.sleep(0.01)


def movie_request(name: str, seconds: float) -> MovieRequest:
    options = MovieOptions(size=(640, 360), seconds=seconds)
    return MovieRequest(SMALL, Path(name).absolute(), options)


def exports_from_the_window() -> None:
    """Export a short movie, and cancel a long one.

    This check comes first, so that on a new installation the child process has to compile.
    """
    application()  # It explains what is missing, if Qt cannot load.
    from hkviewer.gui.export.job_queue import ExportQueue

    queue = ExportQueue()
    outcomes: list[str] = []
    queue.succeeded.connect(lambda _: outcomes.append("done"))
    queue.cancelled.connect(lambda: outcomes.append("cancelled"))
    queue.failed.connect(outcomes.append)

    def second_export_is_under_way() -> bool:
        return bool(outcomes) and 0 < queue.bar.value() < HALF_OF_THE_PROGRESS_BAR

    queue.submit(movie_request(SHORT_MOVIE, seconds=1))
    queue.submit(movie_request("long.mp4", seconds=600))
    wait_for(lambda: second_export_is_under_way() or not queue.busy)
    queue.cancel()
    wait_for(lambda: not queue.busy, seconds=15)

    assert outcomes == ["done", "cancelled"], outcomes
    assert os.listdir() == [SHORT_MOVIE], os.listdir()
    assert hk.load(SHORT_MOVIE) == SMALL


def released_runs() -> None:
    """Check that runs end bit for bit as they did in earlier releases."""
    warnings.filterwarnings("ignore", ".*unstable")
    expected_hashes = json.loads((RUNS / "hashes.json").read_text())
    for name, expected in expected_hashes.items():
        sim = hk.Simulation(hk.load(RUNS / f"{name}.toml")).run()
        positions = sim.voters.tobytes() + sim.parties.tobytes()
        assert hashlib.sha256(positions).hexdigest() == expected


def figure_with_title(title: str) -> np.ndarray:
    hk.save_figure(SMALL.replace({"title": title}), "figure.png", size=(800, 450))
    with Image.open("figure.png") as image:
        return np.array(image)


def a_figure_with_readable_text() -> None:
    """Check that one other letter changes a few pixels. With no font, all letters look alike."""
    differences = figure_with_title("Voters") != figure_with_title("Voterz")
    changed_pixels = differences.any(axis=-1).sum()
    assert 5 < changed_pixels < 400


def a_target_that_is_open() -> None:
    """Windows cannot replace an open file, so there an export must refuse before it starts."""
    progress_reports = []
    message = ""

    def note_progress(*report: object) -> None:
        progress_reports.append(report)

    with open(SHORT_MOVIE, "rb"):
        try:
            hk.save_movie(SMALL, SHORT_MOVIE, seconds=0.1, progress=note_progress)
        except hk.InputError as error:
            message = str(error)

    refused_at_once = "open in another program" in message and not progress_reports
    on_windows = os.name == "nt"
    assert refused_at_once == on_windows, message


def piped_output() -> None:
    """Check that Greek letters get through a pipe, as UTF-8."""
    code = "import sys; from hkviewer import cli; sys.exit(cli.main(['theory', 'party-base']))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert "σ" in done.stdout.decode()


def a_survey() -> None:
    Path("poll.csv").write_text("Qui?,lr\nZoë,Left\nÉd,Right\nAl,Centre\n", encoding="cp1252")
    imported = hk.import_survey("poll.csv", {"lr": ["Left", "Centre", "Right"]})
    assert imported.scenario.voters.count > 0


def the_window() -> None:
    from hkviewer.gui.main_window import MainWindow

    window = MainWindow(SMALL)
    window.show()
    wait_for(lambda: window.player.snapshot and window.player.snapshot.step > 50)
    window.close()


CHECKS = (
    exports_from_the_window,
    released_runs,
    a_figure_with_readable_text,
    a_target_that_is_open,
    piped_output,
    a_survey,
    the_window,
)


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["HKVIEWER_HOME"] = str(Path(folder, "home"))
        working_folder = Path(folder, "études et cours")  # With an accent and spaces.
        working_folder.mkdir()
        os.chdir(working_folder)

        for check in CHECKS:
            check()
            print(f"{check.__name__}: passed", flush=True)

        os.chdir(Path(folder).parent)  # Windows cannot delete the current folder.
    print(f"All is well on {sys.platform}.")


if __name__ == "__main__":
    main()
