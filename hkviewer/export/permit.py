"""How an export's child process learns that it should stop.

The child must not wait on its input for that signal: on Windows, a thread that does so keeps
libraries from loading (numpy#24290). So it watches a file instead.
"""

import os
import tempfile
from contextlib import suppress
from pathlib import Path


class Permit:
    """An empty file. The child works for as long as both it and the parent process exist.

    The parent makes the permit, and sends it to the child with the request.
    """

    def __init__(self) -> None:
        descriptor, name = tempfile.mkstemp(prefix="hkviewer-export-")
        os.close(descriptor)
        self._file = Path(name)
        self._parent_pid = os.getpid()

    @property
    def valid(self) -> bool:
        """Whether the child may go on."""
        import psutil

        return os.path.exists(self._file) and bool(psutil.pid_exists(self._parent_pid))

    def withdraw(self) -> None:
        """Remove the file. That tells the child to stop, or tidies up after it has ended."""
        with suppress(OSError):
            self._file.unlink()
