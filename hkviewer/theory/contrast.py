"""The contrast ½ ∫ |ρ − uniform| of a run's own voters."""

import math

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels.peaks import count_cells


def measured_contrast(state: State) -> tuple[float, float]:
    """Return (the contrast of the voters in `state`, what sampling alone would give), in 1D or 2D.

    They are counted in cells of some dozens of voters each.
    """
    flat = state.space.dimensions == 1
    side = (
        np.clip(state.count / 40, 8, 128) if flat else np.clip(math.sqrt(state.count / 12), 4, 64)
    )
    cells, _ = count_cells(state.crowd, state.count, state.box, 1 if flat else int(side), int(side))
    contrast = float(np.abs(cells / cells.mean() - 1).mean() / 2)
    return contrast, math.sqrt(cells.size / state.count / (2 * math.pi))
