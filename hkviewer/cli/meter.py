"""Progress on standard error, and stopping tidily on Ctrl+C or a request to terminate."""

import _thread
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from hkviewer.errors import Cancelled
from hkviewer.progress import Estimate, Progress


@contextmanager
def meter(unit: str, drawing: bool = False) -> Iterator[Progress]:
    """While `drawing`, a first Ctrl+C waits for the next report: Qt would swallow the exception."""
    live, estimate, stops = sys.stderr.isatty(), Estimate(), []
    shown_at, shown = time.monotonic(), False

    insist = threading.Timer(3, _thread.interrupt_main)  # For a step too long to wait for.

    def stop(number: int, _frame: object) -> None:
        stops.append(number)
        if not drawing or len(stops) > 1:
            raise KeyboardInterrupt
        insist.start()

    def progress(done: int, total: int) -> None:
        nonlocal shown_at, shown
        if stops:
            raise Cancelled
        left = estimate.left(done, total)
        if time.monotonic() - shown_at > (0.2 if live else 3) or (shown and done == total):
            shown_at, shown = time.monotonic(), done < total or live
            line = f"{done:,} of {total:,} {unit}" + (f", {left}" if left else "")
            print(
                f"\r{line:60}" if live else line,
                end="" if live else "\n",
                file=sys.stderr,
                flush=True,
            )

    heard = (
        (signal.SIGINT, signal.SIGTERM)
        if threading.current_thread() is threading.main_thread()
        else ()
    )
    before = {number: signal.signal(number, stop) for number in heard}
    try:
        yield progress
    finally:
        insist.cancel()
        for number, handler in before.items():
            signal.signal(number, handler)
        if live and shown:
            print(file=sys.stderr)
