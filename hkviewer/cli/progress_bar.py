"""Progress on standard error, and stopping tidily on Ctrl+C or a request to terminate."""

import _thread
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from hkviewer.errors import Cancelled
from hkviewer.progress import Progress

_FIRST_REPORT = 0.8
"""Seconds. Quicker work prints nothing."""
_EVERY = {True: 0.2, False: 1.8}
"""Seconds between reports, on a terminal and elsewhere."""


def say(text: str, end: str = "\n") -> None:
    """Print `text` and then `end` to standard error.

    If nobody reads that any more, the work goes on without it.
    """
    try:
        print(text, end=end, file=sys.stderr, flush=True)
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


class _Reporter(threading.Thread):
    """Reports by the clock, so that compiling or one long step is no silence."""

    def __init__(self, unit: str) -> None:
        super().__init__(name="hkviewer-progress", daemon=True)
        self.unit, self.count, self.finished = unit, (0, 0), threading.Event()
        self._began = time.monotonic()
        self._found: int | None = None

    def _line(self, live: bool) -> str:
        from tqdm import tqdm

        (done, total), elapsed = self.count, time.monotonic() - self._began
        if not total:
            return f"working [{tqdm.format_interval(elapsed)}]"
        shape = "{percentage:3.0f}% " + "|{bar:20}| " * live + "{n:,} of {total:,} {unit}"
        line: str = tqdm.format_meter(
            done,
            total,
            elapsed,
            unit=self.unit,
            initial=self._found or 0,
            ascii="utf" not in (sys.stderr.encoding or "").lower(),
            bar_format=shape + " [{elapsed}, {remaining} left]",
        )
        return line

    def hear(self, done: int, total: int) -> None:
        """Note that `done` of `total` units are finished.

        What is done at the first report was found done, and says nothing of the pace.
        """
        self._found = done if self._found is None else self._found
        self.count = done, total

    def run(self) -> None:
        live = sys.stderr.isatty()
        if self.finished.wait(_FIRST_REPORT):
            return
        while True:
            last = self.finished.is_set()
            line = self._line(live)
            if last and not live and not self.count[1]:
                return
            say(f"\r{line:78}" if live else line, end="\n" if last or not live else "")
            if last:
                return
            self.finished.wait(_EVERY[live])


@contextmanager
def progress_bar(unit: str, drawing: bool = False) -> Iterator[Progress]:
    """Yield a Progress that is shown on standard error, and stop on Ctrl+C or SIGTERM.

    Args:
        unit: What is counted, in the plural, such as "steps".
        drawing: Whether the work draws with Qt, which would swallow a KeyboardInterrupt. A first
            Ctrl+C then waits up to 3 seconds for the next report, which raises Cancelled.
    """
    reporter, stops = _Reporter(unit), []
    insist = threading.Timer(3, _thread.interrupt_main)  # For a step too long to wait for.

    def stop(number: int, _frame: object) -> None:
        stops.append(number)
        if not drawing or len(stops) > 1:
            raise KeyboardInterrupt
        insist.start()

    def progress(done: int, total: int) -> None:
        if stops:
            raise Cancelled
        reporter.hear(done, total)

    heard = (
        (signal.SIGINT, signal.SIGTERM)
        if threading.current_thread() is threading.main_thread()
        else ()
    )
    before = {number: signal.signal(number, stop) for number in heard}
    reporter.start()
    try:
        yield progress
    finally:
        insist.cancel()
        reporter.finished.set()
        for number, handler in before.items():
            signal.signal(number, handler)
        reporter.join()
