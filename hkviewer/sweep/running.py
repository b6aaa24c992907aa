"""Running a sweep, or what is left of it."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from typing import Any

from hkviewer.errors import InputError
from hkviewer.kernels.jit import cores
from hkviewer.progress import Progress, unwatched
from hkviewer.scenario.core import Scenario
from hkviewer.scenario.parameters import number
from hkviewer.storage import PathLike
from hkviewer.sweep.executors import connect, on_dask, on_threads
from hkviewer.sweep.ledger import Ledger, columns_of, in_order, row_of
from hkviewer.sweep.measure import Result
from hkviewer.sweep.plan import Sweep


def planned(scenario: Scenario, ranges: list[str], repeats: int | None) -> Sweep:
    """The scenario's own sweep, with KEY=FROM:TO:COUNT ranges or the repeats replaced."""
    changes: dict[str, Any] = {"sweep.vary": ranges} if ranges else {}
    if repeats is not None and (ranges or scenario.sweep):
        changes["sweep.repeats"] = repeats
    return Sweep(scenario.replace(changes))


def run(
    sweep: Sweep,
    path: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = unwatched,
    on_result: Callable[[Result], object] = lambda result: None,
) -> list[Result]:
    """All results, in order. `on_result` hears of each, those read back from `path` included."""
    threads = (
        cores() if workers is None else int(number(workers, "the number of workers", 1, 1024, True))
    )
    ledger = Ledger(sweep, path) if path else None
    results = ledger.read() if ledger else []
    done = {result.cell for result in results}
    pending = [cell for cell in sweep.cells if cell not in done]
    with ExitStack() as stack:
        if scheduler:
            arriving = on_dask(sweep.scenario, pending, stack.enter_context(connect(scheduler)))
        else:
            arriving = on_threads(sweep.scenario, pending, threads)
        if ledger:
            ledger.write(results)
        for known in results:
            on_result(known)
        progress(len(results), len(sweep.cells))
        for result in stack.enter_context(closing(arriving)):
            if result:
                if ledger:
                    ledger.add(result)
                results.append(result)
                on_result(result)
            progress(len(results), len(sweep.cells))
    if ledger:
        ledger.write(results)
    return in_order(results)


def run_sweep(
    scenario: Scenario,
    vary: Mapping[str, tuple[float, float, int]] | None = None,
    *,
    repeats: int | None = None,
    output: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Any:
    """A pandas DataFrame with a row a run. `vary` maps one or two keys to (from, to, count).

    With `output`, rows go to that CSV file as they finish, and a stopped sweep resumes from it.
    """
    import pandas

    try:
        ranges = [
            f"{key}={start}:{stop}:{count}" for key, (start, stop, count) in (vary or {}).items()
        ]
    except (TypeError, ValueError):
        raise InputError(
            'vary maps keys to (from, to, count), like {"model.r_vv": (0, 0.2, 11)}.'
        ) from None
    sweep = planned(scenario, ranges, repeats)
    results = run(sweep, output, workers, scheduler, progress or unwatched)
    return pandas.DataFrame(
        [row_of(sweep, result) for result in results], columns=columns_of(sweep)
    )
