"""`run_sweep`, which runs a scenario over a grid of values, and gives a pandas DataFrame."""

import math
from collections.abc import Iterable, Mapping
from functools import partial
from numbers import Integral
from typing import Any

from hkviewer.engine.engine import Engine
from hkviewer.errors import InputError, brief, warn
from hkviewer.files.loading import as_scenario
from hkviewer.progress import Progress, reporting
from hkviewer.scenario.io.reader import LARGEST_SEED, LEAST_VARIED, MAX_VALUES
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario
from hkviewer.scripting.own_measures import (
    OwnMeasures,
    bad_name_error,
    checked_measures,
    take_own_measures,
)
from hkviewer.scripting.simulation import simulation_on
from hkviewer.storage import PathLike
from hkviewer.strategies.registry import user_strategies
from hkviewer.sweep.cell_run import Result, run_cell
from hkviewer.sweep.plan import Sweep
from hkviewer.sweep.runner import plan_sweep, run
from hkviewer.sweep.store import columns_of, row_of
from hkviewer.sweep.summary import check_measure


def run_sweep(
    scenario: Scenario | PathLike,
    vary: Mapping[str, Iterable[float]] | None = None,
    *,
    repeats: int | None = None,
    measures: Iterable[str] | OwnMeasures = (),
    output: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | bool | None = None,
) -> Any:
    """Run a scenario over a grid of values of some keys, or just many times.

    A run that fails does not stop the others: its row has the reason in `error`.

    Args:
        scenario: A `Scenario`, or a preset's name or a path that `load` takes. Each run lasts for
            its duration.
        vary: Maps dotted keys to a tuple (from, to, count) of evenly spaced values,
            both ends included, or to a list or an array of values. By default, the scenario's
            own sweep is run.
        repeats: The number of runs at each point, each with a seed of its own; by default, as
            in the scenario's sweep, or else 1.
        measures: The names of on-demand measures to take too, such as ["cluster_count", "dalton"];
            or your own measures, as for `record`. Stored rows are not run again to add them.
        output: A .csv file that rows go to as they finish. The same call resumes a stopped sweep
            from it, also with more repeats. The scenario goes beside it, as NAME.sweep.toml.
        workers: The number of runs at a time, from 1 to 1024; by default, one for each core.
        scheduler: The address of a Dask scheduler, to run on its cluster with the same results.
            It needs the optional extra "dask".
        progress: A function of (done, total) in runs, or True for a tqdm bar. If the function
            raises, the sweep stops.

    Returns:
        A pandas DataFrame with a row for each run. The varied keys and `repeat` say which run it
        is. Set its `seed` as `run.seed` to repeat it. Each measure, such as `q_vv` and `d_hat`, and
        each party's `share:NAME` is averaged over the last fifth of the run. `stationary` says
        whether `d_hat` had settled there, and `sweep` is a fingerprint of the sweep.

    Raises:
        InputError: If nothing is varied or repeated, or a key or a value is not allowed; if
            `output` cannot be written, holds a different sweep or is in use; or if the scheduler is
            out of reach.

    Warns:
        InputWarning: If some runs have unstable steps; if a list of three ends in an int, and so
            is read as (from, to, count); or if some runs do not use the varied `run.seed`.
            Also if stored rows are reused, and a function of your own may have changed since.

    Example:
        >>> scenario = hk.load("party-base").replace({"voters.count": 50, "run.duration": 1})
        >>> table = hk.run_sweep(scenario, {"model.sigma_v": (0, 0.2, 3)}, repeats=2)
        >>> len(table), table["model.sigma_v"].unique().tolist()
        (6, [0.0, 0.1, 0.2])
    """
    import pandas  # First, so that a broken one fails before the runs, and not on their threads.

    ranges = []
    if vary:
        ranges = [_range_text(key, values) for key, values in vary.items()]
    measure_names = [measures] if isinstance(measures, str) else list(measures)
    sweep = plan_sweep(as_scenario(scenario), ranges, repeats, measure_names)

    own_measures = checked_measures(measures) if isinstance(measures, Mapping) else {}
    _add_to_sweep(sweep, own_measures)
    for name in measure_names:
        check_measure(sweep, name)
    take_own = partial(_measure_engine, own_measures) if own_measures else None

    with reporting(progress, "runs") as report:
        counter = _ReuseCounter(report)
        results = run(
            sweep,
            path=output,
            workers=workers,
            scheduler=scheduler,
            progress=counter.report,
            work=partial(run_cell, own=take_own),
        )

    if counter.reused and (own_measures or user_strategies(sweep.scenario.strategies)):
        warn(
            f"{output}: {counter.reused:,} run(s) were read from it, and not run again. If you "
            "have changed a measure or a strategy of your own since, write to a new file."
        )
    return pandas.DataFrame(_rows(sweep, results), columns=columns_of(sweep))


