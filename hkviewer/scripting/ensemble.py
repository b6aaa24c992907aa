"""Many seeds of one scenario as an xarray Dataset."""

from functools import partial
from typing import Any

import numpy as np

from hkviewer.engine.engine import Engine
from hkviewer.engine.polls import warn_of_idle_strategies
from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.errors import InputError
from hkviewer.files.loading import as_scenario
from hkviewer.files.sampling import frame_steps
from hkviewer.progress import Progress, reporting
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario
from hkviewer.scripting.datasets import (
    OwnMeasures,
    check_memory,
    checked_measures,
    course_of,
    dataset_of,
)
from hkviewer.storage import PathLike
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.executors import running, worker_count
from hkviewer.sweep.plan import MOST_RUNS, Cell, seed_after, with_seed


def _run(
    steps: np.ndarray, own: OwnMeasures, base: Scenario, cell: Cell, stop: np.ndarray
) -> Result:
    engine = Engine(with_seed(base, cell.seed), threads=1, stop=stop)
    return Result(cell, course=course_of(engine, steps, own))


def ensemble(
    scenario: Scenario | PathLike,
    runs: int = 50,
    every: float = 1.0,
    measures: OwnMeasures | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | bool | None = None,
) -> Any:
    """Run a scenario with many seeds, and return their courses as an xarray Dataset.

    The seeds count up from the scenario's own, so run 0 is the scenario as it stands. The result
    depends on neither `workers` nor `scheduler`.

    Args:
        scenario: What to run, or what `load` takes.
        runs: The number of seeds.
        every: The simulated time between moments, rounded to whole steps.
        measures: Your own, as for `record`. They are called from several threads.
        workers: The number of runs at a time, from 1 to 1024; by default, one for each core.
        scheduler: The address of a Dask scheduler, to run on its cluster. It needs the optional
            extra "dask".
        progress: A function of (done, total) in runs, or True for a tqdm bar. If the function
            raises, the runs stop.

    Returns:
        What `record` returns, but without the voters, and with a leading dimension `run`. Its
        coordinate `seed`, set as `run.seed`, gives that run again.

    Raises:
        InputError: If an argument is not allowed, the result would not fit in memory, the
            scheduler is out of reach, or a run fails.

    Example:
        >>> scenario = hk.load("party-base").replace({"voters.count": 50, "run.duration": 4})
        >>> many = hk.ensemble(scenario, runs=3, every=2)
        >>> many.q_vv.shape, many.seed.values.tolist()
        ((3, 3), [1, 2, 3])
    """
    scenario, own, threads = (
        as_scenario(scenario),
        checked_measures(measures),
        worker_count(workers),
    )
    runs, steps = (
        int(number(runs, "the number of runs", 1, MOST_RUNS, True)),
        frame_steps(scenario, every),
    )
    check_memory(scenario, runs * len(steps), False, len(own))
    warn_if_unstable(scenario)
    warn_of_idle_strategies(scenario)
    seeds = [seed_after(scenario, run) for run in range(runs)]
    cells = (Cell((run,), (), 0, seed) for run, seed in enumerate(seeds))
    work, arrays, done = partial(_run, steps, own), dict[str, np.ndarray](), 0
    with (
        reporting(progress, "runs") as report,
        running(scenario, cells, threads, scheduler, work) as results,
    ):
        for result in results:
            if result and not result.course:
                raise InputError(
                    f"the run with the seed {result.cell.seed} failed: {result.details}"
                )
            if result and result.course:
                arrays = arrays or {k: np.empty((runs, *a.shape)) for k, a in result.course.items()}
                for name, array in result.course.items():
                    arrays[name][result.cell.index] = array
                done += 1
            report(done, runs)
    return dataset_of(scenario, steps, arrays, seeds)
