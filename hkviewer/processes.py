"""Starting and tuning child processes, where systems differ in how that is done."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

_CREATE_NO_WINDOW = 0x08000000
_PIPE_BYTES = 2**20
_NICENESS_STEP = 5
"""How far a child's priority is lowered: a little, so that it still runs on a busy machine."""

NO_CONSOLE: dict[str, Any] = {"creationflags": _CREATE_NO_WINDOW} if sys.platform == "win32" else {}
"""Keywords for `subprocess` that keep Windows from opening a console."""


def python_calling(module: str, function: str) -> list[str]:
    """Return the command that calls `function` of this package's `module` in a new Python.

    Any words that are added to the command are in the child's `sys.argv` from index 2 on.
    """
    # -P keeps the working folder off the child's path. hkviewer may not be installed, so the child
    # is told where the package is.
    package_parent = Path(__file__).parents[1]
    extend_path = "import sys; sys.path.append(sys.argv[1])"
    call = f"from {module} import {function}; {function}()"
    return [sys.executable, "-P", "-c", f"{extend_path}\n{call}", str(package_parent)]


def enlarge_pipe(pipe: IO[bytes]) -> None:
    """Enlarge the pipe's buffer, where the system allows it, so that its ends wait less often."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def lower_priority(pid: int) -> None:
    """Give the process `pid` a lower priority than this one, where the system allows it."""
    if sys.platform != "win32":
        with suppress(OSError):
            our_niceness = os.getpriority(os.PRIO_PROCESS, 0)  # 0 means this process.
            os.setpriority(os.PRIO_PROCESS, pid, our_niceness + _NICENESS_STEP)
