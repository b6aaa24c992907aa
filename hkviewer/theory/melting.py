"""σ_melt: the greatest σ_v at which the equilibrium has a contrast of 0.2."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels.peaks import count_cells
from hkviewer.scenario.types import Point, Setup, Space
from hkviewer.theory.assumptions import BY_NEIGHBOURS, plain_setup
from hkviewer.theory.density_grid import Grid
from hkviewer.theory.equilibrium import contrast_of, resting_state

MELTED = 0.2
"""The contrast at which clusters count as melted."""
_CELLS = {1: 512, 2: 96}


class Held(NamedTuple):
    """A space, its rules, and the positions at which the parties are held."""

    space: Space
    setup: Setup
    parties: tuple[Point, ...]


def why_no_melting_point(space: Space, setup: Setup) -> str:
    """Return why contrast cannot be traced against noise in `space` under `setup`, or nothing."""
    if space.dimensions > 2:
        return "it is found in 1 or 2 dimensions"
    if setup.model.by_neighbours:
        return BY_NEIGHBOURS
    if any(group.sigma_v is not None for group in plain_setup(setup).groups):
        return "groups of voters have noise of their own"
    return ""


class ContrastCurve:
    """The equilibrium's contrast as a function of the voters' noise."""

    def __init__(self, held: Held, alive: Callable[[], object] = object) -> None:
        """It is for what is `held`. `alive` is called before each equilibrium, and may raise."""
        space, setup, parties = held
        self._grid, self._setup = Grid(space, _CELLS[space.dimensions]), plain_setup(setup)
        self._parties, self._alive = np.reshape(parties, (-1, space.dimensions)), alive

    def __call__(self, sigma: float) -> float:
        """Return the contrast at the noise `sigma`."""
        self._alive()
        setup = replace(self._setup, model=replace(self._setup.model, sigma_v=sigma))
        return contrast_of(resting_state(self._grid, setup, self._parties)[0].sum(axis=0))

    def melting_point(self) -> float | None:
        """Return σ_melt to about three digits, or None if no noise is low enough for clusters."""
        setup, grid = self._setup, self._grid
        furthest = math.hypot(*grid.space.size)
        wells = (
            setup.own(group, "mu_vv") * min(setup.own(group, "r_vv"), furthest) ** 2 / 2
            for group in setup.groups
        )
        depth = max(wells) * setup.model.heaviest
        depth += float(np.ptp(grid.party_potentials(setup, self._parties)))
        # In a landscape no deeper than this, a higher noise leaves less than that contrast.
        high = math.sqrt(2 * depth / (4 * MELTED))
        if not high:
            return None
        for _ in range(30):
            if self(low := 0.8 * high) >= MELTED:
                break
            high = low
        else:
            return None
        for _ in range(9):
            middle = (low + high) / 2
            low, high = (middle, high) if self(middle) >= MELTED else (low, middle)
        return (low + high) / 2


def melting_point(held: Held) -> float | None:
    """Return σ_melt for what is `held`, or None where it is not defined."""
    return None if why_no_melting_point(*held[:2]) else ContrastCurve(held).melting_point()


def measured_contrast(state: State) -> tuple[float, float]:
    """Return (the contrast of the voters in `state`, what sampling alone would give), in 1D or 2D.

    They are counted in cells of some dozens of voters each.
    """
    flat = state.space.dimensions == 1
    side = (
        np.clip(state.count / 40, 8, 128) if flat else np.clip(math.sqrt(state.count / 12), 4, 64)
    )
    cells, _ = count_cells(state.crowd, state.count, state.box, 1 if flat else int(side), int(side))
    return contrast_of(cells), math.sqrt(cells.size / state.count / (2 * math.pi))
