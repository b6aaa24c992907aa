"""The sums behind the diagnostics, for many moments of a run in 1D at once."""

import numpy as np

from hkviewer.kernels.counting import census
from hkviewer.kernels.geometry import Box
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.search.line import Line, prepare, sum_pairs


@kernel
def count_each(
    line: Line,
    crowds: np.ndarray,
    places: np.ndarray,
    box: Box,
    reach: np.ndarray,
    radii: np.ndarray,
    allegiance: np.ndarray,
    nearest: np.ndarray,
    tally: np.ndarray,
    sums: np.ndarray,
) -> None:
    """Take the `census` and the `sum_pairs` of each of n moments, into the last four arguments.

    The first counts the N voters by which of the P parties reach them. The second counts the close
    pairs of voters. Both also sum distances.

    Args:
        line: A workspace for N voters, which is overwritten.
        crowds: float64 (n, 1, padded N), the voters, padded with NaN to a multiple of 16.
        places: float64 (n, 1, P), the parties' positions.
        box: The space, from `box_of`.
        reach: float64 (P,), as for `census`.
        radii: From `radii_for_pairs`. Its first entry is the distance below which a pair is close.
        allegiance: int8 (n, padded N), with each row filled by `census`.
        nearest: int8 (n, padded N), likewise.
        tally: int64 (n, 2 + 3 P), likewise.
        sums: float64 (n, 4). Each row receives the two results of `census`, then the two of
            `sum_pairs`.
    """
    for i in range(len(crowds)):
        sums[i, 0], sums[i, 1] = census(
            crowds[i], places[i], box, reach, allegiance[i], nearest[i], tally[i]
        )
        prepare(line, crowds[i], box, radii)
        sums[i, 2], sums[i, 3] = sum_pairs(line, box, radii[0, 0])
