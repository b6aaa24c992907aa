"""Hills in a grid of counts, and the moments of the voters on them. In 1D the grid has one row.

`crowd` holds the N voters' positions, with a row for each of the d axes. Its padding, beyond the
first N columns, is never read here.
"""

import math
from typing import Any

import numpy as np

from hkviewer.kernels.geometry import Box
from hkviewer.kernels.jit import inline, kernel

_TAPS = 3
"""The blur is a Gaussian with a std of one cell, cut off this many cells from its middle."""
_WEIGHTS = tuple(math.exp(-0.5 * offset**2) for offset in range(-_TAPS, _TAPS + 1))
WINDOW = sum(_WEIGHTS) ** 2 / sum(weight**2 for weight in _WEIGHTS)
"""The blur's effective width in cells: it averages noise as a plain mean of this many would."""

_FOOT = 0.005
"""A hill ends where its density falls to this share of that at its summit."""
_TRIMMING_ROUNDS = 4
_SAMPLE_SIZE = 4000
"""All rounds of trimming but the last look at no more than this many voters."""
_LEAST_SAMPLE = 8
"""A smaller sample of a hill's voters says nothing of its width."""

# The columns of `circles`, and those of `sums`, in `measure`.
_X, _Y, _MOST_SQUARED, _LEAST_SQUARED = range(4)
_COUNT, _SUM_X, _SUM_Y, _SUM_SQUARED = range(4)


@inline
def _cell(crowd: np.ndarray, i: int, box: Box, rows: int, columns: int) -> Any:
    """Return the flat index of the cell that holds voter `i`."""
    column = np.uint32(min(crowd[0, i] * (columns / box.size[0]), columns - 1.0))
    if rows == 1:
        return column
    row = np.uint32(min(crowd[1, i] * (rows / box.size[1]), rows - 1.0))
    return np.uint32(row * columns + column)


@kernel
def count_cells(
    crowd: np.ndarray, count: int, box: Box, rows: int, columns: int
) -> tuple[np.ndarray, int]:
    """Count the voters in each cell of a grid, and the pairs of voters that share a cell.

    In one pass, each voter makes a pair with all those who are already in its cell.

    Args:
        crowd: float64 (d, padded N), padded with NaN; d is 1 or 2.
        count: N, the number of voters.
        box: The space, from `box_of`.
        rows: The number of cells along y, which is 1 in 1D.
        columns: The number of cells along x.

    Returns:
        The counts, int32 (rows, columns), and the number of pairs.
    """
    cells = np.zeros(rows * columns, np.int32)
    pairs = 0
    for i in range(count):
        cell = _cell(crowd, i, box, rows, columns)
        pairs += cells[cell]
        cells[cell] += 1
    return cells.reshape(rows, columns), pairs


