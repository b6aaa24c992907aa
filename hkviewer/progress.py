"""How long jobs report their progress: a callback, a bar, and an estimate of the time left."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import NamedTuple

from hkviewer.errors import InputError

Progress = Callable[[int, int], None]
"""A callback that takes the number of parts done, and their total. It may raise Cancelled."""


def no_progress(done: int, total: int) -> None:
    """The Progress of a job that nobody watches."""


@contextmanager
def _bar(unit: str) -> Iterator[Progress]:
    # In a notebook without widgets, tqdm warns that it falls back on a text bar.
    with warnings.catch_warnings(action="ignore"):
        from tqdm.auto import tqdm

    with tqdm(unit=f" {unit}") as bar:

        def update_bar(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield update_bar


def _open_callback(progress: Progress | bool | None, unit: str) -> AbstractContextManager[Progress]:
    if progress is True:
        return _bar(unit)
    return nullcontext(progress or no_progress)


@contextmanager
def reporting(progress: Progress | bool | None, unit: str) -> Iterator[Progress]:
    """Yield the callback for a caller's `progress` argument. True gives a bar that counts `unit`.

    The callback may raise an OSError, such as a broken pipe. A job that is writing a file would
    turn that into an InputError about the file, so the original is raised in its place.
    """
    callback_errors: list[OSError] = []
    try:
        with _open_callback(progress, unit) as callback:

            def report(done: int, total: int) -> None:
                try:
                    callback(done, total)
                except OSError as error:
                    callback_errors.append(error)
                    raise

            yield report
    except InputError:
        if callback_errors:
            raise callback_errors[0] from None
        raise


class _Reading(NamedTuple):
    """How many parts were `done` at a `time` of the monotonic clock."""

    time: float
    done: int


class Estimate:
    """The time that a job has left, from its pace so far. Make a new one for each job.

    The first part to finish includes warming up, so the pace is measured from its end.
    """

    def __init__(self) -> None:
        self._done_at_start: int | None = None  # A resumed job starts with some parts done.
        self._warmed_up: _Reading | None = None

    def time_left(self, done: int, total: int) -> str:
        """Note that `done` of `total` parts are finished, and return text like "01:30 left".

        The text is empty until the pace is known, and again when all is done.
        """
        now = time.monotonic()
        if self._done_at_start is None:
            self._done_at_start = done
        if self._warmed_up is None and done > self._done_at_start:
            self._warmed_up = _Reading(now, done)
        if self._warmed_up is None or not self._warmed_up.done < done < total:
            return ""

        from tqdm import tqdm

        seconds_measured = now - self._warmed_up.time
        parts_measured = done - self._warmed_up.done
        seconds_left = (total - done) * seconds_measured / parts_measured
        return f"{tqdm.format_interval(seconds_left)} left"
