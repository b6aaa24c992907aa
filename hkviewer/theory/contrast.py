"""The contrast of a run's own voters, in 1D or 2D.

It is the share of them who would have to move to level their density ρ: ½ ∫ |ρ − uniform|.
"""

import math
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels.peaks import count_cells

_VOTERS_PER_CELL_IN_1D = 40
_VOTERS_PER_CELL_IN_2D = 12


class Contrast(NamedTuple):
    """The contrast of a crowd, and the contrast that as many uniform voters have by chance."""

    measured: float
    by_chance: float


def measured_contrast(state: State) -> Contrast:
    """Count the voters in a grid of cells, and compare the counts with their mean."""
    if state.space.dimensions == 1:
        rows = 1
        columns = int(np.clip(state.count / _VOTERS_PER_CELL_IN_1D, a_min=8, a_max=128))
    else:
        rows = int(np.clip(math.sqrt(state.count / _VOTERS_PER_CELL_IN_2D), a_min=4, a_max=64))
        columns = rows
    counts, _ = count_cells(state.crowd, state.count, state.box, rows, columns)

    measured = float(np.abs(counts / counts.mean() - 1).mean() / 2)
    # By chance, count / mean is about normal, with the variance cells / voters. Half the mean
    # deviation of a normal is √(variance / 2π).
    by_chance = math.sqrt(counts.size / state.count / (2 * math.pi))
    return Contrast(measured, by_chance)
