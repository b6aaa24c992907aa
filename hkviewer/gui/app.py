"""From a scenario to a running window, and back to an exit status."""

import gc
import os
import signal
import sys
import threading
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from hkviewer.gui.launcher import APP_ID
from hkviewer.gui.main_window import MainWindow
from hkviewer.log import log
from hkviewer.scenario.scenario import Scenario
from hkviewer.talk.talk import Talk


def _collect_garbage() -> None:
    """Collect as Python would, but on the GUI thread: elsewhere it could destroy Qt objects."""
    # Objects age from generation 0 to generation 2, and older ones are collected less often.
    new_objects, young_collections, middle_collections = gc.get_count()
    if new_objects <= 2000:
        return
    if middle_collections > 50:
        gc.collect(generation=2)
    elif young_collections > 10:
        gc.collect(generation=1)
    else:
        gc.collect(generation=0)


def tune_interpreter(window: MainWindow) -> None:
    """Collect garbage only on the GUI thread, and let it and the worker take turns quickly.

    Both settings hold for the whole process. `window` owns the timer that does the collecting.
    """
    gc.disable()
    sys.setswitchinterval(0.001)
    collector = QTimer(window, interval=250)
    collector.timeout.connect(_collect_garbage)
    collector.start()


def run(
    app: QApplication,
    scenario: Scenario,
    source: str | None,
    budget: int,
    talk: tuple[Talk, str] | None = None,
    table: Path | None = None,
) -> int:
    """Show the main window, and run the event loop until it closes.

    Uncaught errors are logged and shown in a notice, and an interrupt (SIGINT) closes the window.
    If another thread is still alive at the end, the process exits at once instead of returning.

    Args:
        scenario: What to play first.
        source: The preset's name or the path that gave exactly this scenario, or None.
        budget: The bytes that a run may keep in checkpoints.
        talk: A talk to open, with its name or its path.
        table: A survey's or a sweep's table to open over the window.

    Returns:
        The exit status.
    """
    app.setApplicationName("hkviewer")
    app.setDesktopFileName(APP_ID)
    window = MainWindow(scenario, source, budget)
    tune_interpreter(window)

    def report_error(
        kind: type[BaseException], error: BaseException, stack: TracebackType | None
    ) -> None:
        traceback.print_exception(kind, error, stack)
        log("the window met an error", error)
        window.notice.complain(
            f"Something went wrong: {error!r}. Your scenario is safe, and can be saved. "
            "Help → Log has the details."
        )

    sys.excepthook = report_error
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    if talk:
        contents, talk_source = talk
        window.talks.take_up(contents, talk_source)
    window.show()
    gc.freeze()  # What exists now lasts, so collections need not look at it again.
    QTimer.singleShot(0, window, window.file_actions.offer_recovery)
    QTimer.singleShot(0, window, window.talks.offer_recovery)
    if table:
        QTimer.singleShot(0, window, lambda: window.tools.open_table(table))
    status = app.exec()
    if threading.active_count() > 1:  # Numba is still compiling, and cannot be interrupted.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    return status
