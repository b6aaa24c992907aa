"""The log file, which keeps the tracebacks behind the short messages that people see."""

import time
import traceback
from contextlib import suppress
from pathlib import Path

from hkviewer.folders import state_folder
from hkviewer.version import __version__

_MOST_BYTES = 1_000_000
"""A longer log becomes hkviewer.old.log, in place of the one before."""


def log_path() -> Path:
    """Return the path of the log, which may not exist yet."""
    return state_folder() / "hkviewer.log"


def traceback_of(error: BaseException) -> str:
    """Return the traceback of `error` as Python would print it."""
    return "".join(traceback.format_exception(error))


def log(what: str, details: str | BaseException) -> None:
    """Add an entry that says `what` failed. If the log cannot be written, the entry is dropped.

    `details` is the text under that line, or an exception whose traceback goes there.
    """
    path = log_path()
    now = time.strftime("%Y-%m-%d %H:%M:%S")
    body = details if isinstance(details, str) else traceback_of(details)

    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _MOST_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="replace") as file:
            file.write(f"{now}, hkviewer {__version__}: {what}\n")
            file.write(f"{body.rstrip()}\n\n")


def read_log() -> str:
    """Return the text of the log, without hkviewer.old.log. It is empty if there is no log."""
    try:
        return log_path().read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