class _ReuseCounter:
    """Passes a sweep's progress on. Its first report counts the runs that were read from a file."""

    def __init__(self, progress: Progress) -> None:
        self.reused: int | None = None
        self._progress = progress

    def report(self, done: int, total: int) -> None:
        if self.reused is None:
            self.reused = done
        self._progress(done, total)


def _range_text(key: str, values: Any) -> str:
    """Return one item of `vary` as it is written after --vary: KEY=FROM:TO:COUNT or KEY=A,B,C."""
    try:
        items = list(values)
    except TypeError:
        raise _bad_range_error(key, values) from None
    if isinstance(values, str | bytes):
        raise _bad_range_error(key, values)

    if isinstance(values, tuple):
        if len(items) != 3:
            raise _bad_range_error(key, values)
        start, stop, count = items
        return f"{key}={start!s}:{stop!s}:{count!s}"

    if isinstance(values, list) and len(items) == 3 and isinstance(items[2], Integral):
        start, stop, count = items
        warn(
            f"{key}: the list [{start}, {stop}, {count}] is read as from, to and count. Write the "
            f"tuple ({start}, {stop}, {count}) for that range, or "
            f"np.array([{start}, {stop}, {count}]) for those three values."
        )
        return _range_text(key, (start, stop, count))

    return f"{key}={_listed_values_text(key, items)}"


def _listed_values_text(key: str, values: list[Any]) -> str:
    number(len(values), f"the number of values of {key}", low=1, high=MAX_VALUES)
    texts = []
    for value in values:
        # Integers stay integers, since a float cannot hold every large seed.
        is_integer = isinstance(value, Integral)
        checked = number(
            value, f"a value of {key}", low=LEAST_VARIED, high=LARGEST_SEED, whole=is_integer
        )
        texts.append(repr(checked))
    return ",".join(texts)


def _bad_range_error(key: str, values: object) -> InputError:
    return InputError(
        f"is given as {brief(values)}",
        key=key,
        value=values,
        mend="give a tuple (from, to, count), like (0, 0.2, 11), or a list of values.",
    )


def _add_to_sweep(sweep: Sweep, own_measures: OwnMeasures) -> None:
    """Give `sweep` a column for each of the script's own measures, or refuse a measure's name."""
    for name in own_measures:
        if not name.isidentifier() or name in columns_of(sweep):
            raise bad_name_error(
                name, mend="name it with letters, digits and underscores, unlike the other columns."
            )
        sweep.measures[name] = name


def _measure_engine(own_measures: OwnMeasures, engine: Engine) -> dict[str, float]:
    return take_own_measures(own_measures, simulation_on(engine))


def _rows(sweep: Sweep, results: list[Result]) -> list[list[Any]]:
    columns = columns_of(sweep)
    rows = []
    for result in results:
        cells = row_of(sweep, result)
        rows.append([cells.get(column, math.nan) for column in columns])
    return rows
