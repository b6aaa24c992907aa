"""python -m benchmarks.endurance memory [MINUTES]   or   starts [COUNT]

Both run the real command in a window. Memory is read from /proc, so that part is for Linux.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

_DRIVEN = """
import sys, hkviewer.gui.app as app, hkviewer.cli as cli
from PySide6.QtCore import QTimer
class Driven(app.MainWindow):
    def show(self):
        super().show()
        self.control_tabs.setCurrentWidget(self.control_tabs.theory)
        self.player.set_speed("8×")
        self.player.changed.connect(lambda: self.player.at_end and self.player.play())
        QTimer.singleShot(int(sys.argv[2]), self.close)
app.MainWindow = Driven
sys.exit(cli.main([sys.argv[1]]))
"""


def _start(preset: str, seconds: float) -> subprocess.Popen[bytes]:
    return subprocess.Popen([sys.executable, "-c", _DRIVEN, preset, str(round(1000 * seconds))])


def memory(minutes: int = 20) -> None:
    with _start("three-party-base", 60 * minutes + 5) as process:
        for minute in range(1, minutes + 1):
            time.sleep(60)
            pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
            print(f"minute {minute}: {pages * os.sysconf('SC_PAGE_SIZE') / 1e6:.0f} MB", flush=True)
    print(f"exit status {process.returncode}")


def starts(count: int = 50) -> None:
    presets = ("party-base", "consensus-2d", "million-voters-1d")
    statuses = Counter(_start(presets[i % 3], 0.03 * i).wait() for i in range(count))
    print(f"exit statuses: {dict(statuses)}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["HKVIEWER_HOME"]:
        {"memory": memory, "starts": starts}[sys.argv[1]](*map(int, sys.argv[2:]))
