"""ρ ∝ exp(−2U/σ_v²): letting a density come to a stable rest, with the parties held still.

ρ is the voters' density, U the potential in which they roll downhill, and σ_v their noise. U
depends on ρ, so the formula is applied in rounds until ρ stops changing. That ρ is called a rest.

The rounds alone can end on a rest that the least disturbance would undo, because a symmetric
density stays symmetric. So each rest is tested: if some small disturbance grows from round to
round, the density is pushed that way, and the rounds go on.

Densities are handled as masses: an array with a row of cells for each group, which adds up to 1.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from hkviewer.kernels import noise
from hkviewer.scenario.types import Setup

MELTED = 0.2
"""Voters count as clustered from this contrast on: the share who must move to level ρ."""
_MOST_ROUNDS = 600
_MOST_PUSHES = 8
_PUSH = 0.05
"""The share of the voters that a push moves."""
_NEUTRAL = 1.001
"""A disturbance must grow by more than this factor in a round. Sliding a cluster along gives 1."""
_DIRECTIONS = 16
"""The dimension of the Krylov space in which the fastest disturbance is looked for."""
_REVERSAL = 0.3
"""A density is flipping if a round would undo more than this share of the last round's change."""
_TINY = 1e-300
"""Keeps empty cells and empty groups from causing a division by 0, or the logarithm of 0."""


class Cells(Protocol):
    """A division of the space, on which the voters' pull can be summed."""

    volumes: np.ndarray

    def voter_potentials(self, setup: Setup, density: np.ndarray) -> np.ndarray:
        """Return, for each group, the part of U that is due to the `density` of all voters."""


class Rest(NamedTuple):
    """Where the rounds ended. `converged` says that the masses are both at rest and stable."""

    masses: np.ndarray
    contrast: float
    converged: bool

    @property
    def clustered(self) -> bool:
        return self.contrast >= MELTED


