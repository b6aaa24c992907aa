"""One run of a sweep, averaged over its last fifth."""

import math
import threading
import warnings
from dataclasses import dataclass, field

import numpy as np

from hkviewer.analysis.diagnostics import diagnose
from hkviewer.analysis.elections import tally_of
from hkviewer.engine.engine import Engine
from hkviewer.engine.step_size import find_instability
from hkviewer.errors import Cancelled, InputError
from hkviewer.log import traceback_of
from hkviewer.scenario.scenario import Scenario
from hkviewer.sweep.plan import MEASURES, Cell

SAMPLES = 200
"""At most, evenly spaced."""
_QUIETING = threading.Lock()
"""Warning filters are global, so only one thread at a time may swap them."""


@dataclass(frozen=True, slots=True)
class Result:
    cell: Cell
    values: dict[str, float] = field(default_factory=dict)
    stationary: bool = False
    error: str = ""
    details: str = ""
    """The traceback of a failure."""
    warning: str = ""


def is_stationary(series: np.ndarray) -> bool:
    """The augmented Dickey–Fuller test with a constant and one lag, at p < 0.05."""
    from statsmodels.tsa.stattools import adfuller

    if len(series) < 8:
        return False
    if np.ptp(series) < 1e-12:
        return True
    scaled = (series - series.mean()) / series.std()
    with _QUIETING, warnings.catch_warnings(action="ignore"):
        return bool(adfuller(scaled, maxlag=1, regression="c", autolag=None)[1] < 0.05)


def _average(scenario: Scenario, cell: Cell, stop: np.ndarray | None) -> Result:
    engine, last = Engine(scenario, threads=1, stop=stop), scenario.steps
    names, rows = [party.name for party in scenario.all_parties], []
    for step in reversed(
        range(last, last - last // 5 - 1, -max(1, math.ceil(last // 5 / SAMPLES)))
    ):
        engine.advance(step - engine.step)
        state = engine.state()
        found, tally = diagnose(state), tally_of(state, scenario.election)
        shares = dict(zip((p.name for p in state.setup.parties), tally.shares, strict=True))
        counted = [tally.turnout, tally.effective_parties]
        diagnostics = [found.d_hat, found.q_vv, found.base, found.swing, found.disaffected]
        rows.append([*diagnostics, *counted, *(shares.get(name, 0.0) for name in names)])
    table, columns = np.array(rows), [*MEASURES, *(f"share:{name}" for name in names)]
    means = dict(zip(columns, table.mean(axis=0).tolist(), strict=True))
    return Result(
        cell, means, is_stationary(table[:, 0]), warning=str(find_instability(scenario) or "")
    )


def failure(cell: Cell, error: BaseException) -> Result:
    if isinstance(error, InputError):
        return Result(cell, error=" ".join(str(error).split()), details=str(error))
    return Result(cell, error=" ".join(repr(error).split()), details=traceback_of(error))


def measure(base: Scenario, cell: Cell, stop: np.ndarray | None = None) -> Result:
    try:
        return _average(cell.scenario(base), cell, stop)
    except Cancelled:
        raise
    except Exception as error:
        return failure(cell, error)
