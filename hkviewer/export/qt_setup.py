"""Starting Qt, with a message instead of an abort where it cannot start."""

import os
import sys
import threading
from typing import Any

from hkviewer.errors import InputError

_DEBIAN = (
    "On Debian or Ubuntu, run: sudo apt-get install libegl1 libgl1 libglib2.0-0 libdbus-1-3 "
    "libfontconfig1 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 "
    "libxcb-shape0 fonts-dejavu-core"
)
_WITHOUT = (
    "These commands need none: hkviewer presets, run, movie, figure, talk, theory, sweep, "
    "ensemble, reproduce and import."
)
_kept: list[Any] = []


def _uses_x_or_wayland() -> bool:
    return sys.platform not in ("win32", "darwin")


def _on_message(kind: Any, _context: Any, message: str) -> None:
    """Print Qt's messages while it starts. On a fatal one, exit with advice before it aborts."""
    if kind.name == "QtFatalMsg":
        print(
            f"hkviewer: cannot open the display. {_WITHOUT}\n{_DEBIAN}", file=sys.stderr, flush=True
        )
        os._exit(2)
    if kind.name != "QtDebugMsg":
        print(message, file=sys.stderr)


def can_draw_here() -> bool:
    """Whether this thread can use our Qt without crashing the program that it runs in."""
    rivals = {name.partition(".")[0] for name in list(sys.modules)} & {"PyQt5", "PyQt6", "PySide2"}
    chosen = os.environ.get("PYQTGRAPH_QT_LIB") or "PySide6"
    if rivals or chosen != "PySide6" or threading.current_thread() is not threading.main_thread():
        return False
    core, widgets = sys.modules.get("PySide6.QtCore"), sys.modules.get("PySide6.QtWidgets")
    if not (core and (running := core.QCoreApplication.instance())):
        return True
    ours = running.thread() == core.QThread.currentThread()
    return bool(ours and widgets and isinstance(running, widgets.QApplication))


def application(windows: bool = False) -> Any:
    """Return the QApplication, made if need be. Unless `windows` are wanted, it needs no display.

    Raises:
        InputError: Qt cannot load, there is no font, or windows are wanted with no display.
    """
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if windows and _uses_x_or_wayland() and not any(map(os.environ.get, screens)):
        raise InputError("there is no display to open the window on.", mend=_WITHOUT)
    try:
        from PySide6.QtCore import qInstallMessageHandler
        from PySide6.QtGui import QFontDatabase
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise InputError(f"Qt cannot load: {error}.", mend=_DEBIAN) from error
    if QApplication.instance():
        return QApplication.instance()
    # Elsewhere the native platform needs no display, and the offscreen one finds no fonts.
    offscreen = ["-platform", "offscreen"] if _uses_x_or_wayland() and not windows else []
    previous = qInstallMessageHandler(_on_message)
    _kept.append(QApplication(["hkviewer", *offscreen]))
    qInstallMessageHandler(previous)
    if not QFontDatabase.families():
        raise InputError("there is no font on this system.", mend=_DEBIAN)
    return _kept[-1]