def group_shares(setup: Setup) -> np.ndarray:
    """Return each group's share of the voters. They add up to 1."""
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
        """`party_potentials` has, for each group, the parties' part of U in every cell.

        The voters are at rest when a round would move a smaller share of them than `tolerance`.
        `checkpoint` is called at every round, and may raise to cancel the work.
        """
        self._cells = cells
        self._setup = setup
        self._party_potentials = party_potentials
        self._tolerance = tolerance
        self._checkpoint = checkpoint
        self._cell_axes = tuple(range(1, party_potentials.ndim))
        self._volume_shares = cells.volumes / cells.volumes.sum()

        # These have one value for each group, and are shaped to broadcast against masses.
        by_group = (-1,) + (1,) * len(self._cell_axes)
        noises = np.array([setup.own(group, "sigma_v") for group in setup.voter_groups])
        self._inverse_temperatures = (2 / noises**2).reshape(by_group)
        self._group_shares = group_shares(setup).reshape(by_group)

    def uniform(self) -> np.ndarray:
        """Return the masses of evenly spread voters."""
        return np.asarray(self._group_shares * self._volume_shares)

    def gathered(self, cell: int) -> np.ndarray:
        """Return the masses of voters who are all in the cell with the flat index `cell`."""
        distribution = np.zeros_like(self._volume_shares)
        distribution.flat[cell] = 1.0
        return np.asarray(self._group_shares * distribution)

    def potentials(self, masses: np.ndarray) -> np.ndarray:
        """Return each group's U, for voters with these `masses`."""
        return np.asarray(self._party_potentials + self._voter_potentials(masses))

    def free_energy(self, masses: np.ndarray) -> float:
        """Return F = ∫ ρ (U_parties + U_voters/2) + (σ_v²/2) ∫ ρ ln ρ for these `masses`.

        It is summed over the groups, each with its density scaled to 1 inside the logarithm.
        """
        energy = masses * (self._party_potentials + self._voter_potentials(masses) / 2)
        densities = np.ones_like(masses)  # An empty cell keeps this 1, and so adds nothing.
        divisor = self._group_shares * self._cells.volumes
        np.divide(masses, divisor, out=densities, where=masses > _TINY)
        entropy_term = masses * np.log(densities) / self._inverse_temperatures
        return float(energy.sum() + entropy_term.sum())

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
        return float(np.abs(masses.sum(axis=0) - self._volume_shares).sum() / 2)

    def _voter_potentials(self, masses: np.ndarray) -> np.ndarray:
        density = masses.sum(axis=0) / self._cells.volumes
        return self._cells.voter_potentials(self._setup, density)

    def _sum_by_group(self, values: np.ndarray) -> np.ndarray:
        return np.asarray(values.sum(axis=self._cell_axes, keepdims=True))

    def _next_round(self, masses: np.ndarray) -> np.ndarray:
        """Return masses ∝ exp(−2U/σ_v²), for the U that the given masses make."""
        heights = self.potentials(masses)
        heights -= heights.min(axis=self._cell_axes, keepdims=True)  # So that exp cannot overflow.
        weights = np.exp(-self._inverse_temperatures * heights) * self._volume_shares
        return np.asarray(weights * (self._group_shares / self._sum_by_group(weights)))

    def _settle(self, masses: np.ndarray) -> tuple[np.ndarray, bool]:
        """Return the masses after the rounds, and whether they stopped changing.

        Repulsion makes a density flip between two shapes. Each round then goes only part way.
        """
        step_size = 1.0
        last_change = np.zeros_like(masses)
        for _ in range(_MOST_ROUNDS):
            if self._checkpoint:
                self._checkpoint()
            target = self._next_round(masses)
            change = target - masses
            share_moved = np.abs(change).sum() / 2
            if share_moved < self._tolerance:
                return target, True

            is_flipping = (change * last_change).sum() < -_REVERSAL * np.square(last_change).sum()
            if is_flipping:
                step_size /= 2
            else:
                step_size = min(1.1 * step_size, 1.0)
            masses = masses + step_size * change
            last_change = change
        return masses, False

    def _fastest_disturbance(self, masses: np.ndarray) -> tuple[float, np.ndarray]:
        """Return the greatest factor by which a round multiplies a small change, and that change.

        That is the leading eigenvalue of a round, linearised about `masses`. Changes are handled
        divided by √masses, which makes the linear map symmetric.
        """
        root_masses = np.sqrt(masses)
        shares = np.maximum(self._group_shares, _TINY)

        def after_a_round(change: np.ndarray) -> np.ndarray:
            rise = self._voter_potentials(root_masses * change)
            mean_rise = self._sum_by_group(masses * rise) / shares  # This part moves nobody.
            return np.asarray(-self._inverse_temperatures * root_masses * (rise - mean_rise))

        random_change = noise.draw(masses.size, seed=0, stream=noise.START) - 0.5
        start = after_a_round(random_change.reshape(masses.shape))
        growth, direction = _leading_eigenpair(after_a_round, start)
        return growth, root_masses * direction

    def _pushed(self, masses: np.ndarray, disturbance: np.ndarray) -> np.ndarray:
        """Move some voters along `disturbance`, or against it if they already drift that way."""
        drift = self._next_round(masses) - masses
        if (drift * disturbance).sum() < 0:
            disturbance = -disturbance
        # A voter who moves counts twice in the sum: where it leaves, and where it arrives.
        pushed = masses + disturbance * (2 * _PUSH / np.abs(disturbance).sum())

        # No mass may be negative, and each group must keep its share.
        pushed = np.maximum(pushed, 0.0)
        group_totals = np.maximum(self._sum_by_group(pushed), _TINY)
        return np.asarray(pushed * self._group_shares / group_totals)


def _length(vector: np.ndarray) -> float:
    return math.sqrt(np.square(vector).sum())


def _leading_eigenpair(
    linear_map: Callable[[np.ndarray], np.ndarray], start: np.ndarray
) -> tuple[float, np.ndarray]:
    """Return the greatest eigenvalue of `linear_map` and its eigenvector, by Arnoldi's method.

    `start` is the map's image of a random vector. If that is all but zero, so is the map, and the
    eigenvalue is 0.
    """
    basis: list[np.ndarray] = []
    hessenberg = np.zeros((_DIRECTIONS + 1, _DIRECTIONS))  # The map, in that orthonormal basis.
    vector = start
    length = _length(vector)
    while len(basis) < _DIRECTIONS and length > 1e-9:
        column = len(basis)
        basis.append(vector / length)
        vector = linear_map(basis[column])
        for row, earlier in enumerate(basis):
            hessenberg[row, column] = (earlier * vector).sum()
            vector -= hessenberg[row, column] * earlier
        length = _length(vector)
        hessenberg[column + 1, column] = length
    if not basis:
        return 0.0, start

    size = len(basis)
    eigenvalues, eigenvectors = np.linalg.eig(hessenberg[:size, :size])
    greatest = eigenvalues.real.argmax()
    coefficients = eigenvectors[:, greatest].real
    eigenvector = np.einsum("i,i...->...", coefficients, np.array(basis))
    return float(eigenvalues[greatest].real), eigenvector
