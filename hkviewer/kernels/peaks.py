"""Hills in a density grid, and the moments of the voters on them. In 1D the grid has one row."""

import math
from typing import Any

import numpy as np

from hkviewer.kernels.geometry import Box
from hkviewer.kernels.jit import inline, kernel


@inline
def _cell(crowd: Any, i: int, box: Box, rows: int, columns: int) -> Any:
    column = np.uint32(min(crowd[0, i] * (columns / box.size[0]), columns - 1.0))
    if rows == 1:
        return column
    return np.uint32(
        np.uint32(min(crowd[1, i] * (rows / box.size[1]), rows - 1.0)) * columns + column
    )


@kernel
def count_cells(crowd: Any, count: int, box: Box, rows: int, columns: int) -> np.ndarray:
    cells = np.zeros(rows * columns, np.int64)
    for i in range(count):
        cells[_cell(crowd, i, box, rows, columns)] += 1
    return cells


@inline
def _stands_out(peak: float, around: float, contrast: float, gap: float) -> bool:
    return peak > contrast * around and math.sqrt(peak) - math.sqrt(around) > gap


@inline
def _summit(parent: Any, cell: int) -> int:
    while parent[cell] != cell:
        cell = parent[cell]
    return cell


@kernel
def hills(
    density: Any,
    order: Any,
    columns: int,
    periodic: bool,
    usual: float,
    contrast: float,
    gap: float,
) -> np.ndarray:
    """For each cell, the cell at the top of its hill, or −1.

    The water falls through `order`, highest cell first. Where two hills meet, the lower is
    absorbed unless it stands out from the saddle between them and from the `usual` density.
    """
    rows, parent = len(density) // columns, np.full(len(density), -1, np.int64)
    for cell in order:
        parent[cell], highest = cell, -1.0
        for joining in range(2):
            for side in range(9):
                row, column = cell // columns + side // 3 - 1, cell % columns + side % 3 - 1
                if periodic:
                    row, column = row % rows, column % columns
                other = row * columns + column
                if (
                    not (0 <= row < rows and 0 <= column < columns)
                    or other == cell
                    or parent[other] < 0
                ):
                    continue
                if not joining:
                    if density[other] > highest:
                        parent[cell], highest = _summit(parent, other), density[other]
                    continue
                low, high = _summit(parent, cell), _summit(parent, other)
                if density[low] > density[high]:
                    low, high = high, low
                if not _stands_out(density[low], max(density[cell], usual), contrast, gap):
                    parent[low] = high
    tops = np.full(len(density), -1, np.int64)
    for cell in order:
        top = _summit(parent, cell)
        if _stands_out(density[top], usual, contrast, gap) and density[cell] > 0.005 * density[top]:
            tops[cell] = top
    return tops


@inline
def _offset(step: float, box: Box, axis: int) -> float:
    return step - math.copysign(box.size[axis], step) if abs(step) > box.half[axis] else step


@kernel
def moments(crowd: Any, count: int, box: Box, labels: Any, circles: Any, stride: int) -> np.ndarray:
    """For each label in the grid: its voters, Σ offset along each axis, and Σ offset².

    A row of `circles` is a centre (x, y) and a squared radius; voters beyond it do not count.
    """
    sums, (rows, columns), flat = np.zeros((len(circles), 4)), labels.shape, labels.ravel()
    for i in range(0, count, stride):
        label = flat[_cell(crowd, i, box, rows, columns)]
        if label >= 0:
            dx = _offset(crowd[0, i] - circles[label, 0], box, 0)
            dy = _offset(crowd[1, i] - circles[label, 1], box, 1) if rows > 1 else 0.0
            if dx * dx + dy * dy <= circles[label, 2]:
                sums[label, 0] += 1
                sums[label, 1] += dx
                sums[label, 2] += dy
                sums[label, 3] += dx * dx + dy * dy
    return sums


@kernel
def measure(crowd: Any, count: int, box: Box, labels: Any, circles: Any, cut: float) -> np.ndarray:
    """For each label: its voters and their variance along an axis. `circles` ends at their centre.

    Strays beyond `cut` standard deviations are trimmed in rounds, all but the last on a sample.
    """
    found, widest = np.zeros((len(circles), 2)), circles[:, 2].copy()
    for rounds_left in range(3, -1, -1):
        sums = moments(crowd, count, box, labels, circles, 1 + count // 4000 if rounds_left else 1)
        for label in range(len(circles)):
            size = sums[label, 0]
            if size > 0:
                x, y = sums[label, 1] / size, sums[label, 2] / size
                variance = max(sums[label, 3] / size - x * x - y * y, 0.0) / len(crowd)
                circles[label, 0] += x
                circles[label, 1] += y
                circles[label, 2] = min(max(cut * cut * variance, 1e-4), widest[label])
                found[label, 0], found[label, 1] = size, variance
    return found
