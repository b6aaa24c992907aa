"""Starting Qt for the benchmarks that open windows.

They import Qt inside their functions, so that the engine's benchmarks run without it.
"""

import os
import sys

from hkviewer.export.qt_setup import application


def start_qt() -> None:
    """With no display, this process and its children use Qt's offscreen platform."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application(windows=True)
