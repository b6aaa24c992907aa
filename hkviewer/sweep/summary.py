"""A sweep's results as arrays to draw."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hkviewer.errors import InputError, suggest
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.plan import Sweep
from hkviewer.theory.stability import stability

NOISE = "model.sigma_v"


class Summary(NamedTuple):
    """One measure over a sweep's grid. Each array has the sweep's shape.

    `mean` is over the repeats, with NaN where no run has finished. `failed` is true where any
    repeat has failed.
    """

    mean: np.ndarray
    margin: np.ndarray
    """Half the 95% confidence interval of the mean, by Student's t; it needs two repeats."""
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
    values, failed = (
        np.full((*sweep.shape, sweep.plan.repeats), np.nan),
        np.zeros(sweep.shape, bool),
    )
    for result in results:
        failed[result.cell.index] |= bool(result.error)
        values[result.cell.index][result.cell.repeat] = result.values.get(measure, np.nan)
    count = np.isfinite(values).sum(axis=-1)
    with np.errstate(all="ignore"):
        mean = np.nansum(values, axis=-1) / count
        variance = np.nansum((values - mean[..., None]) ** 2, axis=-1) / (count - 1)
        margin = stdtrit(count - 1, 0.975) * np.sqrt(variance / count)
    return Summary(mean, margin, failed)


def filled_in(mean: np.ndarray) -> np.ndarray:
    """Return a copy of the grid `mean`, with each NaN taken from the coarser cell that it lies in.

    Runs go from coarse to fine, so this stands in for the cells still to come.
    """
    filled, spacing = mean.copy(), 2
    while spacing < 2 * max(mean.shape):
        coarse = mean[np.ix_(*(np.arange(n) // spacing * spacing for n in mean.shape))]
        filled, spacing = np.where(np.isnan(filled), coarse, filled), 2 * spacing
    return filled


def critical_curve(sweep: Sweep) -> np.ndarray:
    """Return the critical noise across `sweep`, as rows of (other key's value, σ_c, published σ_c).

    There are none unless the noise is varied. If it alone is, there is one row, which starts with
    0. A long axis is thinned, and values that give no valid scenario are left out.
    """
    others, rows = [axis for axis, key in enumerate(sweep.keys) if key != NOISE], []
    if len(others) == len(sweep.keys):
        return np.empty((0, 3))
    values = sweep.axes[others[0]] if others else [0.0]
    for value in {*values[:: max(1, len(values) // 60)], values[-1]}:
        try:
            scenario = sweep.scenario.replace({sweep.keys[axis]: value for axis in others})
        except InputError:
            continue
        found = stability(scenario.space, scenario.setup, scenario.run.dt)
        rows.append((value, found.sigma_c, found.sigma_c_published))
    return np.array(sorted(rows)).reshape(-1, 3)
