"""The two noises between which both even voters and a cluster last, with the parties held.

σ_form is the greatest σ_v at which the rest reached from uniform voters has a contrast of 0.2.
σ_melt is the greatest at which any rest has.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hkviewer.scenario.types import Point, Setup, Space
from hkviewer.theory.assumptions import (
    BY_NEIGHBOURS,
    attracts_evenly,
    plain_setup,
    pulling_parties,
    unlike_voters,
)
from hkviewer.theory.density_grid import Grid
from hkviewer.theory.relaxation import MELTED, Cells, Relaxation, Rest
from hkviewer.theory.shells import Shells
from hkviewer.theory.valleys import valley_floors

_PRECISION = 1.0005
"""A threshold is narrowed down to within this factor."""
_APART = 1.004
"""The two thresholds count as one unless they differ by more than this factor."""
_TOLERANCE = 1e-5
_CELLS = {1: (512, 1024, 2048, 4096, 8192), 2: (64, 96, 128, 192)}
"""By dimension: the numbers of cells along a side from which a grid is chosen."""
_WANTED_CELLS = {1: 16.0, 2: 5.0}
"""By dimension: how many cells should span a radius."""
_FEWEST_CELLS = 3.0
"""With fewer across a radius, a grid gives no threshold."""
_SHALLOW = 0.05
"""A well need not be resolved if its depth is less than this share of the deepest."""
_LONGEST_FOR_SHELLS = 0.4
"""With a greater R_vv, as a share of the shortest side, a cluster feels the shape of the space."""


class FrozenSetup(NamedTuple):
    """A space, its rules, and the positions at which the parties are held."""

    space: Space
    setup: Setup
    parties: tuple[Point, ...]


class Thresholds(NamedTuple):
    """σ_form and σ_melt. `why_missing` is a phrase that explains a None."""

    sigma_form: float | None
    sigma_melt: float | None
    why_missing: str = ""

    @property
    def differ(self) -> bool:
        """Whether there is a known band of noise between the two."""
        return bool(self.sigma_form and self.sigma_melt and self.sigma_melt > self.sigma_form)


class Branch(NamedTuple):
    """The contrast of a rest at each of some rising noises."""

    noises: np.ndarray
    contrasts: np.ndarray


def _shortest_radius(space: Space, setup: Setup) -> float:
    """Return the radius of the narrowest well that is deep enough to matter."""
    wells = []
    for group in setup.groups:
        for edge, weight in setup.model.influence:
            strength = abs(weight) * setup.own(group, "mu_vv")
            wells.append((strength, edge * setup.own(group, "r_vv")))
        for party in setup.parties:
            strength = setup.charisma(group, party) / len(setup.parties)
            wells.append((strength, setup.own(party, "r_pv")))
    furthest = math.hypot(*space.size)
    strengths, radii = np.array(wells).T
    radii = np.minimum(radii, furthest)
    depths = strengths * radii**2
    return float(radii[depths > _SHALLOW * depths.max()].min(initial=furthest))


def _fitting_grid(space: Space, setup: Setup) -> Grid | None:
    """Return a grid that resolves the radii, or None if the finest does not."""
    if space.dimensions not in _CELLS:
        return None
    share = _shortest_radius(space, setup) / max(space.size)
    choices = _CELLS[space.dimensions]
    for cells in choices:
        if share * cells >= _WANTED_CELLS[space.dimensions]:
            return Grid(space, cells)
    return Grid(space, choices[-1]) if share * choices[-1] >= _FEWEST_CELLS else None


def _makes_a_round_cluster(space: Space, setup: Setup) -> bool:
    """Whether like voters only attract each other, far from any party, wall or other cluster."""
    model = setup.model
    if space.dimensions == 1 or not space.periodic:
        return False
    if pulling_parties(setup) or unlike_voters(setup):
        return False
    attracts = all(weight >= 0 for _, weight in model.influence)
    return attracts and 0 < model.r_vv <= _LONGEST_FOR_SHELLS * min(space.size)


class _NoiseAxis:
    """The rests on some cells, as the voters' noise changes."""

    def __init__(
        self,
        cells: Cells,
        setup: Setup,
        party_potentials: np.ndarray,
        floors: list[int],
        checkpoint: Callable[[], object] | None,
    ) -> None:
        self.party_potentials = party_potentials
        self.floors = floors
        self._cells = cells
        self._setup = setup
        self._checkpoint = checkpoint

    def at(self, sigma: float) -> Relaxation:
        setup = replace(self._setup, model=replace(self._setup.model, sigma_v=sigma))
        return Relaxation(self._cells, setup, self.party_potentials, _TOLERANCE, self._checkpoint)

    def from_uniform(self, sigma: float) -> Rest:
        relaxation = self.at(sigma)
        return relaxation.rest_from(relaxation.uniform())


def _narrow_down(low: float, high: float, clustered_at: Callable[[float], bool]) -> float:
    """Return the greatest noise found to leave clusters, given that `low` does and `high` not."""
    while high > _PRECISION * low:
        middle = math.sqrt(low * high)
        if clustered_at(middle):
            low = middle
        else:
            high = middle
    return low


