"""What the benchmarks' commands share: their arguments, their settings and their tables."""

import os
import tempfile
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Collection, Iterator
from contextlib import contextmanager


def parser_with_parts(command: str, part_names: Collection[str]) -> ArgumentParser:
    """Return a parser that takes any number of these names, as `parts`."""
    listed = ", ".join(part_names)

    # Before Python 3.12, argparse's own `choices` would refuse an empty list of parts.
    def known_part(name: str) -> str:
        if name not in part_names:
            raise ArgumentTypeError(f"there is no part {name!r}. The parts are {listed}.")
        return name

    parser = ArgumentParser(prog=command)
    parser.add_argument(
        "parts",
        nargs="*",
        type=known_part,
        metavar="PART",
        help=f"what to measure, out of {listed} (default: all)",
    )
    return parser


@contextmanager
def temporary_home() -> Iterator[None]:
    """Keep hkviewer, here and in child processes, away from the user's settings and kept work."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HKVIEWER_HOME"] = folder
        yield


def print_header(*titles: str) -> None:
    """Start a Markdown table."""
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)
