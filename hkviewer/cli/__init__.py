"""The `hkviewer` command. Results go to standard output, progress to standard error."""

import errno
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hkviewer.cli.number_checks import check_numbers
from hkviewer.cli.progress_bar import say
from hkviewer.errors import Cancelled, InputError, InputWarning


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Print each InputWarning once, as a sentence without a line of source."""
    usual, said = warnings.showwarning, set[str]()

    def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        if not issubclass(category, InputWarning):
            usual(message, category, *rest, **more)
        elif str(message) not in said:
            said.add(str(message))
            say(f"hkviewer: warning: {message}")

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show
        yield


def _set_up_streams() -> None:
    """Pipes and files get UTF-8, where Windows would use a code page that has no σ."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # Started from the menu on Windows.
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif hasattr(stream, "reconfigure"):
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="replace")


def main(arguments: list[str] | None = None) -> int:
    """Run the command line `arguments`, without the program's name; None means `sys.argv`.

    Returns:
        The exit status: 0 for success, 1 for too little memory or a sweep with failed runs, 2 for
        bad input, 130 if stopped, and 141 if standard output was closed.
    """
    from hkviewer.cli.parser import parse

    _set_up_streams()
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        with _plain_warnings():
            check_numbers(options)
            status = options.command(options) or 0
        sys.stdout.flush()
        return status
    except InputError as error:
        say(f"hkviewer: {error}")
        return 2
    except MemoryError:
        say("hkviewer: there is not enough memory: use fewer voters or dimensions.")
        return 1
    except (KeyboardInterrupt, Cancelled):
        say("hkviewer: stopped.")
        return 130
    except OSError as error:
        closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
        if not (isinstance(error, BrokenPipeError) or (closed_on_windows and not error.filename)):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
