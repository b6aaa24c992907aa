"""Remake the presets' thumbnails and the docs' pictures.

    .venv/bin/python scripts/pictures.py [thumbnails[=PRESET]] [window] [animation] [phases=FOLDER]

With no arguments it remakes all but the phase diagrams, which come from the folder that
`hkviewer reproduce --full` wrote.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage

import hkviewer as hk
from hkviewer.export.image_files import write_png
from hkviewer.export.offscreen import render_image
from hkviewer.export.qt_setup import application
from hkviewer.gui.main_window import MainWindow
from hkviewer.playback.timeline import Timeline
from hkviewer.views.core.theme import THEMES
from hkviewer.views.requests import usual_view
from hkviewer.views.thumbnail import Thumbnail, thumbnail_request

ROOT = Path(__file__).resolve().parent.parent
PICTURES = ROOT / "docs" / "pictures"
THUMBNAILS = ROOT / "resources" / "thumbnails"
THUMBNAIL_SIDE = 116
DRAWN_SIDE = 3 * THUMBNAIL_SIDE
"""A thumbnail is drawn this many pixels wide, and then scaled down."""
THUMBNAIL_TIMES = {"consensus-2d": 90, "million-voters-2d": 60, "sandbox-2d": 0, "germany": 30}
"""A thumbnail shows the end of its run, except for these, where an earlier time says more."""


def shrink(path: Path, longest_side: int | None = None) -> None:
    """Rewrite a PNG file with 256 colours, after scaling it down if `longest_side` is given."""
    with Image.open(path) as original:
        picture = original.convert("RGB")
    if longest_side:
        picture.thumbnail((longest_side, longest_side), Image.Resampling.LANCZOS)
    picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE)
    picture.save(path, optimize=True)


def save_small(image: QImage, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    write_png(image.convertToFormat(QImage.Format.Format_RGB32), path)
    shrink(path)


def save_thumbnails_of(preset: str) -> None:
    """Save one thumbnail for each theme."""
    scenario = hk.load(preset)
    spec = usual_view(scenario)
    timeline = Timeline(scenario, budget=0)
    timeline.aim(thumbnail_request(scenario, THEMES["light"], spec))
    time_shown = THUMBNAIL_TIMES.get(preset, scenario.run.duration)
    timeline.seek(scenario.step_at(time_shown))

    for theme in THEMES.values():
        snapshot = timeline.snapshot(thumbnail_request(scenario, theme, spec))
        canvas = Thumbnail(snapshot, theme, spec)
        path = THUMBNAILS / f"{preset}-{theme.name}.png"
        save_small(render_image(canvas, (DRAWN_SIDE, DRAWN_SIDE)), path)
        shrink(path, longest_side=THUMBNAIL_SIDE)
        canvas.dispose()


def thumbnails(*presets: str) -> None:
    for preset in presets or hk.preset_names():
        save_thumbnails_of(preset)


def pause_at(window: MainWindow, simulated_time: float) -> None:
    """Go to that time, and give the window at least a second to show everything."""
    player = window.player
    player.play(playing=False)
    player.seek(player.scenario.step_at(simulated_time))

    earliest_end = time.monotonic() + 1
    while time.monotonic() < earliest_end or not player.caught_up:
        application().processEvents()
    window.control_tabs.currentWidget().refresh()


def show_a_what_if(window: MainWindow) -> None:
    """Move a party in the past of a finished run, with the Theory tab and the clusters shown."""
    window.file_actions.open("party-base")
    window.control_tabs.setCurrentWidget(window.control_tabs.theory)
    window.control_tabs.theory.switches["clusters"].click()
    pause_at(window, 100)
    pause_at(window, 30)
    window.editor.place_party("Left", (0.48,))
    pause_at(window, 100)


def screenshots() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["HKVIEWER_HOME"] = home  # The user's own settings must not show.
        preset = "competition-wide-reach"
        window = MainWindow(hk.load(preset), preset)
        window.resize(1300, 720)
        window.show()

        pause_at(window, 72)
        save_small(window.grab().toImage(), PICTURES / "window.png")

        show_a_what_if(window)
        save_small(window.grab().toImage(), PICTURES / "what-if.png")

        window.document.history.setClean()
        window.close()


def animation() -> None:
    scenario = hk.load("consensus-2d").replace({"run.duration": 270.0})
    path = PICTURES / "consensus.gif"
    hk.save_movie(scenario, path, size=(640, 360), fps=10, seconds=6, theme="dark")


def phases(folder: str) -> None:
    for name in ("phase-radius", "phase-strength"):
        path = PICTURES / f"{name}.png"
        hk.save_sweep_figure(Path(folder, f"{name}.csv"), path, size=(720, 540))
        shrink(path)


JOBS = {"thumbnails": thumbnails, "window": screenshots, "animation": animation, "phases": phases}


def main() -> None:
    application()
    PICTURES.mkdir(exist_ok=True)
    for request in sys.argv[1:] or ["thumbnails", "window", "animation"]:
        name, _, argument = request.partition("=")
        job = JOBS[name]
        if argument:
            job(argument)
        else:
            job()


if __name__ == "__main__":
    main()
