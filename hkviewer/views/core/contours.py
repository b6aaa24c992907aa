"""Contour lines by marching squares, on whole arrays. pyqtgraph's loops over cells in Python."""

from collections.abc import Iterable

import numpy as np

_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


def contour_segments(field: np.ndarray, levels: Iterable[float]) -> np.ndarray:
    """Return where `field`, of shape (across, up), crosses each of the `levels`.

    The result is rows of (across, up), counted in cells: two for each segment, then one of NaN.
    """
    width, height = field.shape[0] - 1, field.shape[1] - 1
    values = np.stack([field[i : i + width, j : j + height].ravel() for i, j in _CORNERS], axis=1)
    low, high, points = values.min(axis=1), values.max(axis=1), [np.empty((0, 2))]
    for level in levels:
        crossed = np.flatnonzero((low <= level) & (high > level))
        above = values[crossed] > level
        which, a = np.nonzero(above != np.roll(above, -1, axis=1))
        cell, b = crossed[which], (a + 1) % 4
        share = (level - values[cell, a]) / (values[cell, b] - values[cell, a])
        along = _CORNERS[a] + share[:, None] * (_CORNERS[b] - _CORNERS[a])
        points.append(np.column_stack(np.divmod(cell, height)) + along)
    ends = np.concatenate(points).reshape(-1, 2, 2)
    return np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1).reshape(-1, 2)
