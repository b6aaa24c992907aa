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


@kernel
def moments(crowd: Any, count: int, box: Box, labels: Any, origins: Any) -> np.ndarray:
    """For each label in the grid: voters, then for each axis Σ offset and Σ offset² from its origin."""
    sums, (rows, columns) = np.zeros((len(origins), 5)), labels.shape
    flat = labels.ravel()
    for i in range(count):
        label = flat[_cell(crowd, i, box, rows, columns)]
        if label >= 0:
            sums[label, 0] += 1
            for axis in range(crowd.shape[0]):
                offset = crowd[axis, i] - origins[label, axis]
                if abs(offset) > box.half[axis]:
                    offset -= math.copysign(box.size[axis], offset)
                sums[label, 1 + axis] += offset
                sums[label, 3 + axis] += offset * offset
    return sums
