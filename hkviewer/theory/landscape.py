"""The landscape U of a run's own voters and parties. Its slope is the whole force on a voter."""

from functools import lru_cache

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels.peaks import count_cells
from hkviewer.scenario.types import Space
from hkviewer.theory.density_grid import Grid, well

_CELLS = {1: 2048, 2: 128}
_FINER = 4
"""For a close look in 2D, voters are first counted on a grid so many times as fine."""


@lru_cache(maxsize=2)
def _grid(space: Space) -> Grid:
    return Grid(space, _CELLS[space.dimensions])


def _weights(places: np.ndarray, cells: int, periodic: bool) -> np.ndarray:
    """(places, cells): cubic interpolation at `places`, in cells. It is exact on a parabola."""
    below = np.floor(places - 0.5).astype(int)
    below = below if periodic else np.clip(below, 1, cells - 3)
    t, weights = places - 0.5 - below, np.zeros((len(places), cells))
    cubic = (
        -t * (t - 1) * (t - 2) / 6,
        (t * t - 1) * (t - 2) / 2,
        -t * (t + 1) * (t - 2) / 2,
        t * (t * t - 1) / 6,
    )
    for offset, weight in enumerate(cubic, -1):
        weights[np.arange(len(places)), (below + offset) % cells] = weight
    return weights


def _voters_part(state: State, group: int, points: list[np.ndarray]) -> np.ndarray:
    space, grid = state.space, _grid(state.space)
    cells, places = grid.shape[0], [x / h for x, h in zip(points, grid.spacing, strict=True)]
    if space.dimensions == 1:
        counts = count_cells(state.crowd, state.count, state.box, 1, cells)[0][0]
    elif np.ptp(places[0]) > cells / 3:
        counts = count_cells(state.crowd, state.count, state.box, cells, cells)[0].T
    else:  # Spread over the cells so that a cluster's centre stays exactly where it is.
        fine = count_cells(state.crowd, state.count, state.box, *[cells * _FINER] * 2)[0]
        spread = _weights((np.arange(cells * _FINER) + 0.5) / _FINER, cells, space.periodic)
        counts = spread.T @ fine.T @ spread
    potential = grid.voter_potentials(state.setup, counts / (state.count * grid.spacing.prod()))[
        group
    ]
    if space.dimensions == 1:
        period = space.size[0] if space.periodic else None
        return np.asarray(np.interp(points[0], grid.centres[0], potential, period=period))
    across, up = (_weights(place, cells, space.periodic) for place in places)
    return np.asarray(across @ potential @ up.T)


def landscape(state: State, group: int, points: list[np.ndarray]) -> np.ndarray:
    """Return U in `state`, for voters of the `group` with that index, in 1D or 2D.

    `points` has the opinions for each axis, and the result is indexed by them.
    """
    setup, space, potential = state.setup, state.space, _voters_part(state, group, points)
    for party, position in zip(setup.parties, state.parties, strict=True):
        squares = []
        for axis, opinions in enumerate(points):
            steps = np.abs(opinions - position[axis])
            squares.append(
                (np.minimum(steps, space.size[axis] - steps) if space.periodic else steps) ** 2
            )
        squared = squares[0] if len(squares) == 1 else np.add.outer(*squares)
        strength = setup.charisma(setup.voter_groups[group], party) / len(setup.parties)
        potential = potential + strength * well(squared, setup.own(party, "r_pv"), space)
    return potential
