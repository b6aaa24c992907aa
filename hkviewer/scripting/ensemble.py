"""`ensemble`, which runs one scenario with many seeds, and gives them as an xarray Dataset."""

from collections.abc import Iterable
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
from hkviewer.scripting.course import check_memory, course_of
from hkviewer.scripting.datasets import dataset_of
from hkviewer.scripting.own_measures import OwnMeasures, checked_measures
from hkviewer.storage import PathLike
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.executors import running, worker_count
from hkviewer.sweep.plan import MOST_RUNS, Cell, seed_after, with_seed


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
        scenario: A `Scenario`, or a preset's name or a path that `load` takes.
        runs: The number of seeds.
        every: The simulated time between moments, rounded to whole steps.
        measures: Your own measures, as for `record`. They are called from several threads.
        workers: The number of runs at a time, from 1 to 1024; by default, one for each core.
        scheduler: The address of a Dask scheduler, to run on its cluster. It needs the optional
            extra "dask".
        progress: A function of (done, total) in runs, or True for a tqdm bar. If the function
            raises, the runs stop.

    Returns:
        What `record` returns, but without the voters, and with a leading dimension `run`. Its
        coordinate `seed` holds each run's seed. Set that as `run.seed` to repeat the run.

    Raises:
        InputError: If an argument is not allowed, the result would not fit in memory, the
            scheduler is out of reach, or a run fails.

    Example:
        >>> scenario = hk.load("party-base").replace({"voters.count": 50, "run.duration": 4})
        >>> many = hk.ensemble(scenario, runs=3, every=2)
        >>> many.q_vv.shape, many.seed.values.tolist()
        ((3, 3), [1, 2, 3])
    """
    scenario = as_scenario(scenario)
    own_measures = checked_measures(measures)
    threads = worker_count(workers)
    runs = int(number(runs, "the number of runs", low=1, high=MOST_RUNS, whole=True))
    steps = frame_steps(scenario, every)
    check_memory(scenario, runs * len(steps), own_measures, keep_voters=False)
    warn_if_unstable(scenario)
    warn_of_idle_strategies(scenario)

    # An ensemble runs as a sweep does. A cell is one run of a sweep; here only their seeds differ.
    seeds = [seed_after(scenario, run) for run in range(runs)]
    cells = (Cell(index=(run,), changes=(), repeat=0, seed=seed) for run, seed in enumerate(seeds))
    work = partial(_run_cell, steps, own_measures)
    with (
        reporting(progress, "runs") as report,
        running(scenario, cells, workers=threads, scheduler=scheduler, work=work) as results,
    ):
        arrays = _stack_courses(results, runs, report)
    return dataset_of(scenario, steps, arrays, seeds)


def _run_cell(
    steps: np.ndarray, own_measures: OwnMeasures, base: Scenario, cell: Cell, stop: np.ndarray
) -> Result:
    """Make one run, on a worker. The last three arguments are those that `running` passes."""
    engine = Engine(with_seed(base, cell.seed), threads=1, stop=stop)
    return Result(cell, course=course_of(engine, steps, own_measures))


def _stack_courses(
    results: Iterable[Result | None], runs: int, progress: Progress
) -> dict[str, np.ndarray]:
    """Gather the runs' arrays as they finish, along a new first axis.

    None among the `results` means that no run has finished for a while.
    """
    stacks: dict[str, np.ndarray] = {}
    done = 0
    for result in results:
        if result is not None:
            if not result.course:
                seed = result.cell.seed
                raise InputError(f"the run with the seed {seed} failed: {result.details}")
            for name, array in result.course.items():
                if name not in stacks:
                    stacks[name] = np.empty((runs, *array.shape))
                stacks[name][result.cell.index] = array
            done += 1
        progress(done, runs)
    return stacks
