"""How long jobs report on themselves."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from hkviewer.errors import InputError

Progress = Callable[[int, int], None]
"""Called with (done, in all). It may raise Cancelled."""


def no_progress(done: int, total: int) -> None:
    """Ignore `done` and `total`. This is the Progress of a job that nobody watches."""


@contextmanager
def _bar(unit: str) -> Iterator[Progress]:
    with warnings.catch_warnings(action="ignore"):  # Without widgets, a notebook gets a text bar.
        from tqdm.auto import tqdm

    with tqdm(unit=f" {unit}") as bar:

        def report(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield report


@contextmanager
def reporting(progress: Progress | bool | None, unit: str) -> Iterator[Progress]:
    """Yield the Progress for a caller's `progress` argument. True gives a bar that counts `unit`.

    An OSError of its own, such as a broken pipe, comes out as it is, and is not mistaken for a
    failure to write the job's file.
    """
    raised: list[OSError] = []
    watcher = _bar(unit) if progress is True else nullcontext(progress or no_progress)

    def report(done: int, total: int) -> None:
        try:
            watch(done, total)
        except OSError as error:
            raised.append(error)
            raise

    try:
        with watcher as watch:
            yield report
    except InputError:
        if raised:
            raise raised[0] from None
        raise


class Estimate:
    """The time left, from the pace since the first part of the work finished.

    That part pays for warming up, so it is left out. Make a new one for each job.
    """

    def __init__(self) -> None:
        """Start with no pace known. The first call of `left` says how much was done already."""
        self._found: int | None = None
        self._first: tuple[float, int] | None = None

    def left(self, done: int, total: int) -> str:
        """Note that `done` of `total` parts are finished, and return text like "01:30 left".

        The text is empty until the pace is known, and again when all is done.
        """
        now = time.monotonic()
        self._found = done if self._found is None else self._found
        if self._first is None and done > self._found:
            self._first = now, done
        if self._first is None or not self._first[1] < done < total:
            return ""
        from tqdm import tqdm

        seconds = (total - done) * (now - self._first[0]) / (done - self._first[1])
        return f"{tqdm.format_interval(seconds)} left"
