"""Cloud-in-cell: spreading voters over the corners of their cell, and reading a field back there.

Grids have three axes; in 2D the last has length 1. They wrap: a space with walls is padded.
"""

from typing import Any

import numpy as np

from hkviewer.kernels.geometry import span
from hkviewer.kernels.jit import inline, kernel


@inline
def _between(x: float, scale: float, nodes: int) -> tuple[Any, Any, Any]:
    """The nodes on either side of x, and the weight of the upper one."""
    place = x * scale
    low = min(np.uint32(place), np.uint32(nodes - 1))
    return low, np.uint32(low + 1 if low + 1 < nodes else 0), np.float32(place - low)


@inline
def _corners(crowd: Any, i: int, scale: Any, shape: Any) -> Any:
    """(row, column, weight) of the four nodes around voter i, on the first two axes."""
    one = np.float32(1)
    a, a1, u = _between(crowd[0, i], scale[0], shape[0])
    b, b1, v = _between(crowd[1, i], scale[1], shape[1])
    return (
        (a, b, (one - u) * (one - v)),
        (a, b1, (one - u) * v),
        (a1, b, u * (one - v)),
        (a1, b1, u * v),
    )


@kernel
def deposit(grid: Any, crowd: Any, count: int, scale: Any) -> None:
    """Add a weight of 1 for each voter to `grid`. Return nothing.

    The weight is shared among the 4 or 8 nodes around the voter, linearly along each axis.

    Args:
        grid: float64 (nodes along x, along y, along z), which is added to in place.
        crowd: float64 (d, padded N), padded with NaN; d is 2 or 3.
        count: N, the number of voters.
        scale: float64 (d,), the cells per unit length along each axis.
    """
    one = np.float32(1)
    for i in range(count):
        corners = _corners(crowd, i, scale, grid.shape)
        if len(crowd) == 2:
            for row, column, weight in corners:
                grid[row, column, 0] += weight
        else:
            c, c1, w = _between(crowd[2, i], scale[2], grid.shape[2])
            for row, column, weight in corners:
                grid[row, column, c] += weight * (one - w)
                grid[row, column, c1] += weight * w


@kernel
def interpolate(
    field: Any, crowd: Any, count: int, scale: Any, out: Any, part: int, parts: int
) -> None:
    """Read `field` at a part of the voters, into `out`. Return nothing.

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
    begin, end = span(count, part, parts)
    for i in range(np.uint64(begin), np.uint64(end)):
        corners = _corners(crowd, i, scale, field.shape)
        x = y = z = np.float32(0)
        if len(crowd) == 2:
            for row, column, weight in corners:
                x, y = x + weight * field[row, column, 0, 0], y + weight * field[row, column, 0, 1]
        else:
            c, c1, w = _between(crowd[2, i], scale[2], field.shape[2])
            for row, column, weight in corners:
                near, far = weight * (one - w), weight * w
                x += near * field[row, column, c, 0] + far * field[row, column, c1, 0]
                y += near * field[row, column, c, 1] + far * field[row, column, c1, 1]
                z += near * field[row, column, c, 2] + far * field[row, column, c1, 2]
            out[2, i] = z
        out[0, i], out[1, i] = x, y
