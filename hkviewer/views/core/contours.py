"""Sampling a field on a grid, and finding its contour lines by marching squares.

The marching works on whole arrays, whereas pyqtgraph's `isocurve` loops over the cells in Python.
"""

from collections.abc import Iterable

import numpy as np

_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
"""The corners of a cell as (across, up), in order around it. Edge i starts at corner i."""


def cell_centres(span: tuple[float, float], count: int) -> np.ndarray:
    """Return the middles of `count` equal cells that cover `span`, which is (low, high)."""
    low, high = span
    return low + (np.arange(count) + 0.5) / count * (high - low)


def contour_segments(field: np.ndarray, levels: Iterable[float]) -> np.ndarray:
    """Return where `field`, of shape (across, up), crosses each of the `levels`.

    The result is rows of (across, up), counted in cells: two for each segment, then one of NaN.
    """
    corner_values = _corner_values(field)
    lowest = corner_values.min(axis=1)
    highest = corner_values.max(axis=1)
    cells_up = field.shape[1] - 1

    points = [np.empty((0, 2))]
    for level in levels:
        crossed_cells = np.flatnonzero((lowest <= level) & (highest > level))
        cells, offsets = _edge_crossings(corner_values, crossed_cells, level)
        cell_origins = np.column_stack(np.divmod(cells, cells_up))
        points.append(cell_origins + offsets)

    # A level crosses two or four edges of a cell, so successive points pair up into segments.
    segments = np.concatenate(points).reshape(-1, 2, 2)
    breaks = np.full((len(segments), 1, 2), np.nan)
    return np.concatenate([segments, breaks], axis=1).reshape(-1, 2)


def _corner_values(field: np.ndarray) -> np.ndarray:
    """Return the field at the corners of each cell, with shape (cells, 4)."""
    cells_across = field.shape[0] - 1
    cells_up = field.shape[1] - 1
    columns = []
    for across, up in _CORNERS:
        shifted = field[across : across + cells_across, up : up + cells_up]
        columns.append(shifted.ravel())
    return np.stack(columns, axis=1)


def _edge_crossings(
    corner_values: np.ndarray, crossed_cells: np.ndarray, level: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return, for each edge that `level` crosses, its cell and the (across, up) within the cell."""
    is_above = corner_values[crossed_cells] > level
    next_is_above = np.roll(is_above, -1, axis=1)
    rows, start_corners = np.nonzero(is_above != next_is_above)
    end_corners = (start_corners + 1) % 4
    cells = crossed_cells[rows]

    start_values = corner_values[cells, start_corners]
    end_values = corner_values[cells, end_corners]
    share_of_edge = (level - start_values) / (end_values - start_values)

    edges = _CORNERS[end_corners] - _CORNERS[start_corners]
    offsets = _CORNERS[start_corners] + share_of_edge[:, None] * edges
    return cells, offsets
