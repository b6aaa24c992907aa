"""The time that the window takes to start, once its kernels have been compiled."""

import os
import subprocess
import sys
from functools import partial

from benchmarks.command_line import print_header, print_row
from benchmarks.common import median_seconds
from benchmarks.qt import start_qt

_BARE_PYQTGRAPH = """
import os

import PySide6  # Importing it first makes pyqtgraph use it.
import pyqtgraph

application = pyqtgraph.mkQApp()
window = pyqtgraph.PlotWidget()
window.show()
application.processEvents()
window.grab()
os._exit(0)
"""

_TO_FIRST_MOVING_FRAME = """
import gc
import os

gc.disable()  # As the command does, before it imports the window.

from hkviewer import cli
from hkviewer.gui.live_view import LiveView

paint = LiveView.paintEvent


def paint_and_exit_if_moving(view, event):
    paint(view, event)
    if view.view_state and view.view_state.snapshot.step:
        os._exit(0)


LiveView.paintEvent = paint_and_exit_if_moving
cli.main([])
"""


def _run_python(code: str) -> None:
    environment = dict(os.environ)
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # A warm start has its bytecode cached.
    subprocess.run([sys.executable, "-c", code], env=environment, check=True, capture_output=True)


def warm_start() -> None:
    start_qt()
    _run_python(_TO_FIRST_MOVING_FRAME)  # Warm up.

    bare, ours = median_seconds(
        partial(_run_python, _BARE_PYQTGRAPH),
        partial(_run_python, _TO_FIRST_MOVING_FRAME),
        rounds=7,
    )

    print_header("work", "measured")
    print_row(
        "warm start, to the first moving frame",
        f"{ours:.2f} s, {ours / bare:.1f}× as long as a bare pyqtgraph window",
    )
