"""Long checks of the real command in a window: its memory, and its exit status.

    python -m benchmarks.endurance memory [MINUTES]
    python -m benchmarks.endurance starts [COUNT]

Memory is read from /proc, so that check needs Linux.
"""

import os
import subprocess
import sys
import time
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path

from benchmarks.command_line import temporary_home

_PLAY_AND_CLOSE = """
import sys

from PySide6.QtCore import QTimer

from hkviewer import cli
from hkviewer.gui import app

preset = sys.argv[1]
milliseconds = int(sys.argv[2])


class SelfClosingWindow(app.MainWindow):
    def show(self):
        super().show()
        self.control_tabs.setCurrentWidget(self.control_tabs.theory)
        self.player.set_speed("8×")
        self.player.changed.connect(self.play_on_at_the_end)
        QTimer.singleShot(milliseconds, self.close)

    def play_on_at_the_end(self):
        if self.player.at_end:
            self.player.play()


app.MainWindow = SelfClosingWindow
sys.exit(cli.main([preset]))
"""


def _start_window(preset: str, seconds: float) -> subprocess.Popen[bytes]:
    """Start a process that plays at 8× with the Theory tab open, and closes after `seconds`."""
    milliseconds = round(1000 * seconds)
    return subprocess.Popen([sys.executable, "-c", _PLAY_AND_CLOSE, preset, str(milliseconds)])


def _resident_bytes(pid: int) -> int:
    page_counts = Path(f"/proc/{pid}/statm").read_text().split()
    resident_pages = int(page_counts[1])
    return resident_pages * os.sysconf("SC_PAGE_SIZE")


def memory(minutes: int) -> None:
    with _start_window("three-party-base", seconds=60 * minutes + 5) as process:
        for minute in range(1, minutes + 1):
            time.sleep(60)
            print(f"minute {minute}: {_resident_bytes(process.pid) / 1e6:.0f} MB", flush=True)
    print(f"exit status {process.returncode}")


def starts(count: int) -> None:
    """Each window is closed a little later than the last, so as to meet every stage of a start."""
    presets = ("party-base", "consensus-2d", "million-voters-1d")
    statuses: Counter[int] = Counter()
    for index in range(count):
        process = _start_window(presets[index % len(presets)], seconds=0.03 * index)
        statuses[process.wait()] += 1
    print(f"exit statuses: {dict(statuses)}")


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.endurance")
    checks = parser.add_subparsers(dest="check", required=True)
    memory_check = checks.add_parser("memory", help="print the window's memory once a minute")
    memory_check.add_argument("minutes", nargs="?", type=int, default=20)
    starts_check = checks.add_parser("starts", help="count the exit statuses of many starts")
    starts_check.add_argument("count", nargs="?", type=int, default=50)
    options = parser.parse_args()

    with temporary_home():
        if options.check == "memory":
            memory(options.minutes)
        else:
            starts(options.count)


if __name__ == "__main__":
    main()
