"""Starting Qt, with a message instead of an abort where it cannot start."""

import os
import sys
import threading
from typing import Any

from hkviewer.errors import InputError

_INSTALL_ADVICE = (
    "On Debian or Ubuntu, run: sudo apt-get install libegl1 libgl1 libglib2.0-0 libdbus-1-3 "
    "libfontconfig1 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 "
    "libxcb-shape0 fonts-dejavu-core"
)
_NO_DISPLAY_ADVICE = (
    "These commands need none: hkviewer presets, run, movie, figure, talk, theory, sweep, "
    "ensemble, reproduce and import."
)
_DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
_OTHER_QT_BINDINGS = {"PyQt5", "PyQt6", "PySide2"}

_applications: list[Any] = []
"""Holds the QApplication that is made here, so that it is never collected."""


def application(windows: bool = False) -> Any:
    """Return the QApplication, made if need be. It needs a display only to show `windows`.

    Raises:
        InputError: Qt cannot load, there is no font, or windows are wanted with no display.
    """
    if windows and _lacks_display():
        raise InputError("there is no display to open the window on.", mend=_NO_DISPLAY_ADVICE)
    try:
        from PySide6.QtCore import qInstallMessageHandler
        from PySide6.QtGui import QFontDatabase
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise InputError(f"Qt cannot load: {error}.", mend=_INSTALL_ADVICE) from error
    if QApplication.instance():
        return QApplication.instance()

    arguments = ["hkviewer"]
    # On other systems the native platform needs no display, and the offscreen one finds no fonts.
    if _uses_x_or_wayland() and not windows:
        arguments += ["-platform", "offscreen"]

    previous_handler = qInstallMessageHandler(_print_startup_message)
    app = QApplication(arguments)
    _applications.append(app)
    qInstallMessageHandler(previous_handler)

    if not QFontDatabase.families():
        raise InputError("there is no font on this system.", mend=_INSTALL_ADVICE)
    return app


def can_draw_here() -> bool:
    """Whether this thread can use our Qt without crashing the program that it runs in."""
    if _program_uses_another_qt():
        return False
    if threading.current_thread() is not threading.main_thread():
        return False

    # Qt is looked up and not imported, since this process may have to do without it.
    qt_core = sys.modules.get("PySide6.QtCore")
    if qt_core is None:
        return True
    running_app = qt_core.QCoreApplication.instance()
    if not running_app:
        return True

    qt_widgets = sys.modules.get("PySide6.QtWidgets")
    allows_widgets = qt_widgets is not None and isinstance(running_app, qt_widgets.QApplication)
    runs_on_this_thread: bool = running_app.thread() == qt_core.QThread.currentThread()
    return allows_widgets and runs_on_this_thread


def _program_uses_another_qt() -> bool:
    module_names = list(sys.modules)  # A copy, since another thread may be importing.
    packages = {name.partition(".")[0] for name in module_names}
    if packages & _OTHER_QT_BINDINGS:
        return True
    pyqtgraph_binding = os.environ.get("PYQTGRAPH_QT_LIB") or "PySide6"
    return pyqtgraph_binding != "PySide6"


def _uses_x_or_wayland() -> bool:
    return sys.platform not in ("win32", "darwin")


def _lacks_display() -> bool:
    return _uses_x_or_wayland() and not any(os.environ.get(name) for name in _DISPLAY_VARIABLES)


def _print_startup_message(kind: Any, _context: Any, message: str) -> None:
    """Print Qt's messages while it starts. On a fatal one, exit with advice before Qt aborts."""
    if kind.name == "QtFatalMsg":
        advice = f"{_NO_DISPLAY_ADVICE}\n{_INSTALL_ADVICE}"
        print(f"hkviewer: cannot open the display. {advice}", file=sys.stderr, flush=True)
        os._exit(2)
    if kind.name != "QtDebugMsg":
        print(message, file=sys.stderr)
