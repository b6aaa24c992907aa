"""The places at which a cluster is tried: the floors of the parties' valleys."""

import itertools

import numpy as np

from hkviewer.scenario.types import Setup
from hkviewer.theory.density_grid import Grid
from hkviewer.theory.relaxation import group_shares

_MOST_VALLEYS = 16


def valley_floors(grid: Grid, setup: Setup, party_potentials: np.ndarray) -> list[int]:
    """Return the flat index on `grid` of the lowest cell of each valley, the deepest first.

    `party_potentials` has the parties' part of U for each group of `setup`. Only the 16 deepest
    valleys are listed. The middle of the space comes last if there is no valley, or if there are
    walls, since a wall weakens a cluster beside it.
    """
    heights = np.einsum("g,g...->...", group_shares(setup), party_potentials)
    # Ranks break the ties between cells, so that a valley has one lowest cell.
    order = np.argsort(heights, axis=None, kind="stable")
    ranks = np.argsort(order).reshape(grid.shape)
    bordered = np.pad(ranks, 1, mode="wrap" if grid.space.periodic else "edge")
    lowest = heights < heights.max()
    for offsets in itertools.product(range(3), repeat=len(grid.shape)):
        window = tuple(slice(at, at + n) for at, n in zip(offsets, grid.shape, strict=True))
        lowest &= ranks <= bordered[window]
    floors = order[lowest.flat[order]][:_MOST_VALLEYS].tolist()
    if not floors or not grid.space.periodic:
        middle = tuple(n // 2 for n in grid.shape)
        floors.append(int(np.ravel_multi_index(middle, grid.shape)))
    return list(floors)
