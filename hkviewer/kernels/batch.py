"""The sums behind the diagnostics, for many moments of a run in 1D at once."""

from typing import Any

from hkviewer.kernels.counting import census
from hkviewer.kernels.geometry import Box
from hkviewer.kernels.jit import kernel
from hkviewer.kernels.search.line import Line, prepare, sum_pairs


@kernel
def count_each(
    line: Line, crowds: Any, places: Any, box: Box, reach: Any, radii: Any, results: Any
) -> None:
    """Take the `census` and the `sum_pairs` of each of n moments. Return nothing.

    Args:
        line: A workspace for N voters, which is overwritten.
        crowds: float64 (n, 1, padded N), padded with NaN.
        places: float64 (n, 1, P), the parties' positions.
        box: The space, from `box_of`.
        reach: float64 (P,), as for `census`.
        radii: From `radii_for_pairs`.
        results: A tuple of the arrays to fill: `allegiance`, `nearest` and `tally` of `census`,
            each with a leading axis of n, and float64 (n, 4) for what the two kernels return.
    """
    allegiance, nearest, tally, sums = results
    for i in range(len(crowds)):
        sums[i, 0], sums[i, 1] = census(
            crowds[i], places[i], box, reach, allegiance[i], nearest[i], tally[i]
        )
        prepare(line, crowds[i], box, radii)
        sums[i, 2], sums[i, 3] = sum_pairs(line, box, radii[0, 0])
