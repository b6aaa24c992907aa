"""Hills in a grid of counts, and the moments of the voters on them. In 1D the grid has one row."""

import math
from typing import Any

import numpy as np

from hkviewer.kernels.geometry import Box
from hkviewer.kernels.jit import inline, kernel

_TAPS = 3
"""The blur is a Gaussian with a std of one cell, cut off this many cells from its middle."""
_WEIGHTS = tuple(math.exp(-0.5 * offset**2) for offset in range(-_TAPS, _TAPS + 1))
_SUM, _SQUARES = sum(_WEIGHTS), sum(weight**2 for weight in _WEIGHTS)
WINDOW = _SUM**2 / _SQUARES
"""How many cells along an axis a blurred count stands for."""


@inline
def _cell(crowd: Any, i: int, box: Box, rows: int, columns: int) -> Any:
    """Return the flat index of the cell that holds voter `i`."""
    column = np.uint32(min(crowd[0, i] * (columns / box.size[0]), columns - 1.0))
    if rows == 1:
        return column
    return np.uint32(
        np.uint32(min(crowd[1, i] * (rows / box.size[1]), rows - 1.0)) * columns + column
    )


@kernel
def count_cells(crowd: Any, count: int, box: Box, rows: int, columns: int) -> tuple[Any, int]:
    """Return (the voters in each cell, int32 (rows, columns); the pairs that share a cell).

    In one pass, each voter makes a pair with all those who are already in its cell.

    Args:
        crowd: float64 (d, padded N), padded with NaN; d is 1 or 2.
        count: N, the number of voters.
        box: The space, from `box_of`.
        rows: The number of cells along y, which is 1 in 1D.
        columns: The number of cells along x.
    """
    cells, pairs = np.zeros(rows * columns, np.int32), 0
    for i in range(count):
        cell = _cell(crowd, i, box, rows, columns)
        pairs += cells[cell]
        cells[cell] += 1
    return cells.reshape(rows, columns), pairs


