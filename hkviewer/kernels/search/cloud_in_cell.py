"""Cloud-in-cell: spreading voters over the corners of their cell, and reading a field back there.

Grids have three axes; in 2D the last has length 1. Grids always wrap, so a space with walls
needs an empty margin. `crowd` holds the voters' positions, with a row for each of the d axes.
"""

from typing import Any

import numpy as np

from hkviewer.kernels.geometry import span
from hkviewer.kernels.jit import inline, kernel


@inline
def _between(x: float, scale: float, nodes: int) -> tuple[Any, Any, Any]:
    """Return the nodes below and above `x` along one axis, and the weight of the one above."""
    place = x * scale
    below = min(np.uint32(place), np.uint32(nodes - 1))
    above = np.uint32(below + 1 if below + 1 < nodes else 0)
    return below, above, np.float32(place - below)


@inline
def _corners(crowd: np.ndarray, i: int, scale: np.ndarray, shape: tuple[int, ...]) -> Any:
    """Return (row, column, weight) for the four nodes around voter `i`, on the first two axes."""
    one = np.float32(1)
    row, next_row, row_weight = _between(crowd[0, i], scale[0], shape[0])
    column, next_column, column_weight = _between(crowd[1, i], scale[1], shape[1])
    return (
        (row, column, (one - row_weight) * (one - column_weight)),
        (row, next_column, (one - row_weight) * column_weight),
        (next_row, column, row_weight * (one - column_weight)),
        (next_row, next_column, row_weight * column_weight),
    )


@kernel
def deposit(grid: np.ndarray, crowd: np.ndarray, count: int, scale: np.ndarray) -> None:
    """Add a weight of 1 for each voter to `grid`.

    The weight is shared among the 4 or 8 nodes around the voter, linearly along each axis.

    Args:
        grid: float64 (nodes along x, along y, along z), which is added to in place.
        crowd: float64 (d, padded N), padded with NaN; d is 2 or 3.
        count: N, the number of voters.
        scale: float64 (d,), the cells per unit length along each axis.
    """
    one = np.float32(1)
    dimensions = len(crowd)
    for i in range(count):
        corners = _corners(crowd, i, scale, grid.shape)
        if dimensions == 2:
            for row, column, weight in corners:
                grid[row, column, 0] += weight
        else:
            below, above, upper_share = _between(crowd[2, i], scale[2], grid.shape[2])
            for row, column, weight in corners:
                grid[row, column, below] += weight * (one - upper_share)
                grid[row, column, above] += weight * upper_share


@kernel
def interpolate(
    field: np.ndarray,
    crowd: np.ndarray,
    count: int,
    scale: np.ndarray,
    out: np.ndarray,
    part: int,
    parts: int,
) -> None:
    """Read `field` at a part of the voters, into `out`.

    Each voter takes the mean of the 4 or 8 nodes around it, with the weights of `deposit`.

    Args:
        field: float32 (nodes along x, along y, along z, d), the components of the pull.
        crowd: float64 (d, padded N), padded with NaN; d is 2 or 3.
        count: N, the number of voters.
        scale: float64 (d,), the cells per unit length along each axis.
        out: float64 (d, padded N), which receives the pull. Its padding is left alone.
        part: Which share of the work to do, counting from 0.
        parts: How many shares there are, one for each thread.
    """
    one = np.float32(1)
    dimensions = len(crowd)
    begin, end = span(count, part, parts)
    for i in range(np.uint64(begin), np.uint64(end)):
        corners = _corners(crowd, i, scale, field.shape)
        x = y = z = np.float32(0)
        if dimensions == 2:
            for row, column, weight in corners:
                x += weight * field[row, column, 0, 0]
                y += weight * field[row, column, 0, 1]
        else:
            below, above, upper_share = _between(crowd[2, i], scale[2], field.shape[2])
            for row, column, weight in corners:
                lower = weight * (one - upper_share)
                upper = weight * upper_share
                x += lower * field[row, column, below, 0] + upper * field[row, column, above, 0]
                y += lower * field[row, column, below, 1] + upper * field[row, column, above, 1]
                z += lower * field[row, column, below, 2] + upper * field[row, column, above, 2]
            out[2, i] = z
        out[0, i] = x
        out[1, i] = y
