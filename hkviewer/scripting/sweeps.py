"""A sweep as a pandas DataFrame."""

import math
from collections.abc import Iterable, Mapping
from functools import partial
from numbers import Integral
from typing import Any

from hkviewer.engine.engine import Engine
from hkviewer.errors import InputError, brief, warn
from hkviewer.files.loading import as_scenario
from hkviewer.progress import Progress, reporting
from hkviewer.scenario.io.reader import MAX_VALUES
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario
from hkviewer.scripting.datasets import OwnMeasures, checked_measures, take_own
from hkviewer.scripting.simulation import simulation_on
from hkviewer.storage import PathLike
from hkviewer.strategies.registry import own_strategies
from hkviewer.sweep.cell_run import measure
from hkviewer.sweep.runner import planned, run
from hkviewer.sweep.store import columns_of, row_of
from hkviewer.sweep.summary import check_measure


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


def _take(own: OwnMeasures, engine: Engine) -> dict[str, float]:
    return take_own(own, simulation_on(engine))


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
        scenario: What to run, or what `load` takes. Each run lasts for its duration.
        vary: Maps dotted keys to a tuple (from, to, count) of evenly spaced values,
            both ends included, or to a list or an array of values. By default, the scenario's
            own sweep is run.
        repeats: The number of runs at each point, each with a seed of its own; by default, as
            in the scenario's sweep, or else 1.
        measures: Measures on demand to take too, such as ["cluster_count", "dalton"]; or your
            own, as for `record`. Rows that are stored already are not run again for them.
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
    import pandas

    ranges = [_range_of(*item) for item in (vary or {}).items()]
    names = [measures] if isinstance(measures, str) else list(measures)
    sweep = planned(as_scenario(scenario), ranges, repeats, names)
    own = checked_measures(measures) if isinstance(measures, Mapping) else {}
    for name in own:
        if not name.isidentifier() or name in columns_of(sweep):
            mend = "name it with letters, digits and underscores, unlike the other columns."
            raise InputError(f"cannot use the name {name!r}", key="measures", mend=mend)
        sweep.measures[name] = name
    work = partial(measure, own=partial(_take, own) if own else None)
    for name in names:
        check_measure(sweep, name)
    reused: list[int] = []
    with reporting(progress, "runs") as report:

        def hear(done: int, total: int) -> None:
            reused[:] = reused or [done]
            report(done, total)

        results = run(sweep, output, workers, scheduler, hear, work=work)
    if reused[0] and (own or own_strategies(sweep.scenario.strategies)):
        warn(
            f"{output}: {reused[0]:,} run(s) were read from it, and not run again. If you have "
            "changed a measure or a strategy of your own since, write to a new file."
        )
    columns, rows = columns_of(sweep), (row_of(sweep, result) for result in results)
    return pandas.DataFrame(
        ([row.get(c, math.nan) for c in columns] for row in rows), columns=columns
    )
