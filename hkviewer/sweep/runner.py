"""Running a sweep, or the part of it that its table does not have yet."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any

from hkviewer.analysis.measures import MEASURES
from hkviewer.errors import warn
from hkviewer.log import log
from hkviewer.progress import Progress, no_progress
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike
from hkviewer.sweep.cell_run import Result, run_cell
from hkviewer.sweep.executors import Work, running, worker_count
from hkviewer.sweep.plan import SEED, Sweep
from hkviewer.sweep.store import SweepStore, in_order, required_measures


def plan_sweep(
    scenario: Scenario, ranges: list[str], repeats: int | None, measures: Iterable[str] = ()
) -> Sweep:
    """Return the sweep of `scenario`, with its `ranges` or its number of `repeats` replaced.

    Each range is KEY=FROM:TO:COUNT or KEY=A,B,C. With no ranges, or with None for the repeats,
    the scenario's own stay. Any of the `measures` that are on demand are added to those taken.

    Raises:
        InputError: The sweep is not valid, or has neither keys nor repeats.
    """
    changes: dict[str, Any] = {}
    if ranges:
        changes["sweep.vary"] = ranges
    if repeats is not None:
        changes["sweep.repeats"] = repeats
    on_demand = [name for name in measures if name in MEASURES and MEASURES[name].on_demand]
    if on_demand:
        changes["view.curves"] = [*scenario.view.curves, *on_demand]
    return Sweep(scenario.replace(changes))


def run(
    sweep: Sweep,
    path: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = no_progress,
    on_result: Callable[[Result], object] = lambda result: None,
    work: Work = run_cell,
) -> list[Result]:
    """Do the runs of a sweep that are not stored yet.

    Args:
        sweep: What to run.
        path: The CSV file to resume from and to add rows to; with None, nothing is stored.
        workers: The number of threads, from 1 to 1024; by default, one for each core.
        scheduler: The address of a Dask scheduler, to run there in place of threads.
        progress: Is called with (done, total) in runs, also while waiting. It may raise to stop.
        on_result: Is called with each result, including those read back from `path`.
        work: Makes one run.

    Returns:
        All results, in the table's order. A failed run has an `error`, and its traceback is logged.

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

        results = _complete_results(sweep, stored)
        done = {result.cell for result in results}
        pending = (cell for cell in sweep.cells() if cell not in done)
        arriving = stack.enter_context(
            running(sweep.scenario, pending, workers=threads, scheduler=scheduler, work=work)
        )

        if store:
            store.write(stored)  # This begins the table, or restores the form that `add` needs.
        for stored_result in results:
            on_result(stored_result)
        progress(len(results), sweep.runs)

        for result in arriving:
            if result:
                _log_if_failed(sweep, result)
                if store:
                    store.add(result)
                results.append(result)
                on_result(result)
            progress(len(results), sweep.runs)
        if store:
            store.write(results)  # This puts the rows in order.

    results = in_order(results)
    warning = warning_in(results)
    if warning:
        warn(warning)
    return results


def _complete_results(sweep: Sweep, stored: list[Result]) -> list[Result]:
    """Leave out the rows that have lost some of their numbers, so that those are run again."""
    required = set(required_measures(sweep))
    return [result for result in stored if required.issubset(result.values)]


def _name_of(result: Result) -> str:
    changes = ", ".join(f"{key} = {value}" for key, value in result.cell.changes)
    return f"the run with {changes} and the seed {result.cell.seed}"


def _log_if_failed(sweep: Sweep, result: Result) -> None:
    if result.error:
        log(f"{_name_of(result)} of “{sweep.scenario.title}” failed", result.details)


def warning_in(results: list[Result]) -> str:
    """Return one message for all `results` with unstable steps; empty if there are none."""
    unstable = [result for result in results if result.warning]
    if not unstable:
        return ""
    first = unstable[0]
    return f"{len(unstable):,} run(s) cannot be trusted, first {_name_of(first)}. {first.warning}"


def _warn_of_seeds(sweep: Sweep, path: PathLike | None) -> None:
    """Warn if run.seed is varied, but some runs will not have its values as their seeds."""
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
