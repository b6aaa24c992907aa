"""The `hkviewer` command. Results go to standard output, progress to standard error.

`parser` lists the commands. Each command has two functions, side by side in one module: one adds
its flags to a parser, and the other carries it out with the parsed flags.
"""

import errno
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hkviewer.cli.number_checks import check_numbers
from hkviewer.cli.streams import discard_output, say, set_up_streams
from hkviewer.errors import Cancelled, InputError, InputWarning

_EXIT_NO_MEMORY = 1
_EXIT_BAD_INPUT = 2
# A shell reports 128 plus the number of the signal: 2 for SIGINT, and 13 for SIGPIPE.
_EXIT_STOPPED = 130
_EXIT_OUTPUT_CLOSED = 141


def main(arguments: list[str] | None = None) -> int:
    """Run the command line `arguments`, without the program's name; None means `sys.argv`.

    Returns:
        The exit status: 0 for success, 1 for too little memory or a sweep with failed runs, 2 for
        bad input, 130 if stopped, and 141 if standard output was closed.
    """
    from hkviewer.cli.parser import parse

    if arguments is None:
        arguments = sys.argv[1:]
    set_up_streams()

    try:
        flags = parse(arguments)
        with _plain_warnings():
            check_numbers(flags)
            status: int | None = flags.command(flags)
        sys.stdout.flush()
        return status or 0
    except InputError as error:
        say(f"hkviewer: {error}")
        return _EXIT_BAD_INPUT
    except MemoryError:
        say("hkviewer: there is not enough memory: use fewer voters or dimensions.")
        return _EXIT_NO_MEMORY
    except (KeyboardInterrupt, Cancelled):
        say("hkviewer: stopped.")
        return _EXIT_STOPPED
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        discard_output(sys.stdout)  # Otherwise Python's own last flush would fail too.
        return _EXIT_OUTPUT_CLOSED


def _is_closed_pipe(error: OSError) -> bool:
    if isinstance(error, BrokenPipeError):
        return True
    # Windows reports a closed pipe as an invalid argument, with no file's name.
    return sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Print each InputWarning once, as a sentence without a line of source."""
    show_as_usual = warnings.showwarning
    already_shown: set[str] = set()

    def show(message: Warning | str, category: type[Warning], *args: Any, **kwargs: Any) -> None:
        if not issubclass(category, InputWarning):
            show_as_usual(message, category, *args, **kwargs)
        elif str(message) not in already_shown:
            already_shown.add(str(message))
            say(f"hkviewer: warning: {message}")

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show
        yield
