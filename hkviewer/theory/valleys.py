"""The valleys that parties dig in the voters' potential U, where a lasting cluster is sought."""

import itertools

import numpy as np

from hkviewer.scenario.types import Setup
from hkviewer.theory.density_grid import Grid
from hkviewer.theory.relaxation import group_shares

_MOST_VALLEYS = 16


def _is_local_minimum(grid: Grid, values: np.ndarray) -> np.ndarray:
    """Return, for each cell, whether no neighbour has a lower value. Diagonal neighbours count."""
    bordered = np.pad(values, 1, mode="wrap" if grid.space.periodic else "edge")
    is_minimum = np.ones(grid.shape, bool)
    # In the bordered array, the windows that start at 0, 1 and 2 are shifted by −1, 0 and 1.
    for starts in itertools.product(range(3), repeat=len(grid.shape)):
        window = tuple(
            slice(start, start + cells) for start, cells in zip(starts, grid.shape, strict=True)
        )
        is_minimum &= values <= bordered[window]
    return is_minimum


def valley_floors(grid: Grid, setup: Setup, party_potentials: np.ndarray) -> list[int]:
    """Return the flat index of the lowest cell of each valley, the deepest first.

    `party_potentials` has the parties' part of U for each group. Only the 16 deepest valleys are
    listed. The middle of the space comes last if there is no valley, or if there are walls, since
    a wall weakens a cluster beside it.
    """
    heights = np.einsum("g,g...->...", group_shares(setup), party_potentials)  # The groups' mean.

    # Ranks break the ties between cells, so that a valley has one lowest cell.
    lowest_first = np.argsort(heights, axis=None, kind="stable")
    ranks = np.argsort(lowest_first).reshape(grid.shape)
    below_the_plateau = heights < heights.max()
    is_floor = below_the_plateau & _is_local_minimum(grid, ranks)

    all_floors = lowest_first[is_floor.flat[lowest_first]]
    floors: list[int] = all_floors[:_MOST_VALLEYS].tolist()
    if not floors or not grid.space.periodic:
        middle = tuple(cells // 2 for cells in grid.shape)
        floors.append(int(np.ravel_multi_index(middle, grid.shape)))
    return floors
