"""How long jobs report on themselves."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hkviewer.errors import InputError

Progress = Callable[[int, int], None]
"""Called with (done, in all). It may raise Cancelled."""


def no_progress(done: int, total: int) -> None:
    """The Progress of a job that nobody watches."""


@contextmanager
def reporting(progress: Progress | None) -> Iterator[Progress]:
    """The Progress for a caller's `progress` argument.

    An OSError of its own, such as a broken pipe, comes out as it is, and is not mistaken for a
    failure to write the job's file.
    """
    raised: list[OSError] = []

    def report(done: int, total: int) -> None:
        try:
            (progress or no_progress)(done, total)
        except OSError as error:
            raised.append(error)
            raise

    try:
        yield report
    except InputError:
        if raised:
            raise raised[0] from None
        raise


class Estimate:
    """The time left, from the pace since the first piece of work finished: that one pays
    for warming up.
    """

    def __init__(self) -> None:
        self._found: int | None = None
        self._first: tuple[float, int] | None = None

    def left(self, done: int, total: int) -> str:
        now = time.monotonic()
        self._found = done if self._found is None else self._found
        if self._first is None and done > self._found:
            self._first = now, done
        if self._first is None or not self._first[1] < done < total:
            return ""
        seconds = round((total - done) * (now - self._first[0]) / (done - self._first[1]))
        return (
            f"{seconds // 60} min {seconds % 60} s left" if seconds >= 60 else f"{seconds} s left"
        )