@kernel
def coarsen(cells: np.ndarray) -> tuple[np.ndarray, int]:
    """Return what `count_cells` would for cells twice as wide, by adding up blocks of 2 × 2.

    Args:
        cells: int32 (rows, columns), with both even, or else with one row.

    Returns:
        The counts, int32 (rows / 2, columns / 2), and the number of pairs that share a cell. A
        single row stays one.
    """
    rows = max(cells.shape[0] // 2, 1)
    columns = cells.shape[1] // 2
    merged = np.zeros((rows, columns), np.int32)
    for row in range(cells.shape[0]):
        source = cells[row]
        target = merged[row // 2]
        for column in range(np.uint64(columns)):
            target[column] += source[2 * column] + source[2 * column + 1]

    ordered_pairs = 0
    for voters in merged.ravel():
        ordered_pairs += np.int64(voters) * (voters - 1)
    return merged, ordered_pairs // 2


@kernel
def blur_down(cells: np.ndarray, periodic: bool) -> tuple[np.ndarray, np.ndarray]:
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
    blurred = np.zeros((rows, columns))
    support = np.empty(rows)
    for row in range(rows):
        weights = 0.0
        squares = 0.0
        for tap in range(2 * _TAPS + 1):
            other = row + tap - _TAPS
            weight = _WEIGHTS[tap]
            if not 0 <= other < rows:
                if not periodic or rows <= 2 * _TAPS:
                    continue
                other %= rows
            weights += weight
            squares += weight * weight
            for column in range(columns):
                blurred[row, column] += weight * cells[other, column]
        for column in range(columns):
            blurred[row, column] *= WINDOW / weights
        support[row] = weights * weights / squares / WINDOW
    return blurred, support


@inline
def _root(parent: np.ndarray, peak: int) -> int:
    """Return the highest peak joined to `peak` so far, and shorten the path to it in `parent`."""
    while parent[peak] != peak:
        parent[peak] = parent[parent[peak]]
        peak = parent[peak]
    return peak


@kernel
def watershed(
    density: np.ndarray, order: np.ndarray, columns: int, periodic: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Split a grid into hills, by visiting its cells from the highest down.

    A cell with no visited neighbour is a peak. Any other joins the hill of the highest of its up to
    eight neighbours. Where two hills meet there is a saddle, and union–find merges them.

    Args:
        density: float64 (rows × columns,), the flattened grid.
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
    rows = len(density) // columns
    basin = np.full(len(density), -1, np.int64)
    summits = np.empty(len(order), np.int64)
    parent = np.empty(len(order), np.int64)
    saddles = np.zeros(len(order))
    beyond = np.full(len(order), -1, np.int64)
    adjacent_peaks = np.empty(9, np.int64)  # Room for a block of 3 × 3 cells.
    row_reach = 1 if rows > 1 else 0
    peaks = 0
    for cell in order:
        middle_row, middle_column = cell // columns, cell % columns

        # List the peaks of the neighbours that have been visited, and follow the highest neighbour.
        peak = -1
        highest = -1.0
        adjacent_count = 0
        for down in range(-row_reach, row_reach + 1):
            for across in range(-1, 2):
                row, column = middle_row + down, middle_column + across
                if not (0 <= row < rows and 0 <= column < columns):
                    if not periodic:
                        continue
                    row, column = row % rows, column % columns
                neighbour = row * columns + column
                if basin[neighbour] >= 0:
                    adjacent_peaks[adjacent_count] = basin[neighbour]
                    adjacent_count += 1
                    if density[neighbour] > highest:
                        peak = basin[neighbour]
                        highest = density[neighbour]

        if peak < 0:
            peak = peaks
            summits[peak] = cell
            parent[peak] = peak
            peaks += 1
        basin[cell] = peak

        for index in range(adjacent_count):
            our_root = _root(parent, peak)
            their_root = _root(parent, adjacent_peaks[index])
            if our_root != their_root:
                lower = max(our_root, their_root)  # A lower peak has a greater number.
                parent[lower] = min(our_root, their_root)
                saddles[lower] = density[cell]
                beyond[lower] = adjacent_peaks[index] if lower == our_root else peak
    return basin, summits[:peaks], saddles[:peaks], beyond[:peaks]


@kernel
def label_hills(
    density: np.ndarray,
    order: np.ndarray,
    basin: np.ndarray,
    summits: np.ndarray,
    beyond: np.ndarray,
    labels: np.ndarray,
    floor: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Label the cells of each hill, and count those above half its height.

    A peak whose entry in `labels` is −1 becomes part of the labelled peak that it leans on, which
    is found by following `beyond` from saddle to saddle. Each cell then takes the label of its
    basin, if its density is over 0.5% of that at the labelled summit.

    Args:
        density: float64 (rows × columns,), the flattened grid.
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

    grid = np.full(len(density), -1, np.int32)
    upper_cells = np.zeros(len(labels), np.int64)
    for cell in order:
        peak = owner[basin[cell]]
        if peak >= 0 and density[cell] > _FOOT * density[summits[peak]]:
            grid[cell] = labels[peak]
            above_half = 2 * density[cell] >= density[summits[peak]] + floor
            upper_cells[labels[peak]] += above_half
    return grid, upper_cells


@inline
def _shortest(offset: float, box: Box, axis: int) -> float:
    """Return the displacement `offset` along `axis`, taken the shortest way."""
    if abs(offset) > box.half[axis]:
        return offset - math.copysign(box.size[axis], offset)
    return offset


@kernel
def measure(
    crowd: np.ndarray,
    groups: np.ndarray,
    box: Box,
    labels: np.ndarray,
    circles: np.ndarray,
    cut: float,
    members: np.ndarray,
) -> np.ndarray:
    """Find the centre, the number and the variance of the voters on each labelled hill.

    Strays are trimmed in four rounds, all but the last on a sample. Each round takes the moments of
    a label's voters within its circle, then centres the circle on them and resizes it.

    Args:
        crowd: float64 (d, padded N), padded with NaN; d is 1 or 2.
        groups: int8 (N,), each voter's group.
        box: The space, from `box_of`.
        labels: int32 (rows, columns), each cell's label, or −1 for none.
        circles: float64 (labels, 4), as x, y, and the greatest and least squared radius within
            which voters count. x and y are moved in place to those voters' centre, which is not
            wrapped into the space.
        cut: The number of standard deviations beyond which a voter is a stray.
        members: int64 (labels, groups), all 0 at first, and filled with the counts of voters.

    Returns:
        float64 (labels,), the variance along one axis; in 2D, the mean of the two.
    """
    rows, columns = labels.shape
    cell_labels = labels.ravel()
    count = len(groups)
    dimensions = len(crowd)
    variances = np.zeros(len(circles))
    limits = circles[:, _MOST_SQUARED].copy()
    for trimming_round in range(_TRIMMING_ROUNDS):
        is_last = trimming_round == _TRIMMING_ROUNDS - 1
        stride = 1 if is_last else 1 + count // _SAMPLE_SIZE

        sums = np.zeros((len(circles), 4))
        for i in range(0, count, stride):
            label = cell_labels[_cell(crowd, i, box, rows, columns)]
            if label >= 0:
                dx = _shortest(crowd[0, i] - circles[label, _X], box, 0)
                dy = _shortest(crowd[1, i] - circles[label, _Y], box, 1) if dimensions > 1 else 0.0
                squared = dx * dx + dy * dy
                if squared <= limits[label]:
                    sums[label, _COUNT] += 1
                    sums[label, _SUM_X] += dx
                    sums[label, _SUM_Y] += dy
                    sums[label, _SUM_SQUARED] += squared
                    if is_last:
                        members[label, groups[i]] += 1

        for label in range(len(circles)):
            size = sums[label, _COUNT]
            if size > 0:
                x = sums[label, _SUM_X] / size
                y = sums[label, _SUM_Y] / size
                mean_squared = sums[label, _SUM_SQUARED] / size
                variances[label] = max(mean_squared - x * x - y * y, 0.0) / dimensions
                circles[label, _X] += x
                circles[label, _Y] += y
                if size >= _LEAST_SAMPLE or count < _SAMPLE_SIZE:
                    trimmed = max(cut * cut * variances[label], circles[label, _LEAST_SQUARED])
                    limits[label] = min(trimmed, circles[label, _MOST_SQUARED])
    return variances
