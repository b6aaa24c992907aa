"""The search for the noises at which clusters form and melt, with the parties held still.

A rest is a density of voters that no longer changes. It counts as clustered from a contrast of 0.2,
which is the share of voters who would have to move to level it.

σ_form is the greatest noise σ_v at which uniform voters reach a clustered rest. σ_melt is the
greatest at which any rest is clustered. Between the two, an even crowd stays even and a cluster
stays a cluster. Both are found by bisection; `relaxation` finds the rest at each noise tried.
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
"""Voters are at rest when less than this share of them still moves in a round."""
_CELLS = {1: (512, 1024, 2048, 4096, 8192), 2: (64, 96, 128, 192)}
"""By dimension: the numbers of cells along a side from which a grid is chosen."""
_WANTED_CELLS = {1: 16.0, 2: 5.0}
"""By dimension: how many cells should span a radius."""
_FEWEST_CELLS = 3.0
"""With fewer cells than this across a radius, a grid gives no threshold."""
_SHALLOW = 0.05
"""A well need not be resolved if its depth is less than this share of the deepest."""
_LONGEST_FOR_SHELLS = 0.4
"""With a greater R_vv, as a share of the shortest side, a cluster feels the shape of the space."""
_COOLING = 0.8
"""The search for σ_form multiplies the noise by this, until clusters form."""
_MOST_COOLINGS = 30
_HEATING = 1.2
"""The search for σ_melt multiplies the noise by this, until the cluster melts."""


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
        if not self.sigma_form or not self.sigma_melt:
            return False
        return self.sigma_melt > self.sigma_form


class Branch(NamedTuple):
    """A curve of the contrast at rest against the noise. The noises are in rising order."""

    noises: np.ndarray
    contrasts: np.ndarray


def _shortest_radius(space: Space, setup: Setup) -> float:
    """Return the radius of the narrowest well that is deep enough to matter.

    A well is the dip that one pull makes in the voters' potential, strength × radius² / 2 deep.
    """
    wells = []
    for group in setup.groups:
        for edge, weight in setup.model.influence:
            strength = abs(weight) * setup.own(group, "mu_vv")
            wells.append((strength, edge * setup.own(group, "r_vv")))
        for party in setup.parties:
            strength = setup.charisma(group, party) / len(setup.parties)
            wells.append((strength, setup.own(party, "r_pv")))
    diagonal = math.hypot(*space.size)
    strengths, radii = np.array(wells).T
    radii = np.minimum(radii, diagonal)
    depths = strengths * radii**2
    matters = depths > _SHALLOW * depths.max()
    return float(radii[matters].min(initial=diagonal))


def _fitting_grid(space: Space, setup: Setup) -> Grid | None:
    """Return the coarsest grid that resolves the radii, or None if even the finest does not."""
    if space.dimensions not in _CELLS:
        return None
    radius_share = _shortest_radius(space, setup) / max(space.size)
    choices = _CELLS[space.dimensions]
    for cells in choices:
        if radius_share * cells >= _WANTED_CELLS[space.dimensions]:
            return Grid(space, cells)

    finest = choices[-1]
    if radius_share * finest >= _FEWEST_CELLS:
        return Grid(space, finest)
    return None


def _makes_a_round_cluster(space: Space, setup: Setup) -> bool:
    """Return whether a cluster is round, so that `Shells` can describe it.

    The voters must be alike and only attract each other, with no party or wall to distort it.
    """
    model = setup.model
    if space.dimensions == 1 or not space.periodic:
        return False
    if pulling_parties(setup) or unlike_voters(setup):
        return False
    attracts = all(weight >= 0 for _, weight in model.influence)
    return attracts and 0 < model.r_vv <= _LONGEST_FOR_SHELLS * min(space.size)


class _VariableNoise:
    """One setup on one set of cells, in which only the voters' noise is left to choose.

    Attributes:
        party_potentials: For each group, the parties' part of U in every cell.
        floors: The flat indices of the cells in which a cluster is tried.
    """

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
        model = replace(self._setup.model, sigma_v=sigma)
        return Relaxation(
            self._cells,
            replace(self._setup, model=model),
            self.party_potentials,
            tolerance=_TOLERANCE,
            checkpoint=self._checkpoint,
        )

    def from_uniform(self, sigma: float) -> Rest:
        relaxation = self.at(sigma)
        return relaxation.rest_from(relaxation.uniform())


def _narrow_down(low: float, high: float, clustered_at: Callable[[float], bool]) -> float:
    """Bisect for the greatest noise that leaves clusters. `low` does, and `high` does not."""
    while high > _PRECISION * low:
        middle = math.sqrt(low * high)
        if clustered_at(middle):
            low = middle
        else:
            high = middle
    return low


class ThresholdSearch:
    """Finds the `thresholds` of one setup as it is created, and then the contrast around them."""

    def __init__(
        self,
        frozen: FrozenSetup,
        known_form: float | None = None,
        checkpoint: Callable[[], object] | None = None,
    ) -> None:
        """Do the search.

        Args:
            frozen: The rules and the parties. The model's σ_v does not matter.
            known_form: σ_form, if a closed form gives it. 0 means that no clusters form.
            checkpoint: Is called often, and may raise to cancel the work.
        """
        self._space = frozen.space
        self._setup = plain_setup(frozen.setup)
        self._parties = np.reshape(frozen.parties, (-1, frozen.space.dimensions))
        self._known_form = known_form
        self._checkpoint = checkpoint
        self._system: _VariableNoise | None = None
        self._last_cluster = np.empty(0)
        """The masses of the cluster that has survived the most noise so far."""
        self.thresholds = self._search()

    def _search(self) -> Thresholds:
        if self._setup.model.by_neighbours:
            return Thresholds(None, None, BY_NEIGHBOURS)
        if any(group.sigma_v is not None for group in self._setup.groups):
            return Thresholds(None, None, "groups of voters have noise of their own")
        if self._known_form == 0:
            return Thresholds(None, None, "evenly spread voters stay so at any noise")

        self._system = self._discretise()
        if self._system is None:
            if self._space.dimensions > 2:
                why = "the space has more than two dimensions"
            else:
                why = "a radius is too short for the grid"
            return Thresholds(self._known_form, None, why)

        sigma_form = self._known_form
        if sigma_form is None:
            sigma_form = self._find_sigma_form(self._system)
        if sigma_form is None:
            why = f"too few voters gather, if any, to give a contrast of {MELTED:g}"
            return Thresholds(None, None, why)
        return Thresholds(sigma_form, self._find_sigma_melt(self._system, sigma_form))

    def _discretise(self) -> _VariableNoise | None:
        """Put the setup on a grid or on shells. Return None if neither can describe it."""
        space = self._space
        setup = self._setup
        grid = _fitting_grid(space, setup)

        # Shells are used wherever they can be, unless the smallest 2D grid is enough.
        small_grid_is_enough = grid is not None and grid.shape[0] <= min(_CELLS[2])
        shells_can_serve = self._known_form is not None and _makes_a_round_cluster(space, setup)
        if shells_can_serve and not small_grid_is_enough:
            shells = Shells(space, setup)
            no_parties = np.zeros((len(setup.groups), len(shells.volumes)))
            centre = 0
            return _VariableNoise(shells, setup, no_parties, [centre], self._checkpoint)

        if grid is None:
            return None
        potentials = grid.party_potentials(setup, self._parties)
        floors = valley_floors(grid, setup, potentials)
        return _VariableNoise(grid, setup, potentials, floors, self._checkpoint)

    def _ceiling(self, system: _VariableNoise) -> float:
        """Return a noise at which even the deepest possible landscape makes no cluster."""
        setup = self._setup
        diagonal = math.hypot(*self._space.size)
        voter_depths = []
        for group in setup.groups:
            radius = min(setup.own(group, "r_vv"), diagonal)
            voter_depths.append(setup.own(group, "mu_vv") * radius**2 / 2)
        party_depth = float(np.ptp(system.party_potentials))
        depth = setup.model.heaviest * max(voter_depths) + party_depth
        # If 2U/σ_v² varies by no more than x, the contrast is at most x/4.
        return math.sqrt(2 * depth / (4 * MELTED))

    def _find_sigma_form(self, system: _VariableNoise) -> float | None:
        """Lower the noise until uniform voters gather. Return None if they never do."""

        def clustered_at(sigma: float) -> bool:
            return system.from_uniform(sigma).clustered

        high = self._ceiling(system)
        if high < 1e-12:  # Nothing pulls on the voters.
            return None
        for _ in range(_MOST_COOLINGS):
            low = _COOLING * high
            if clustered_at(low):
                return _narrow_down(low, high, clustered_at)
            high = low
        return None

    def _find_sigma_melt(self, system: _VariableNoise, sigma_form: float) -> float:
        """Return the most noise that a cluster survives, of one started in each party's valley.

        If neighbours do not all attract alike, the pattern that uniform voters form just below
        σ_form is tried too.
        """
        relaxation = system.at(sigma_form)
        starts = [relaxation.gathered(cell) for cell in system.floors]
        if not attracts_evenly(self._setup.model.influence):
            starts.append(system.from_uniform(0.95 * sigma_form).masses)

        sigma_melt = sigma_form
        for masses in starts:
            just_above = _APART * sigma_melt
            rest = system.at(just_above).rest_from(masses)
            if rest.clustered:
                self._last_cluster = rest.masses
                sigma_melt = self._heat(system, just_above)
        return sigma_melt

    def _heat(self, system: _VariableNoise, sigma: float) -> float:
        """Raise the noise from `sigma`, and return the greatest that the last cluster survives."""

        def survives(noise: float) -> bool:
            rest = system.at(noise).rest_from(self._last_cluster)
            if rest.clustered:
                self._last_cluster = rest.masses
            return rest.clustered

        while survives(_HEATING * sigma):
            sigma *= _HEATING
        return _narrow_down(sigma, _HEATING * sigma, survives)

    def from_uniform(self) -> Branch | None:
        """Return the contrast that uniform voters reach, or None if there is no σ_melt."""
        sigma_form, sigma_melt, _ = self.thresholds
        if not (self._system and sigma_form and sigma_melt):
            return None
        # The noises are closest together around σ_form, where the contrast can jump.
        below = sigma_form * np.append(np.linspace(0.15, 0.9, 9), [0.95, 0.98, 1 / _APART])
        above = sigma_form * np.array([_APART, 1.02, 1.05, 1.1, 1.2])
        far_above = np.geomspace(1.3 * sigma_form, max(2 * sigma_melt, 1.0), 14)
        noises = np.concatenate([below, above, far_above])
        contrasts = [self._system.from_uniform(sigma).contrast for sigma in noises]
        return Branch(noises, np.array(contrasts))

    def from_cluster(self) -> Branch | None:
        """Return the contrast of the longest lasting cluster, from below σ_form to past σ_melt.

        It is None unless the thresholds differ.
        """
        sigma_form, sigma_melt, _ = self.thresholds
        if not (self._system and sigma_form and sigma_melt and self.thresholds.differ):
            return None
        just_above = _APART * sigma_melt
        melted = self._system.at(just_above).rest_from(self._last_cluster)

        # Cool the cluster from σ_melt, in steps that start small, each from the rest before it.
        lowest = 0.15 * sigma_form
        falling_noises = sigma_melt - (sigma_melt - lowest) * np.linspace(0, 1, 16) ** 2
        masses = self._last_cluster
        contrasts = [melted.contrast]
        for sigma in falling_noises:
            rest = self._system.at(sigma).rest_from(masses)
            contrasts.append(rest.contrast)
            masses = rest.masses

        noises = np.append(just_above, falling_noises)
        return Branch(np.flip(noises), np.flip(contrasts))
