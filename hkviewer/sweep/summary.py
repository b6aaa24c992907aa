"""A sweep's results as arrays to draw."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hkviewer.errors import InputError, suggest
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.plan import Sweep
from hkviewer.theory.stability import stability

NOISE = "model.sigma_v"
_CURVE_POINTS = 60
"""A long axis is thinned for the critical curve, but keeps at least this many values."""


class Summary(NamedTuple):
    """One measure over a sweep's grid. Each array has the sweep's shape.

    Attributes:
        mean: The mean over the repeats; NaN where no run has finished.
        margin: Half the 95% confidence interval of the mean, by Student's t. It needs two repeats.
        failed: Whether any repeat has failed.
    """

    mean: np.ndarray
    margin: np.ndarray
    failed: np.ndarray


def check_measure(sweep: Sweep, measure: str) -> None:
    """Raise InputError, with a suggestion, unless `measure` is one of the measures of `sweep`."""
    if measure not in sweep.measures:
        raise InputError(f"there is no measure '{measure}'.", mend=suggest(measure, sweep.measures))


def summarise(sweep: Sweep, results: Iterable[Result], measure: str) -> Summary:
    """Return the column `measure` of `results`, averaged over repeats, on the grid of `sweep`.

    Raises:
        InputError: There is no such measure.
    """
    from scipy.special import stdtrit

    check_measure(sweep, measure)
    values = np.full((*sweep.shape, sweep.plan.repeats), np.nan)
    failed = np.zeros(sweep.shape, bool)
    for result in results:
        cell = result.cell
        values[cell.index][cell.repeat] = result.values.get(measure, np.nan)
        if result.error:
            failed[cell.index] = True

    count = np.isfinite(values).sum(axis=-1)
    with np.errstate(all="ignore"):  # Cells with too few results come out as NaN.
        mean = np.nansum(values, axis=-1) / count
        variance = np.nansum((values - mean[..., None]) ** 2, axis=-1) / (count - 1)
        t_quantile = stdtrit(count - 1, 0.975)  # That leaves 2.5% in each tail.
        margin = t_quantile * np.sqrt(variance / count)
    return Summary(mean, margin, failed)


def filled_in(mean: np.ndarray) -> np.ndarray:
    """Return a copy of the grid `mean`, with each NaN taken from the coarser cell that it lies in.

    Runs go from coarse to fine, so this stands in for the cells still to come.
    """
    filled = mean.copy()
    spacing = 2
    while spacing < 2 * max(mean.shape):
        # For each cell, the value at its indices rounded down to multiples of the spacing.
        rounded_indices = [np.arange(length) // spacing * spacing for length in mean.shape]
        coarse = mean[np.ix_(*rounded_indices)]
        filled = np.where(np.isnan(filled), coarse, filled)
        spacing *= 2
    return filled


def _thinned(values: list[float]) -> set[float]:
    stride = max(1, len(values) // _CURVE_POINTS)
    return {*values[::stride], values[-1]}


def critical_curve(sweep: Sweep) -> np.ndarray:
    """Return the critical noise across a sweep of one or two keys, of which one is the noise.

    The critical noise σ_c is the least at which no ripple on evenly spread voters grows.

    Each row is (the other key's value, σ_c, published σ_c). If only the noise is varied, there is
    one row, which starts with 0. If it is not varied, there are none. A long axis is thinned, and
    values that give no valid scenario are left out.
    """
    if NOISE not in sweep.keys:
        return np.empty((0, 3))
    other_keys = [key for key in sweep.keys if key != NOISE]
    values = [0.0]
    if other_keys:
        values = sweep.axes[sweep.keys.index(other_keys[0])]

    rows = []
    for value in sorted(_thinned(values)):
        try:
            scenario = sweep.scenario.replace(dict.fromkeys(other_keys, value))
        except InputError:
            continue
        theory = stability(scenario.space, scenario.setup, scenario.run.dt)
        rows.append((value, theory.sigma_c, theory.sigma_c_published))
    return np.array(rows).reshape(-1, 3)
