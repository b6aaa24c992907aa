"""The landscape U of a run's own voters and parties. Its slope is the whole force on a voter.

The parties' part is exact. The voters' part is worked out on a grid, and then interpolated.
"""

from functools import lru_cache

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels.peaks import count_cells
from hkviewer.scenario.types import Space
from hkviewer.theory.density_grid import Grid, well

_CELLS = {1: 2048, 2: 128}
"""By dimension: the number of cells along a side of the grid."""
_FINER = 4
"""For a close look in 2D, voters are first counted on a grid that is this many times as fine."""


@lru_cache(maxsize=2)
def _grid(space: Space) -> Grid:
    return Grid(space, _CELLS[space.dimensions])


def _interpolation_matrix(places: np.ndarray, cells: int, *, periodic: bool) -> np.ndarray:
    """Return the weights, (places, cells), that interpolate from the cell centres to `places`.

    Places are measured in cells, so the first centre is at 0.5. Each takes a cubic through the four
    nearest centres, which is exact on a parabola.
    """
    cell_below = np.floor(places - 0.5).astype(int)
    if not periodic:
        cell_below = np.clip(cell_below, 1, cells - 3)  # All four must lie between the walls.
    t = places - 0.5 - cell_below
    weight_by_offset = {
        -1: -t * (t - 1) * (t - 2) / 6,
        0: (t * t - 1) * (t - 2) / 2,
        1: -t * (t + 1) * (t - 2) / 2,
        2: t * (t * t - 1) / 6,
    }

    matrix = np.zeros((len(places), cells))
    rows = np.arange(len(places))
    for offset, weight in weight_by_offset.items():
        matrix[rows, (cell_below + offset) % cells] = weight
    return matrix


def _counts(state: State, rows: int, columns: int) -> np.ndarray:
    """Return the number of voters in each cell of a grid, indexed by y and then x."""
    counts, _ = count_cells(state.crowd, state.count, state.box, rows, columns)
    return np.asarray(counts)


def _smooth_counts(state: State, cells: int) -> np.ndarray:
    """Return counts, indexed by x and then y, in which each voter is shared among nearby cells.

    Plain counts would shift a tight cluster to the centre of its cell. These leave it in place.
    """
    fine_cells = cells * _FINER
    fine_counts = _counts(state, rows=fine_cells, columns=fine_cells)
    fine_centres = (np.arange(fine_cells) + 0.5) / _FINER
    sharing = _interpolation_matrix(fine_centres, cells, periodic=state.space.periodic)
    return np.asarray(sharing.T @ fine_counts.T @ sharing)


def _potential_on_grid(state: State, group: int, grid: Grid, counts: np.ndarray) -> np.ndarray:
    density = counts / (state.count * grid.spacing.prod())
    return np.asarray(grid.voter_potentials(state.setup, density)[group])


def _voters_part_in_1d(state: State, group: int, opinions: np.ndarray) -> np.ndarray:
    space = state.space
    grid = _grid(space)
    counts = _counts(state, rows=1, columns=grid.shape[0])[0]
    potential = _potential_on_grid(state, group, grid, counts)
    period = space.size[0] if space.periodic else None
    return np.asarray(np.interp(opinions, grid.centres[0], potential, period=period))


def _voters_part_in_2d(state: State, group: int, points: list[np.ndarray]) -> np.ndarray:
    grid = _grid(state.space)
    cells = grid.shape[0]
    x_in_cells = points[0] / grid.spacing[0]
    y_in_cells = points[1] / grid.spacing[1]

    # Only in a close look does it show that plain counts shift a cluster within its cell.
    is_wide_view = np.ptp(x_in_cells) > cells / 3
    if is_wide_view:
        counts = _counts(state, rows=cells, columns=cells).T
    else:
        counts = _smooth_counts(state, cells)
    potential = _potential_on_grid(state, group, grid, counts)

    along_x = _interpolation_matrix(x_in_cells, cells, periodic=state.space.periodic)
    along_y = _interpolation_matrix(y_in_cells, cells, periodic=state.space.periodic)
    return np.asarray(along_x @ potential @ along_y.T)


def _squared_distances(space: Space, points: list[np.ndarray], position: np.ndarray) -> np.ndarray:
    squares: list[np.ndarray] = []
    for axis, opinions in enumerate(points):
        gaps = np.abs(opinions - position[axis])
        if space.periodic:
            gaps = np.minimum(gaps, space.size[axis] - gaps)
        squares.append(gaps**2)
    if len(squares) == 1:
        return squares[0]
    return np.asarray(np.add.outer(squares[0], squares[1]))


def landscape(state: State, group: int, points: list[np.ndarray]) -> np.ndarray:
    """Return U for the voters of the group with the index `group`, in 1D or 2D.

    `points` has an array of opinions for each axis, and the result has an axis for each of those.
    """
    setup = state.setup
    if state.space.dimensions == 1:
        potential = _voters_part_in_1d(state, group, points[0])
    else:
        potential = _voters_part_in_2d(state, group, points)

    for party, position in zip(setup.parties, state.parties, strict=True):
        squared = _squared_distances(state.space, points, position)
        strength = setup.charisma(setup.voter_groups[group], party) / len(setup.parties)
        potential = potential + strength * well(squared, setup.own(party, "r_pv"), state.space)
    return potential
