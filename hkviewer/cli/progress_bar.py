"""Progress on standard error, and stopping tidily on Ctrl+C or a request to terminate."""

import _thread
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from hkviewer.cli.streams import say
from hkviewer.errors import Cancelled
from hkviewer.progress import Progress

_SECONDS_TO_FIRST_LINE = 0.8
"""Work that is quicker than this prints nothing."""
_SECONDS_BETWEEN_REDRAWS = 0.2
_SECONDS_BETWEEN_LOG_LINES = 1.8
_SECONDS_TO_STOP = 3
_LINE_WIDTH = 78


@contextmanager
def progress_bar(unit: str, drawing: bool = False) -> Iterator[Progress]:
    """Yield a Progress that is shown on standard error, and stop on Ctrl+C or SIGTERM.

    Args:
        unit: What is counted, in the plural, such as "steps".
        drawing: Whether the work draws with Qt, which would swallow a KeyboardInterrupt. A first
            Ctrl+C then waits up to 3 seconds for the work's next call of the Progress, which raises
            Cancelled.
    """
    reporter = _Reporter(unit)
    stop_requests = 0
    # If a long step delays that call, this acts like a second Ctrl+C.
    interrupt_later = threading.Timer(_SECONDS_TO_STOP, _thread.interrupt_main)

    def on_signal(_signal_number: int, _frame: object) -> None:
        nonlocal stop_requests
        stop_requests += 1
        if not drawing or stop_requests > 1:
            raise KeyboardInterrupt
        interrupt_later.start()

    def progress(done: int, total: int) -> None:
        if stop_requests:
            raise Cancelled
        reporter.update(done, total)

    previous_handlers = {}
    if threading.current_thread() is threading.main_thread():  # Others may not set handlers.
        for signal_number in (signal.SIGINT, signal.SIGTERM):
            previous_handlers[signal_number] = signal.signal(signal_number, on_signal)

    reporter.start()
    try:
        yield progress
    finally:
        interrupt_later.cancel()
        reporter.finished.set()
        for signal_number, handler in previous_handlers.items():
            signal.signal(signal_number, handler)
        reporter.join()


class _Reporter(threading.Thread):
    """Prints the progress at regular times, even while a compilation or one long step holds it up.

    On a terminal it redraws one line with a bar. Elsewhere it adds a line each time.
    """

    def __init__(self, unit: str) -> None:
        super().__init__(name="hkviewer-progress", daemon=True)
        self.finished = threading.Event()
        self._unit = unit
        self._start_time = time.monotonic()
        self._done_and_total = (0, 0)
        """These are one tuple, so that this thread never reads half of an update."""
        self._done_at_start: int | None = None
        """Work that was already done at the first update says nothing of the pace."""

    def update(self, done: int, total: int) -> None:
        if self._done_at_start is None:
            self._done_at_start = done
        self._done_and_total = (done, total)

    def run(self) -> None:
        on_terminal = sys.stderr.isatty()
        if self.finished.wait(_SECONDS_TO_FIRST_LINE):
            return
        if on_terminal:
            self._redraw_until_finished()
        else:
            self._log_until_finished()

    def _redraw_until_finished(self) -> None:
        while not self.finished.is_set():
            self._redraw(end="")
            self.finished.wait(_SECONDS_BETWEEN_REDRAWS)
        self._redraw(end="\n")

    def _redraw(self, end: str) -> None:
        line = self._line(with_bar=True)
        say("\r" + line.ljust(_LINE_WIDTH), end=end)

    def _log_until_finished(self) -> None:
        while not self.finished.is_set():
            say(self._line(with_bar=False))
            self.finished.wait(_SECONDS_BETWEEN_LOG_LINES)
        _, total = self._done_and_total
        if total:  # With nothing counted, a last line would only say "working".
            say(self._line(with_bar=False))

    def _line(self, *, with_bar: bool) -> str:
        from tqdm import tqdm

        done, total = self._done_and_total
        elapsed = time.monotonic() - self._start_time
        if not total:
            return f"working [{tqdm.format_interval(elapsed)}]"

        template = "{percentage:3.0f}% "
        if with_bar:
            template += "|{bar:20}| "
        template += "{n:,} of {total:,} {unit} [{elapsed}, {remaining} left]"
        encoding = sys.stderr.encoding or ""
        line: str = tqdm.format_meter(
            done,
            total,
            elapsed,
            unit=self._unit,
            initial=self._done_at_start or 0,
            ascii="utf" not in encoding.lower(),
            bar_format=template,
        )
        return line