class ThresholdSearch:
    """Finds the thresholds of one setup, and the contrast on either side of them.

    Attributes:
        thresholds: What was found.
    """

    def __init__(
        self,
        frozen: FrozenSetup,
        known_form: float | None = None,
        checkpoint: Callable[[], object] | None = None,
    ) -> None:
        """Do the search.

        Args:
            frozen: The rules and the parties. The voters' own σ_v does not matter.
            known_form: σ_form, where a closed form gives it; 0 if by that no clusters form.
            checkpoint: Is called often, and may raise to cancel the work.
        """
        self._space = frozen.space
        self._setup = plain_setup(frozen.setup)
        self._parties = np.reshape(frozen.parties, (-1, frozen.space.dimensions))
        self._checkpoint = checkpoint
        self._axis: _NoiseAxis | None = None
        self._last_cluster = np.empty(0)
        self._closed_form = known_form is not None
        self.thresholds = self._search(known_form)

    def _search(self, form: float | None) -> Thresholds:
        if self._setup.model.by_neighbours:
            return Thresholds(None, None, BY_NEIGHBOURS)
        if any(group.sigma_v is not None for group in self._setup.groups):
            return Thresholds(None, None, "groups of voters have noise of their own")
        if form == 0:
            return Thresholds(None, None, "evenly spread voters stay so at any noise")
        self._axis = axis = self._noise_axis()
        if not axis and self._space.dimensions > 2:
            return Thresholds(form, None, "the space has more than two dimensions")
        if not axis:
            return Thresholds(form, None, "a radius is too short for the grid")
        form = form or self._find_form(axis)
        if not form:
            why = f"too few voters gather, if any, to give a contrast of {MELTED:g}"
            return Thresholds(None, None, why)
        return Thresholds(form, self._find_melt(axis, form))

    def _noise_axis(self) -> _NoiseAxis | None:
        space, setup = self._space, self._setup
        grid = _fitting_grid(space, setup)
        coarse = not grid or grid.shape[0] > _CELLS[2][0]
        if coarse and self._closed_form and _makes_a_round_cluster(space, setup):
            shells = Shells(space, setup)
            level = np.zeros((len(setup.groups), len(shells.volumes)))
            return _NoiseAxis(shells, setup, level, [0], self._checkpoint)
        if not grid:
            return None
        potentials = grid.party_potentials(setup, self._parties)
        floors = valley_floors(grid, setup, potentials)
        return _NoiseAxis(grid, setup, potentials, floors, self._checkpoint)

    def _ceiling(self, axis: _NoiseAxis) -> float:
        """Return a noise at which even the deepest possible landscape makes no cluster."""
        setup = self._setup
        furthest = math.hypot(*self._space.size)
        depth = setup.model.heaviest * max(
            setup.own(group, "mu_vv") * min(setup.own(group, "r_vv"), furthest) ** 2 / 2
            for group in setup.groups
        )
        depth += float(np.ptp(axis.party_potentials))
        return math.sqrt(2 * depth / (4 * MELTED))

    def _find_form(self, axis: _NoiseAxis) -> float | None:
        def clustered_at(sigma: float) -> bool:
            return axis.from_uniform(sigma).clustered

        high = self._ceiling(axis)
        if high < 1e-12:
            return None
        for _ in range(30):
            low = 0.8 * high
            if clustered_at(low):
                return _narrow_down(low, high, clustered_at)
            high = low
        return None

    def _find_melt(self, axis: _NoiseAxis, form: float) -> float:
        """Try a cluster in each valley, and then whatever pattern forms by itself."""
        relaxation = axis.at(form)
        starts = [relaxation.gathered(cell) for cell in axis.floors]
        if not attracts_evenly(self._setup.model.influence):
            starts.append(axis.from_uniform(0.95 * form).masses)
        melt = form
        for masses in starts:
            beyond = _APART * melt
            rest = axis.at(beyond).rest_from(masses)
            if rest.clustered:
                self._last_cluster = rest.masses
                melt = self._heat(axis, beyond)
        return melt

    def _heat(self, axis: _NoiseAxis, sigma: float) -> float:
        """Raise the noise from `sigma`, and return the greatest that the last cluster survives."""

        def survives(noise: float) -> bool:
            rest = axis.at(noise).rest_from(self._last_cluster)
            if rest.clustered:
                self._last_cluster = rest.masses
            return rest.clustered

        while survives(1.2 * sigma):
            sigma *= 1.2
        return _narrow_down(sigma, 1.2 * sigma, survives)

    def from_uniform(self) -> Branch | None:
        """Return the contrast that uniform voters reach, or None if there is no σ_melt."""
        form, melt, _ = self.thresholds
        if not (self._axis and form and melt):
            return None
        below = form * np.append(np.linspace(0.15, 0.9, 9), [0.95, 0.98, 1 / _APART])
        above = form * np.array([_APART, 1.02, 1.05, 1.1, 1.2])
        far = np.geomspace(1.3 * form, max(2 * melt, 1.0), 14)
        noises = np.concatenate([below, above, far])
        contrasts = [self._axis.from_uniform(sigma).contrast for sigma in noises]
        return Branch(noises, np.array(contrasts))

    def from_cluster(self) -> Branch | None:
        """Return the contrast of the longest lasting cluster, from below σ_form to past σ_melt.

        It is None unless the thresholds differ.
        """
        form, melt, _ = self.thresholds
        if not (self._axis and form and melt and self.thresholds.differ):
            return None
        lowest = 0.15 * form
        falling = melt - (melt - lowest) * np.linspace(0, 1, 16) ** 2
        masses = self._last_cluster
        contrasts = [self._axis.at(_APART * melt).rest_from(masses).contrast]
        for sigma in falling:
            rest = self._axis.at(sigma).rest_from(masses)
            contrasts.append(rest.contrast)
            masses = rest.masses
        noises = np.append(_APART * melt, falling)
        return Branch(noises[::-1], np.array(contrasts[::-1]))
