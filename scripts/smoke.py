"""What is most likely to go wrong on another system, without pytest: python scripts/smoke.py"""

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
from hkviewer.export.child_process import ExportRequest
from hkviewer.export.options import ExportOptions
from hkviewer.export.qt_setup import application

RUNS = Path(__file__).resolve().parent.parent / "tests" / "fixtures" / "runs"
SMALL = hk.load("party-base").replace({"voters.count": 200, "run.duration": 10})


def wait_for(condition: Callable[[], object], seconds: float = 300) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it hangs"
        application().processEvents()
        time.sleep(0.01)


def exports_from_the_window() -> None:
    """This comes first, so that on a new installation the child has to compile."""
    application()
    from hkviewer.gui.export.job_queue import ExportQueue

    queue, ends = ExportQueue(), list[str]()
    queue.succeeded.connect(lambda _: ends.append("done"))
    queue.cancelled.connect(lambda: ends.append("cancelled"))
    queue.failed.connect(ends.append)
    for name, seconds in (("short σ.mp4", 1), ("long.mp4", 600)):
        options = ExportOptions(size=(640, 360), seconds=seconds)
        queue.submit(ExportRequest("movie", SMALL, Path(name).absolute(), options))
    wait_for(lambda: not queue.busy or (ends and 0 < queue.bar.value() < 500))
    queue.cancel()
    wait_for(lambda: not queue.busy, 15)
    assert ends == ["done", "cancelled"], ends
    assert os.listdir() == ["short σ.mp4"], os.listdir()
    assert hk.load("short σ.mp4") == SMALL


def released_runs() -> None:
    warnings.filterwarnings("ignore", ".*unstable")
    for name, expected in json.loads((RUNS / "hashes.json").read_text()).items():
        sim = hk.Simulation(hk.load(RUNS / f"{name}.toml")).run()
        assert hashlib.sha256(sim.voters.tobytes() + sim.parties.tobytes()).hexdigest() == expected


def a_figure_with_readable_text() -> None:
    """Without a font, all letters are the same box, or nothing."""
    pictures = []
    for title in ("Voters", "Voterz"):
        hk.save_figure(SMALL.replace({"title": title}), "figure.png", size=(800, 450))
        with Image.open("figure.png") as image:
            pictures.append(np.array(image))
    assert 5 < (pictures[0] != pictures[1]).any(axis=-1).sum() < 400


def a_target_that_is_open() -> None:
    frames, reason = [], ""
    with open("short σ.mp4", "rb"):
        try:
            hk.save_movie(SMALL, "short σ.mp4", seconds=0.1, progress=lambda *at: frames.append(at))
        except hk.InputError as error:
            reason = str(error)
    assert ("open in another program" in reason and not frames) == (os.name == "nt"), reason


def piped_output() -> None:
    code = "import sys, hkviewer.cli as c; sys.exit(c.main(['theory', 'party-base']))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert "σ" in done.stdout.decode()


def a_survey() -> None:
    Path("poll.csv").write_text("Qui?,lr\nZoë,Left\nÉd,Right\nAl,Centre\n", encoding="cp1252")
    found = hk.import_survey("poll.csv", {"lr": ["Left", "Centre", "Right"]})
    assert found.scenario.voters.count > 0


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

if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["HKVIEWER_HOME"] = str(Path(folder, "home"))
        (work := Path(folder, "études et cours")).mkdir()
        os.chdir(work)
        for check in CHECKS:
            check()
            print(f"{check.__name__}: passed", flush=True)
        os.chdir(Path(folder).parent)
    print(f"All is well on {sys.platform}.")
