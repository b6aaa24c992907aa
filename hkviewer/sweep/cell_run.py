"""One run of a sweep, averaged over its last fifth."""

import math
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from hkviewer.analysis.measures import take_measures
from hkviewer.analysis.measures.base import Moment
from hkviewer.engine.engine import Engine
from hkviewer.engine.step_size import find_instability
from hkviewer.errors import Cancelled, InputError
from hkviewer.log import traceback_of
from hkviewer.scenario.scenario import Scenario
from hkviewer.sweep.plan import Cell

Own = Callable[[Engine], dict[str, float]]
SAMPLES = 200
"""At most, evenly spaced."""
_QUIETING = threading.Lock()
"""Warning filters are global, so only one thread at a time may swap them."""


@dataclass(frozen=True, slots=True)
class Result:
    """The outcome of one run of a sweep.

    Attributes:
        cell: Which run it is.
        values: By column, the mean of each measure and vote share over the last fifth of the run. A
            mean that is not finite is left out, and a failed run has none.
        stationary: Whether D̂ had settled in that time, by `is_stationary`.
        error: Why the run failed, in one line. It is empty for a success.
        warning: Why the time step is too long for this run, if it is.
    """

    cell: Cell
    values: dict[str, float] = field(default_factory=dict)
    stationary: bool = False
    error: str = ""
    details: str = ""
    """The traceback of a failure."""
    warning: str = ""
    course: Any = None
    """For a run of an ensemble or a band, its whole course."""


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
    scaled = (series - series.mean()) / series.std()
    with _QUIETING, warnings.catch_warnings(action="ignore"):
        return bool(adfuller(scaled, maxlag=1, regression="c", autolag=None)[1] < 0.05)


def _average(scenario: Scenario, cell: Cell, stop: np.ndarray | None, own: Own | None) -> Result:
    engine, last = Engine(scenario, threads=1, stop=stop), scenario.steps
    names, rows = [party.name for party in scenario.all_parties], []
    steps = range(last, last - last // 5 - 1, -max(1, math.ceil(last // 5 / SAMPLES)))[::-1]
    # A caller's measures read the engine, which must then not run ahead.
    for state in chain.from_iterable(map(engine.states_at, zip(steps) if own else [steps])):
        moment = Moment(state, scenario.election)
        present = (party.name for party in moment.state.setup.parties)
        shares = dict(zip(present, moment.tally.shares, strict=True))
        rows.append(
            take_measures(moment, scenario.view.curves)
            | {f"share:{n}": shares.get(n, 0.0) for n in names}
        )
        rows[-1] |= own(engine) if own else {}
    table, columns = np.array([list(row.values()) for row in rows]), list(rows[0])
    means = dict(zip(columns, table.mean(axis=0).tolist(), strict=True))
    return Result(
        cell,
        {name: mean for name, mean in means.items() if math.isfinite(mean)},
        is_stationary(table[:, columns.index("d_hat")]),
        warning=str(find_instability(scenario) or ""),
    )


def failure(cell: Cell, error: BaseException) -> Result:
    """Return the result of a `cell` that raised `error`. An InputError gets no traceback."""
    if isinstance(error, InputError):
        return Result(cell, error=" ".join(str(error).split()), details=str(error))
    return Result(cell, error=" ".join(repr(error).split()), details=traceback_of(error))


def measure(
    base: Scenario, cell: Cell, stop: np.ndarray | None = None, own: Own | None = None
) -> Result:
    """Make the run `cell` of the scenario `base`, and return its result, also if it fails.

    `stop` is an array of one uint8. If another thread sets it to 1, Cancelled is raised.
    `own` takes a caller's measures.
    """
    try:
        return _average(cell.scenario(base), cell, stop, own)
    except Cancelled:
        raise
    except Exception as error:
        return failure(cell, error)
