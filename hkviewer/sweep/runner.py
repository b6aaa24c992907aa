"""Running a sweep, or what is left of it."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from numbers import Integral
from typing import Any

from hkviewer.analysis.measures import MEASURES
from hkviewer.errors import InputError, brief, warn
from hkviewer.files.loading import as_scenario
from hkviewer.log import log
from hkviewer.progress import Progress, no_progress, reporting
from hkviewer.scenario.io.reader import MAX_VALUES
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.executors import connect, on_dask, on_threads, worker_count
from hkviewer.sweep.plan import SEED, Sweep
from hkviewer.sweep.store import SweepStore, columns_of, in_order, required_measures, row_of
from hkviewer.sweep.summary import check_measure


def planned(
    scenario: Scenario, ranges: list[str], repeats: int | None, measures: Iterable[str] = ()
) -> Sweep:
    """Return the sweep of `scenario`, with its `ranges` or its number of `repeats` replaced.

    Each range is KEY=FROM:TO:COUNT or KEY=A,B,C. With no ranges, or with None for the repeats,
    the scenario's own stay. If nothing is varied then, an InputError is raised. Those among
    `measures` that are on demand are taken too.
    """
    changes: dict[str, Any] = {"sweep.vary": ranges} if ranges else {}
    if repeats is not None and (ranges or scenario.sweep):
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
) -> list[Result]:
    """Do the runs of a sweep that are not stored yet.

    Args:
        sweep: What to run.
        path: The CSV file to resume from and to add rows to; with None, nothing is stored.
        workers: The number of threads, from 1 to 1024; by default, one for each core.
        scheduler: The address of a Dask scheduler, to run there in place of threads.
        progress: Hears of (done, total) in runs, also while waiting. It may raise to stop.
        on_result: Hears of each result, those read back from `path` included.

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
        if scheduler:
            arriving = on_dask(sweep.scenario, pending, stack.enter_context(connect(scheduler)))
        else:
            arriving = on_threads(sweep.scenario, pending, threads)
        if store:
            store.write(stored)
        for known in results:
            on_result(known)
        progress(len(results), sweep.runs)
        for result in stack.enter_context(closing(arriving)):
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


def _range_of(key: str, values: Any) -> str:
    """One item of `run_sweep`'s `vary`, as it is written after --vary."""
    try:
        given = list(values)
        if isinstance(values, str | bytes) or (isinstance(values, tuple) and len(given) != 3):
            raise TypeError
    except TypeError:
        raise InputError(
            f"is given as {brief(values)}",
            key=key,
            value=values,
            mend="give a tuple (from, to, count), like (0, 0.2, 11), or a list of values.",
        ) from None
    ambiguous = isinstance(values, list) and len(given) == 3 and isinstance(given[2], Integral)
    if ambiguous:
        start, stop, count = given
        warn(
            f"{key}: the list [{start}, {stop}, {count}] is read as from, to and count. Write the "
            f"tuple ({start}, {stop}, {count}) for that range, or "
            f"np.array([{start}, {stop}, {count}]) for those three values."
        )
    if ambiguous or isinstance(values, tuple):
        return f"{key}={':'.join(map(str, given))}"
    number(len(given), f"the number of values of {key}", 1, MAX_VALUES)
    numbers = (
        number(value, f"a value of {key}", -1e12, 2**63 - 1, isinstance(value, Integral))
        for value in given
    )
    return f"{key}={','.join(map(repr, numbers))}"


def run_sweep(
    scenario: Scenario | PathLike,
    vary: Mapping[str, Iterable[float]] | None = None,
    *,
    repeats: int | None = None,
    measures: Iterable[str] = (),
    output: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | bool | None = None,
) -> Any:
    """Run a scenario over a grid of values of one or two keys.

    A run that fails does not stop the others: its row has the reason in `error`.

    Args:
        scenario: What to run, or what `load` takes. Each run lasts for its duration.
        vary: Maps one or two dotted keys to a tuple (from, to, count) of evenly spaced values,
            both ends included, or to a list or an array of values. By default, the scenario's
            own sweep is run.
        repeats: The number of runs at each point, each with a seed of its own; by default, as
            in the scenario's sweep, or else 1.
        measures: Measures on demand to take too, such as ["cluster_count", "dalton"].
        output: A .csv file that rows go to as they finish. The same call resumes a stopped sweep
            from it, also with more repeats. The scenario goes beside it, as NAME.sweep.toml.
        workers: The number of runs at a time, from 1 to 1024; by default, one for each core.
        scheduler: The address of a Dask scheduler, to run on its cluster with the same results.
            It needs the optional extra "dask".
        progress: A function of (done, total) in runs, or True for a tqdm bar. If the function
            raises, the sweep stops.

    Returns:
        A pandas DataFrame with a row a run. The varied keys and `repeat` say which it is, and its
        `seed`, set as `run.seed`, gives it again. Each measure, such as `q_vv` and `d_hat`, and
        each party's `share:NAME` is averaged over the last fifth of the run. `stationary` says
        whether D̂ had settled there, and `sweep` is a fingerprint of the sweep.

    Raises:
        InputError: If nothing is varied, or a key or a value is not allowed; if `output` cannot
            be written, holds a different sweep or is in use; or if the scheduler is out of reach.

    Warns:
        InputWarning: If some runs have unstable steps; if a list of three ends in an int, and so
            is read as (from, to, count); or if some runs do not use the varied `run.seed`.

    Example:
        >>> scenario = hk.load("party-base").replace({"voters.count": 50, "run.duration": 1})
        >>> table = hk.run_sweep(scenario, {"model.sigma_v": (0, 0.2, 3)}, repeats=2)
        >>> len(table), table["model.sigma_v"].unique().tolist()
        (6, [0.0, 0.1, 0.2])
    """
    import pandas

    ranges = [_range_of(*item) for item in (vary or {}).items()]
    names = [measures] if isinstance(measures, str) else list(measures)
    sweep = planned(as_scenario(scenario), ranges, repeats, names)
    for name in names:
        check_measure(sweep, name)
    with reporting(progress, "runs") as report:
        results = run(sweep, output, workers, scheduler, report)
    columns, rows = columns_of(sweep), (row_of(sweep, result) for result in results)
    return pandas.DataFrame(
        ([row.get(c, math.nan) for c in columns] for row in rows), columns=columns
    )
