"""Running a sweep, or what is left of it."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any

from hkviewer.analysis.measures import MEASURES
from hkviewer.errors import warn
from hkviewer.log import log
from hkviewer.progress import Progress, no_progress
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike
from hkviewer.sweep.cell_run import Result, measure
from hkviewer.sweep.executors import Work, running, worker_count
from hkviewer.sweep.plan import SEED, Sweep
from hkviewer.sweep.store import SweepStore, in_order, required_measures


def planned(
    scenario: Scenario, ranges: list[str], repeats: int | None, measures: Iterable[str] = ()
) -> Sweep:
    """Return the sweep of `scenario`, with its `ranges` or its number of `repeats` replaced.

    Each range is KEY=FROM:TO:COUNT or KEY=A,B,C. With no ranges, or with None for the repeats,
    the scenario's own stay. With neither keys nor repeats, an InputError is raised. Those among
    `measures` that are on demand are taken too.
    """
    changes: dict[str, Any] = {"sweep.vary": ranges} if ranges else {}
    if repeats is not None:
        changes["sweep.repeats"] = repeats
    if asked := [name for name in measures if name in MEASURES and MEASURES[name].on_demand]:
        changes["view.curves"] = [*scenario.view.curves, *asked]
    return Sweep(scenario.replace(changes))


def run(
    sweep: Sweep,
    path: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = no_progress,
    on_result: Callable[[Result], object] = lambda result: None,
    work: Work = measure,
) -> list[Result]:
    """Do the runs of a sweep that are not stored yet.

    Args:
        sweep: What to run.
        path: The CSV file to resume from and to add rows to; with None, nothing is stored.
        workers: The number of threads, from 1 to 1024; by default, one for each core.
        scheduler: The address of a Dask scheduler, to run there in place of threads.
        progress: Hears of (done, total) in runs, also while waiting. It may raise to stop.
        on_result: Hears of each result, those read back from `path` included.
        work: Makes one run.

    Returns:
        All results, in order. A failed run is one with an `error`; its traceback is logged.

    Raises:
        InputError: If `workers` is not allowed, or the file or the scheduler cannot be used.
    """
    threads = worker_count(workers)
    store = SweepStore(sweep, path) if path else None
    with ExitStack() as stack:
        stored: list[Result] = []
        if store:
            stack.enter_context(store.locked())
            stored = store.read()
        _warn_of_seeds(sweep, path)
        # A row that has lost some of its numbers is worked out again.
        required = set(required_measures(sweep))
        results = [result for result in stored if result.values.keys() >= required]
        done = {result.cell for result in results}
        pending = (cell for cell in sweep.cells() if cell not in done)
        arriving = stack.enter_context(running(sweep.scenario, pending, threads, scheduler, work))
        if store:
            store.write(stored)
        for known in results:
            on_result(known)
        progress(len(results), sweep.runs)
        for result in arriving:
            if result:
                if result.error:
                    log(f"{_name_of(result)} of “{sweep.scenario.title}” failed", result.details)
                if store:
                    store.add(result)
                results.append(result)
                on_result(result)
            progress(len(results), sweep.runs)
        if store:
            store.write(results)
    results = in_order(results)
    if message := warning_in(results):
        warn(message)
    return results


def _name_of(result: Result) -> str:
    changes = ", ".join(f"{key} = {value}" for key, value in result.cell.changes)
    return f"the run with {changes} and the seed {result.cell.seed}"


def warning_in(results: list[Result]) -> str:
    """Return one message for all `results` with unstable steps; empty if there are none."""
    unstable = [result for result in results if result.warning]
    if not unstable:
        return ""
    first = unstable[0]
    return f"{len(unstable):,} run(s) cannot be trusted, first {_name_of(first)}. {first.warning}"


def _warn_of_seeds(sweep: Sweep, path: PathLike | None) -> None:
    if SEED in sweep.keys and not sweep.given_seeds:
        warn(
            f"{path}: hkviewer 1.0 began this table, so its runs have the seeds in the column "
            "`seed`, not those in `run.seed`. Start a new file to run with those."
        )
    elif sweep.given_seeds and sweep.plan.repeats > 1:
        warn(
            "only repeat 0 runs with the values of run.seed. Later repeats have the seeds in the "
            "column `seed`. Vary more seeds in place of repeating them."
        )
