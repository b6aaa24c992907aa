"""ρ ∝ exp(−2U/σ_v²): letting a density come to a stable rest, with the parties held still.

U depends on ρ, so the formula is repeated until ρ stops changing. That alone can end on a rest
that the least disturbance would undo, because a symmetric density stays symmetric. So each rest is
tested: if some small disturbance grows from round to round, the density is pushed that way, and
the rounds go on.

Densities are handled as masses: an array with a row of cells for each group, which adds up to 1.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from hkviewer.kernels import noise
from hkviewer.scenario.types import Setup

MELTED = 0.2
"""Voters count as clustered from this contrast on."""
_MOST_ROUNDS = 600
_MOST_PUSHES = 8
_PUSH = 0.05
"""The share of the voters that a push moves."""
_NEUTRAL = 1.001
"""A disturbance must grow by more than this factor in a round. Sliding a cluster along gives 1."""
_DIRECTIONS = 16
"""The dimension of the Krylov space in which the fastest disturbance is looked for."""


class Cells(Protocol):
    """A division of the space, on which the voters' pull can be summed."""

    volumes: np.ndarray

    def voter_potentials(self, setup: Setup, density: np.ndarray) -> np.ndarray:
        """Return, for each group of `setup`, the part of U due to all voters' `density`."""


class Rest(NamedTuple):
    """Where the rounds ended. `converged` says that the masses are both at rest and stable."""

    masses: np.ndarray
    contrast: float
    converged: bool

    @property
    def clustered(self) -> bool:
        """Whether the contrast reaches 0.2."""
        return self.contrast >= MELTED


def group_shares(setup: Setup) -> np.ndarray:
    """Return each group's share of the voters in `setup`. They add up to 1."""
    shares = np.array([group.share for group in setup.voter_groups])
    return np.asarray(shares / shares.sum())


