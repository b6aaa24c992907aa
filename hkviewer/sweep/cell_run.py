"""Making one run of a sweep, and averaging its measures over the last fifth of its time."""

import math
import threading
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hkviewer.analysis.measures import take_measures
from hkviewer.analysis.measures.base import Moment
from hkviewer.analysis.state import State
from hkviewer.engine.engine import Engine
from hkviewer.engine.step_size import find_instability
from hkviewer.errors import Cancelled, InputError
from hkviewer.log import traceback_of
from hkviewer.scenario.scenario import Scenario
from hkviewer.sweep.plan import Cell, share_column

CustomMeasures = Callable[[Engine], dict[str, float]]
"""Takes a script's own measures at the engine's present step, and returns them by column."""

_MOST_INTERVALS = 200
"""The last fifth is sampled at the ends of up to this many equal stretches."""
_WARNINGS_LOCK = threading.Lock()
"""Warning filters are global, so only one thread at a time may swap them."""


@dataclass(frozen=True, slots=True)
class Result:
    """The outcome of one run of a sweep.

    Attributes:
        cell: Which run it is.
        values: By column, the mean of each measure and vote share over the last fifth of the run. A
            mean that is not finite is left out, and a failed run has none.
        stationary: Whether the consensus D̂ had settled in that time, by `is_stationary`.
        error: Why the run failed, in one line. It is empty for a success.
        details: The traceback of a failure, or the whole message of an InputError.
        warning: Why the time step is too long for this run, if it is.
        course: For a run of an ensemble or a band, its whole course.
    """

    cell: Cell
    values: dict[str, float] = field(default_factory=dict)
    stationary: bool = False
    error: str = ""
    details: str = ""
    warning: str = ""
    course: Any = None


def is_stationary(series: np.ndarray) -> bool:
    """Return whether `series`, a measure at even intervals, has settled.

    This is the augmented Dickey–Fuller test with a constant and one lag, at p < 0.05. Fewer than 8
    values never pass, and otherwise a constant series always does.
    """
    from statsmodels.tsa.stattools import adfuller

    if len(series) < 8:
        return False
    if np.ptp(series) < 1e-12:
        return True
    standardised = (series - series.mean()) / series.std()
    with _WARNINGS_LOCK, warnings.catch_warnings(action="ignore"):
        p_value = adfuller(standardised, maxlag=1, regression="c", autolag=None)[1]
    return bool(p_value < 0.05)


def _sampled_steps(last_step: int) -> range:
    """Return evenly spaced steps within the last fifth of a run, which end on its last step."""
    fifth = last_step // 5
    stride = max(1, math.ceil(fifth / _MOST_INTERVALS))
    intervals = fifth // stride
    return range(last_step - intervals * stride, last_step + 1, stride)


def _states_in_step(engine: Engine, steps: range) -> Iterator[State]:
    """Yield the state at each step. Unlike in `Engine.states_at`, the engine never runs ahead."""
    for step in steps:
        yield from engine.states_at([step])


def _built_in_measures(scenario: Scenario, state: State, all_names: list[str]) -> dict[str, float]:
    """Return the measures, and a vote share for each of `all_names`: 0 for an absent party."""
    moment = Moment(state, scenario.election)
    present_names = [party.name for party in state.setup.parties]
    shares = dict(zip(present_names, moment.tally.shares, strict=True))

    row = take_measures(moment, asked=scenario.view.curves)
    for name in all_names:
        row[share_column(name)] = shares.get(name, 0.0)
    return row


def _sample(
    scenario: Scenario, stop: np.ndarray | None, custom: CustomMeasures | None
) -> list[dict[str, float]]:
    """Run the scenario, and return a row of measures for each sampled step."""
    engine = Engine(scenario, threads=1, stop=stop)
    steps = _sampled_steps(scenario.steps)
    all_names = [party.name for party in scenario.all_parties]

    # Custom measures read the engine itself, so it must stand at each sampled step.
    states = _states_in_step(engine, steps) if custom else engine.states_at(steps)
    rows = []
    for state in states:
        row = _built_in_measures(scenario, state, all_names)
        if custom:
            row |= custom(engine)
        rows.append(row)
    return rows


def _averaged(scenario: Scenario, cell: Cell, rows: list[dict[str, float]]) -> Result:
    columns = list(rows[0])
    table = np.array([list(row.values()) for row in rows])
    means = dict(zip(columns, table.mean(axis=0).tolist(), strict=True))
    instability = find_instability(scenario)
    return Result(
        cell,
        values={name: mean for name, mean in means.items() if math.isfinite(mean)},
        stationary=is_stationary(table[:, columns.index("d_hat")]),
        warning=str(instability) if instability else "",
    )


def _on_one_line(text: str) -> str:
    return " ".join(text.split())


def failure(cell: Cell, error: BaseException) -> Result:
    """Return the result of a run that raised `error`. An InputError gets no traceback."""
    if isinstance(error, InputError):
        return Result(cell, error=_on_one_line(str(error)), details=str(error))
    return Result(cell, error=_on_one_line(repr(error)), details=traceback_of(error))


def run_cell(
    base: Scenario, cell: Cell, stop: np.ndarray | None = None, own: CustomMeasures | None = None
) -> Result:
    """Make the run `cell` of the scenario `base`, and return its result, also if it fails.

    `stop` is an array of one uint8. If another thread sets it to 1, Cancelled is raised. `own`
    takes a script's own measures, which are averaged with the built-in ones.
    """
    try:
        scenario = cell.scenario(base)
        rows = _sample(scenario, stop, custom=own)
        return _averaged(scenario, cell, rows)
    except Cancelled:
        raise
    except Exception as error:
        return failure(cell, error)