@kernel
def coarsen(cells: Any) -> tuple[Any, int]:
    """Return what `count_cells` would for cells twice as wide, by adding up blocks of 2 × 2.

    That is (int32 (rows / 2, columns / 2); the pairs that share a cell). A single row stays one.
    cells: int32 (rows, columns), with both even, or else with one row.
    """
    rows, columns = max(cells.shape[0] // 2, 1), cells.shape[1] // 2
    merged, pairs = np.zeros((rows, columns), np.int32), 0
    for row in range(cells.shape[0]):
        source, target = cells[row], merged[row // 2]
        for column in range(np.uint64(columns)):
            target[column] += source[2 * column] + source[2 * column + 1]
    for voters in merged.ravel():
        pairs += np.int64(voters) * (voters - 1)
    return merged, pairs // 2


@kernel
def blur_down(cells: Any, periodic: bool) -> tuple[Any, Any]:
    """Blur a grid along its first axis, so that the noise stays that of a count.

    Each row becomes a Gaussian-weighted mean of the seven rows around it, times `WINDOW`.

    Args:
        cells: float64 (rows, columns).
        periodic: Whether the blur wraps. On fewer than seven rows it never does.

    Returns:
        The blurred grid, float64 (rows, columns); and for each row the share of a whole window that
            it rests on, float64 (rows,). That is less than 1 beside a wall, where the blurred count
            is scaled up.
    """
    rows, columns = cells.shape
    blurred, support = np.zeros((rows, columns)), np.empty(rows)
    for row in range(rows):
        weights = squares = 0.0
        for tap in range(2 * _TAPS + 1):
            other, weight = row + tap - _TAPS, _WEIGHTS[tap]
            if not 0 <= other < rows:
                if not periodic or rows <= 2 * _TAPS:
                    continue
                other %= rows
            weights, squares = weights + weight, squares + weight * weight
            for column in range(columns):
                blurred[row, column] += weight * cells[other, column]
        for column in range(columns):
            blurred[row, column] *= WINDOW / weights
        support[row] = weights * weights / squares / WINDOW
    return blurred, support


@inline
def _root(parent: Any, peak: int) -> int:
    """Return the highest peak joined to `peak` so far, and shorten the path to it in `parent`."""
    while parent[peak] != peak:
        parent[peak] = parent[parent[peak]]
        peak = parent[peak]
    return peak


@kernel
def watershed(density: Any, order: Any, columns: int, periodic: bool) -> tuple[Any, Any, Any, Any]:
    """Lower the water through the flat cells in `order`, highest first, and note each peak.

    A cell that emerges alone is a peak. Any other joins the highest of the up to eight around it.
    Where two hills meet there is a saddle, and union–find merges them.

    Args:
        density: float64 (rows × columns,), the flat grid.
        order: int64 (any number,), the cells to visit, by falling density.
        columns: The length of a row.
        periodic: Whether the grid wraps.

    Returns:
        (basin, summits, saddles, beyond), with the peaks numbered from the highest down.
        basin: int64 (rows × columns,), the peak uphill of each cell, or −1 if it is not in `order`.
        summits: int64 (peaks,), each peak's cell.
        saddles: float64 (peaks,), the height at which it first meets a higher hill; 0 on an island.
        beyond: int64 (peaks,), the peak on the other side of that saddle; −1 on an island.
    """
    rows, basin = len(density) // columns, np.full(len(density), -1, np.int64)
    cells, parent = np.empty(len(order), np.int64), np.empty(len(order), np.int64)
    saddles, beyond = np.zeros(len(order)), np.full(len(order), -1, np.int64)
    around, peaks = np.empty(9, np.int64), 0
    for cell in order:
        middle_row, middle_column = cell // columns, cell % columns
        own, highest, touching = -1, -1.0, 0
        for down in range(-1 if rows > 1 else 0, 2 if rows > 1 else 1):
            for across in range(-1, 2):
                row, column = middle_row + down, middle_column + across
                if not (0 <= row < rows and 0 <= column < columns):
                    if not periodic:
                        continue
                    row, column = row % rows, column % columns
                other = row * columns + column
                if basin[other] >= 0:
                    around[touching], touching = basin[other], touching + 1
                    if density[other] > highest:
                        own, highest = basin[other], density[other]
        if own < 0:
            own, cells[peaks], parent[peaks], peaks = peaks, cell, peaks, peaks + 1
        basin[cell] = own
        for index in range(touching):
            ours, theirs = _root(parent, own), _root(parent, around[index])
            if ours != theirs:
                lower = max(ours, theirs)
                parent[lower], saddles[lower] = min(ours, theirs), density[cell]
                beyond[lower] = around[index] if lower == ours else own
    return basin, cells[:peaks], saddles[:peaks], beyond[:peaks]


@kernel
def label_hills(
    density: Any, order: Any, basin: Any, summits: Any, beyond: Any, labels: Any, floor: float
) -> tuple[Any, Any]:
    """Give every peak whose entry in `labels` is −1 to the labelled peak that it leans on.

    That peak is found by following `beyond` from saddle to saddle. Each cell then takes the label
    of its basin, if its density is over 0.5% of that at the labelled summit.

    Args:
        density: float64 (rows × columns,), the flat grid.
        order: int64 (any number,), the cells that `watershed` visited.
        basin: int64 (rows × columns,), from `watershed`.
        summits: int64 (peaks,), from `watershed`.
        beyond: int64 (peaks,), from `watershed`.
        labels: int64 (peaks,), each peak's label, counting from 0, or −1.
        floor: The density from which hills rise.

    Returns:
        The label of each cell, int32 (rows × columns,), with −1 off the hills; and for each label
            the number of cells above half its height, int64 (peaks,), padded with 0.
    """
    owner = np.empty(len(labels), np.int64)
    for peak in range(len(labels)):
        leader = peak
        while leader >= 0 and labels[leader] < 0:
            leader = beyond[leader]
        owner[peak] = leader
    grid, upper = np.full(len(density), -1, np.int32), np.zeros(len(labels), np.int64)
    for cell in order:
        peak = owner[basin[cell]]
        if peak >= 0 and density[cell] > 0.005 * density[summits[peak]]:
            grid[cell] = labels[peak]
            upper[labels[peak]] += 2 * density[cell] >= density[summits[peak]] + floor
    return grid, upper


@inline
def _offset(step: float, box: Box, axis: int) -> float:
    """Return the displacement `step` along `axis`, taken the shortest way."""
    return step - math.copysign(box.size[axis], step) if abs(step) > box.half[axis] else step


@kernel
def measure(
    crowd: Any, groups: Any, box: Box, labels: Any, circles: Any, cut: float, members: Any
) -> np.ndarray:
    """Return the variance along an axis of the voters on each label, float64 (labels,).

    Strays are trimmed in four rounds, all but the last on a sample. Each round takes the moments of
    a label's voters within its circle, then centres the circle on them and resizes it.

    Args:
        crowd: float64 (d, padded N), padded with NaN; d is 1 or 2.
        groups: int8 (N,), each voter's group.
        box: The space, from `box_of`.
        labels: int32 (rows, columns), each cell's label, or −1 for none.
        circles: float64 (labels, 4), as x, y, and the greatest and least squared radius within
            which voters count. x and y end at their centre, which is not wrapped into the space.
        cut: The number of standard deviations beyond which a voter is a stray.
        members: int64 (labels, groups), all 0 at first, and filled with the counts of voters.
    """
    (rows, columns), flat, count = labels.shape, labels.ravel(), len(groups)
    variances, limits = np.zeros(len(circles)), circles[:, 2].copy()
    for rounds_left in range(3, -1, -1):
        sums = np.zeros((len(circles), 4))
        for i in range(0, count, 1 + count // 4000 if rounds_left else 1):
            label = flat[_cell(crowd, i, box, rows, columns)]
            if label >= 0:
                dx = _offset(crowd[0, i] - circles[label, 0], box, 0)
                dy = _offset(crowd[1, i] - circles[label, 1], box, 1) if len(crowd) > 1 else 0.0
                if dx * dx + dy * dy <= limits[label]:
                    sums[label, 0] += 1
                    sums[label, 1] += dx
                    sums[label, 2] += dy
                    sums[label, 3] += dx * dx + dy * dy
                    if not rounds_left:
                        members[label, groups[i]] += 1
        for label in range(len(circles)):
            size = sums[label, 0]
            if size > 0:
                x, y = sums[label, 1] / size, sums[label, 2] / size
                variances[label] = max(sums[label, 3] / size - x * x - y * y, 0.0) / len(crowd)
                circles[label, 0] += x
                circles[label, 1] += y
                if size >= 8 or count < 4000:  # A smaller sample says nothing of the width.
                    trimmed = max(cut * cut * variances[label], circles[label, 3])
                    limits[label] = min(trimmed, circles[label, 2])
    return variances