class Relaxation:
    """Finds rests under one set of rules, in which every group has noise."""

    def __init__(
        self,
        cells: Cells,
        setup: Setup,
        party_potentials: np.ndarray,
        tolerance: float = 1e-6,
        checkpoint: Callable[[], object] | None = None,
    ) -> None:
        """Prepare the rounds.

        Args:
            cells: Where the voters can be.
            setup: The rules.
            party_potentials: For each group, the parties' part of U in every cell.
            tolerance: The voters are at rest when a round would move a smaller share than this.
            checkpoint: Is called at every round, and may raise to cancel the work.
        """
        self._cells = cells
        self._setup = setup
        self._party_potentials = party_potentials
        self._tolerance = tolerance
        self._checkpoint = checkpoint
        self._axes = tuple(range(1, party_potentials.ndim))
        by_group = (-1,) + (1,) * len(self._axes)
        noises = np.array([setup.own(group, "sigma_v") for group in setup.voter_groups])
        self._coldness = (2 / noises**2).reshape(by_group)
        self._shares = group_shares(setup).reshape(by_group)
        self._even = cells.volumes / cells.volumes.sum()

    def uniform(self) -> np.ndarray:
        """Return the masses of evenly spread voters."""
        return np.asarray(self._shares * self._even)

    def gathered(self, cell: int) -> np.ndarray:
        """Return the masses of voters who are all in the cell with the flat index `cell`."""
        everyone = np.zeros_like(self._even)
        everyone.flat[cell] = 1.0
        return np.asarray(self._shares * everyone)

    def potentials(self, masses: np.ndarray) -> np.ndarray:
        """Return each group's U, for voters with these `masses`."""
        return np.asarray(self._party_potentials + self._voter_potentials(masses))

    def free_energy(self, masses: np.ndarray) -> float:
        """Return F = ∫ ρ (U_parties + U_voters/2) + (σ_v²/2) ∫ ρ ln ρ for these `masses`.

        It is summed over the groups, each with its density scaled to 1 inside the logarithm.
        """
        energy = masses * (self._party_potentials + self._voter_potentials(masses) / 2)
        scaled = np.ones_like(masses)
        np.divide(masses, self._shares * self._cells.volumes, out=scaled, where=masses > 1e-300)
        disorder = masses * np.log(scaled) / self._coldness
        return float(energy.sum() + disorder.sum())

    def rest_from(self, masses: np.ndarray) -> Rest:
        """Return the stable rest that is reached from `masses`."""
        for _ in range(_MOST_PUSHES):
            masses, settled = self._settle(masses)
            growth, disturbance = self._fastest_disturbance(masses)
            if growth <= _NEUTRAL:
                return Rest(masses, self._contrast(masses), converged=settled)
            masses = self._pushed(masses, disturbance)
        masses, _ = self._settle(masses)
        return Rest(masses, self._contrast(masses), converged=False)

    def _contrast(self, masses: np.ndarray) -> float:
        return float(np.abs(masses.sum(axis=0) - self._even).sum() / 2)

    def _voter_potentials(self, masses: np.ndarray) -> np.ndarray:
        density = masses.sum(axis=0) / self._cells.volumes
        return self._cells.voter_potentials(self._setup, density)

    def _sum_by_group(self, values: np.ndarray) -> np.ndarray:
        return np.asarray(values.sum(axis=self._axes, keepdims=True))

    def _next_round(self, masses: np.ndarray) -> np.ndarray:
        heights = self.potentials(masses)
        heights -= heights.min(axis=self._axes, keepdims=True)
        weights = np.exp(-self._coldness * heights) * self._even
        return np.asarray(weights * (self._shares / self._sum_by_group(weights)))

    def _settle(self, masses: np.ndarray) -> tuple[np.ndarray, bool]:
        """Return the masses after the rounds, and whether they stopped changing.

        Repulsion makes a density flip between two shapes. Each round then goes only part way.
        """
        stride = 1.0
        last_change = np.zeros_like(masses)
        for _ in range(_MOST_ROUNDS):
            if self._checkpoint:
                self._checkpoint()
            target = self._next_round(masses)
            change = target - masses
            if np.abs(change).sum() / 2 < self._tolerance:
                return target, True
            flips = (change * last_change).sum() < -0.3 * np.square(last_change).sum()
            stride = stride / 2 if flips else min(1.1 * stride, 1.0)
            masses = masses + stride * change
            last_change = change
        return masses, False

    def _fastest_disturbance(self, masses: np.ndarray) -> tuple[float, np.ndarray]:
        """Return the greatest factor by which a round multiplies a small change, and that change.

        This is Arnoldi's method. Changes are divided by √masses, which makes a round symmetric.
        """
        root = np.sqrt(masses)
        shares = np.maximum(self._shares, 1e-300)

        def after_a_round(change: np.ndarray) -> np.ndarray:
            rise = self._voter_potentials(root * change)
            rise = rise - self._sum_by_group(masses * rise) / shares
            return np.asarray(-self._coldness * root * rise)

        chance = noise.draw(masses.size, 0, noise.START).reshape(masses.shape) - 0.5
        vector = after_a_round(chance)
        basis: list[np.ndarray] = []
        projected = np.zeros((_DIRECTIONS + 1, _DIRECTIONS))
        length = _length(vector)
        while len(basis) < _DIRECTIONS and length > 1e-9:
            column = len(basis)
            basis.append(vector / length)
            vector = after_a_round(basis[column])
            for row, earlier in enumerate(basis):
                projected[row, column] = (earlier * vector).sum()
                vector -= projected[row, column] * earlier
            length = _length(vector)
            projected[column + 1, column] = length
        if not basis:
            return 0.0, vector
        factors, mixtures = np.linalg.eig(projected[: len(basis), : len(basis)])
        fastest = factors.real.argmax()
        direction = np.einsum("i,i...->...", mixtures[:, fastest].real, np.array(basis))
        return float(factors[fastest].real), root * direction

    def _pushed(self, masses: np.ndarray, disturbance: np.ndarray) -> np.ndarray:
        """Move some voters along `disturbance`, in the sense in which they are already drifting."""
        drift = self._next_round(masses) - masses
        if (drift * disturbance).sum() < 0:
            disturbance = -disturbance
        pushed = masses + disturbance * (2 * _PUSH / np.abs(disturbance).sum())
        pushed = np.maximum(pushed, 0.0)
        return np.asarray(pushed * self._shares / np.maximum(self._sum_by_group(pushed), 1e-300))


def _length(vector: np.ndarray) -> float:
    return math.sqrt(np.square(vector).sum())
