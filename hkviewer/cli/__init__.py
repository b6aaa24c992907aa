"""The `hkviewer` command. Results go to standard output, progress to standard error."""

import os
import sys

from hkviewer.errors import Cancelled, InputError


def main(arguments: list[str] | None = None) -> int:
    from hkviewer.cli.parser import parse

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # A legacy console has no σ.
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        status = options.command(options) or 0
        sys.stdout.flush()
        return status
    except InputError as error:
        print(f"hkviewer: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print(
            "hkviewer: there is not enough memory: use fewer voters or dimensions.", file=sys.stderr
        )
        return 1
    except (KeyboardInterrupt, Cancelled):
        print("hkviewer: stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
