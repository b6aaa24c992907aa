"""Remake the presets' thumbnails and the docs' pictures.

    .venv/bin/python scripts/pictures.py [thumbnails[=PRESET]] [window] [animation] [phases=FOLDER]

With no arguments it remakes all but the phase diagrams, which come from the folder that
`hkviewer reproduce --full` wrote.
"""

import os
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from PIL import Image

import hkviewer as hk
from hkviewer.export.qt_setup import application

ROOT = Path(__file__).resolve().parent.parent
PICTURES = ROOT / "docs" / "pictures"
THUMBNAIL = 116
MOMENTS = {"consensus-2d": 90, "million-voters-2d": 60, "sandbox-2d": 0, "germany": 30}
"""A compass is shown at the end of its run, unless an earlier time says more."""


def save_small(image: Any, path: Path) -> None:
    from hkviewer.export.image_files import write_png

    path.parent.mkdir(exist_ok=True)
    write_png(image.convertToFormat(image.Format.Format_RGB32), path)
    shrink(path, path)


def shrink(source: Path, target: Path, width: int | None = None) -> None:
    picture = Image.open(source).convert("RGB")
    if width:
        picture.thumbnail((width, width), Image.Resampling.LANCZOS)
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE).save(
        target, optimize=True
    )


def thumbnails(*names: str) -> None:
    from hkviewer.export.offscreen import render_image
    from hkviewer.playback.timeline import Timeline
    from hkviewer.views.core.theme import THEMES
    from hkviewer.views.requests import usual_view
    from hkviewer.views.thumbnail import Thumbnail, thumbnail_request

    for name in names or hk.preset_names():
        scenario = hk.load(name)
        timeline, spec = Timeline(scenario, budget=0), usual_view(scenario)
        timeline.aim(thumbnail_request(scenario, THEMES["light"], spec))
        timeline.seek(scenario.step_at(MOMENTS.get(name, scenario.run.duration)))
        for theme in THEMES.values():
            snapshot = timeline.snapshot(thumbnail_request(scenario, theme, spec))
            canvas = Thumbnail(snapshot, theme, spec)
            target = ROOT / "resources" / "thumbnails" / f"{name}-{theme.name}.png"
            save_small(render_image(canvas, (3 * THUMBNAIL,) * 2), target)
            shrink(target, target, THUMBNAIL)
            canvas.dispose()


def window() -> None:
    from hkviewer.gui.main_window import MainWindow

    def settle() -> None:
        until = time.monotonic() + 1
        while time.monotonic() < until or not shown.player.caught_up:
            application().processEvents()
        shown.control_tabs.currentWidget().refresh()

    def go_to(moment: float) -> None:
        shown.player.play(False)
        shown.player.seek(shown.player.scenario.step_at(moment))
        settle()

    with tempfile.TemporaryDirectory() as os.environ["HKVIEWER_HOME"]:
        shown = MainWindow(hk.load("competition-wide-reach"), "competition-wide-reach")
        shown.resize(1300, 720)
        shown.show()
        go_to(72)
        save_small(shown.grab().toImage(), PICTURES / "window.png")
        shown.file_actions.open("party-base")
        shown.control_tabs.setCurrentWidget(shown.control_tabs.theory)
        shown.control_tabs.theory.switches["clusters"].click()
        go_to(100)
        go_to(30)
        shown.editor.place_party("Left", (0.48,))
        go_to(100)
        save_small(shown.grab().toImage(), PICTURES / "what-if.png")
        shown.document.history.setClean()
        shown.close()


def animation() -> None:
    scenario = hk.load("consensus-2d")
    scenario = replace(scenario, run=replace(scenario.run, duration=270.0))
    hk.save_movie(
        scenario, PICTURES / "consensus.gif", size=(640, 360), fps=10, seconds=6, theme="dark"
    )


def phases(folder: str) -> None:
    for name in ("phase-radius", "phase-strength"):
        hk.save_sweep_figure(Path(folder, f"{name}.csv"), PICTURES / f"{name}.png", size=(720, 540))
        shrink(PICTURES / f"{name}.png", PICTURES / f"{name}.png")


if __name__ == "__main__":
    application()
    PICTURES.mkdir(exist_ok=True)
    jobs = {job.__name__: job for job in (thumbnails, window, animation, phases)}
    for request in sys.argv[1:] or ["thumbnails", "window", "animation"]:
        job, *folder = request.split("=", 1)
        jobs[job](*folder)
