"""Standard output and standard error, which may be missing, closed or in a narrow encoding."""

import os
import sys
from contextlib import suppress
from typing import TextIO


def set_up_streams() -> None:
    """Make sure that both streams exist, and that writing any character to them succeeds."""
    sys.stdout = _usable(sys.stdout)
    sys.stderr = _usable(sys.stderr)


def _usable(stream: TextIO | None) -> TextIO:
    if stream is None:  # The program was started from the menu on Windows.
        return open(os.devnull, "w", encoding="utf-8")

    if hasattr(stream, "reconfigure"):
        if stream.isatty() or os.environ.get("PYTHONIOENCODING"):
            stream.reconfigure(errors="replace")
        else:
            # For a pipe or a file, Windows would use a code page that has no σ.
            stream.reconfigure(encoding="utf-8", errors="replace")
    return stream


def say(text: str, end: str = "\n") -> None:
    """Print to standard error. If nobody reads that any more, the work goes on without it."""
    try:
        print(text, end=end, file=sys.stderr, flush=True)
    except OSError:
        with suppress(OSError):
            discard_output(sys.stderr)


def discard_output(stream: TextIO) -> None:
    """Send all that is written to `stream` from now on to the null device."""
    null_device = os.open(os.devnull, os.O_WRONLY)
    os.dup2(null_device, stream.fileno())
