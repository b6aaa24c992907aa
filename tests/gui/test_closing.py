"""The window closes cleanly while work is going on in the background."""

import os
from pathlib import Path

from tests.helpers import ROOT, in_new_process

CLOSE_WHILE_BUSY = """
import os
from pathlib import Path

from PySide6.QtCore import QTimer

from hkviewer.cli import main
from hkviewer.export.requests import MovieRequest
from hkviewer.gui import app, dialogs


class BusyWindow(app.MainWindow):
    def show(self):
        super().show()
        self.tools.sweep()
        self.tools.sweep_window.start.click()
        path = Path(os.environ["HKVIEWER_HOME"], "a.mp4")
        self.exports.jobs.submit(MovieRequest(self.document.scenario, path))
        self.tools.sweep_window.background.ticked.connect(self.close_after_first_result)

    def close_after_first_result(self):
        if self.tools.sweep_window.results:
            QTimer.singleShot(0, self.close)


dialogs.ask = lambda *_: "&Quit"
app.MainWindow = BusyWindow
raise SystemExit(main(["phase-radius"]))
"""


def test_closing_during_a_sweep_and_an_export_exits_with_0():
    done = in_new_process(CLOSE_WHILE_BUSY, cwd=ROOT)
    assert done.returncode == 0
    assert "Traceback" not in done.stderr
    assert not list(Path(os.environ["HKVIEWER_HOME"]).glob("*.mp4"))
