"""The `hkviewer` command. Results go to standard output, progress to standard error."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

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


def main(arguments: list[str] | None = None) -> int:
    """Run the command line `arguments`, without the program's name; None means `sys.argv`.

    Returns:
        The exit status: 0 for success, 1 for too little memory or a sweep with failed runs, 2 for
        bad input, 130 if stopped, and 141 if standard output was closed.
    """
    from hkviewer.cli.parser import parse

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # A legacy console has no σ.
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        with _plain_warnings():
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
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
