"""Starting child processes alike on every system."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

NO_CONSOLE: dict[str, Any] = {"creationflags": 0x08000000} if sys.platform == "win32" else {}
"""Keywords for `subprocess` that keep Windows from opening a console (CREATE_NO_WINDOW)."""


def python_calling(module: str, function: str) -> list[str]:
    """Return the command that calls `function` of this package's `module` in a new Python.

    Further words of the command are in `sys.argv` from index 2 on.
    """
    code = (
        f"import sys; sys.path.append(sys.argv[1])\nfrom {module} import {function}; {function}()"
    )
    return [sys.executable, "-P", "-c", code, str(Path(__file__).parents[1])]


def widen(pipe: IO[bytes]) -> None:
    """Let `pipe` hold a megabyte, where the system allows it, so that its ends wait less often."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 2**20)


def lower_priority(pid: int) -> None:
    """Let the process `pid` give way to this one, where the system allows it.

    The step is small, so that it still gets its turns on a busy machine.
    """
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, pid, os.getpriority(os.PRIO_PROCESS, 0) + 5)
