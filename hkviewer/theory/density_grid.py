"""∂ρ/∂t = −∇·[ρ (μ_vv K⋆ρ + μ_pv pull(v, parties))] + (σ_v²/2) Δρ, in 1D and 2D.

Finite volumes with Scharfetter–Gummel fluxes. Both forces are gradients of a potential, which is
taken at the cell centres, so a steady state is exactly ∝ exp(−2U/σ_v²) there. What leaves one
cell enters the next, and no substep moves more than a cell holds: mass and sign are kept.
Each group of voters has a density of its own, which moves by its parameters in the field of all.
"""

import math
from typing import Any

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.errors import InputError, Name
from hkviewer.kernels.transport import transport
from hkviewer.scenario.influence import Rings, discs_of
from hkviewer.scenario.missing_values import floats_with_nan
from hkviewer.scenario.parameters import MAX_GROUPS
from hkviewer.scenario.types import Setup, Space
from hkviewer.theory.assumptions import BY_NEIGHBOURS

_REFRESH = 0.05
"""The voters' potential is worked out anew after this much time, divided by μ_vv."""
_LONGEST_PIECE = 1.0
"""The most time to spend in one call of the kernel, where Ctrl+C is not heard."""


def check_landscape(setup: Setup, result: str) -> None:
    """Raise InputError, saying that there is no `result`, if `setup` has no potential U."""
    if setup.model.by_neighbours:
        raise InputError(
            f'is "neighbours": that pull is not the slope of U, so there is no {result}',
            key="model.normalise",
            value="neighbours",
            mend='use "population", or run a Simulation.',
        )


def why_no_live_field(state: State) -> str:
    """Return a sentence on why the mean field is not solved alongside `state`, or nothing.

    With much noise or strong forces, the solver's substeps would hold up the run.
    """
    if state.setup.model.by_neighbours:
        return f"It is not solved while {BY_NEIGHBOURS}."
    setup, groups = state.setup, state.setup.voter_groups
    strengths = [setup.own(group, "mu_vv") * setup.model.heaviest for group in groups]
    strengths += [setup.charisma(group, party) for group in groups for party in setup.parties]
    noisy = any(setup.own(group, "sigma_v") > min(state.space.size) / 2 for group in groups)
    if state.space.dimensions > 2 or noisy or max(strengths) > 25:
        return "It is solved in 1 or 2 dimensions, for noise up to 0.5 and strengths up to 25."
    return ""


def well(squared: np.ndarray, radius: float, space: Space) -> np.ndarray:
    """Return w(r, R) = (min(r, R)² − R²)/2, whose slope is the pull of one agent.

    r² is `squared`. R is `radius`, but no more than the diagonal of `space`.
    """
    return np.asarray(np.minimum(squared - min(radius, math.hypot(*space.size)) ** 2, 0.0) / 2)


class Grid:
    """The cells on which densities live.

    A stack of densities has one for each group, each indexed by axis, and integrates to 1 in all.
    No method changes a stack that it is given.

    Attributes:
        space: The space that the cells tile.
        shape: The number of cells along each axis.
        spacing: The side of a cell along each axis, in the units of the space.
        centres: For each axis, the centres of the cells.
        volumes: The volume of each cell, in the grid's shape.
    """

    def __init__(self, space: Space, cells: int | None = None) -> None:
        """Divide each axis of `space` into `cells` cells: by default, 256 in 1D and 96 in 2D.

        A space of more than two dimensions raises an InputError.
        """
        if space.dimensions > 2:
            raise InputError(
                "the mean field is solved in 1 or 2 dimensions", mend="lower space.dimensions."
            )
        self.space = space
        self.shape = (cells or (256 if space.dimensions == 1 else 96),) * space.dimensions
        self.spacing = np.array(space.size) / self.shape
        self.centres = [(np.arange(self.shape[0]) + 0.5) * h for h in self.spacing]
        self.volumes = np.full(self.shape, self.spacing.prod())
        self._points = np.stack(np.meshgrid(*self.centres, indexing="ij"), axis=-1)
        self._padded = tuple(n if space.periodic else 2 * n for n in self.shape)
        self._kernels: dict[tuple[float, Rings], np.ndarray] = {}

    def stack_of(self, density: Any, state: State) -> np.ndarray:
        """Return a stack in which every group is spread like `density`, which need not be scaled.

        Each group has the share of the voters that it has in `state`. A `density` that has not
        the grid's shape, is negative anywhere, or has no finite, positive sum raises an InputError.
        """
        density = floats_with_nan(density)
        if density.shape != self.shape or not (density.min() >= 0 and 0 < density.sum() < math.inf):
            raise InputError(
                "cannot be used",
                key=Name("the density", "density"),
                mend=f"it must have shape {self.shape}, be 0 or more everywhere, and not all 0.",
            )
        shares = np.bincount(state.groups, minlength=len(state.setup.voter_groups)) / state.count
        return np.multiply.outer(shares, density / (density.sum() * self.spacing.prod()))

    def count(self, state: State) -> np.ndarray:
        """Return the stack of the voters of `state`, counted in the cells."""
        sides = [(0, side) for side in self.space.size]
        counts = [
            np.histogramdd(state.voters[state.groups == group], self.shape, sides)[0]
            for group in range(len(state.setup.voter_groups))
        ]
        return np.asarray(np.array(counts) / (state.count * self.spacing.prod()))

    def _pair_squares(self) -> np.ndarray:
        offsets = (
            np.fft.fftfreq(n) * n * h for n, h in zip(self._padded, self.spacing, strict=True)
        )
        return np.asarray(np.sum(np.square(np.meshgrid(*offsets, indexing="ij")), axis=0))

    def pair_distances(self) -> np.ndarray:
        """Return the distance for each offset between two cells, laid out as `convolve` needs."""
        return np.sqrt(self._pair_squares())

    def distances_to(self, position: np.ndarray) -> np.ndarray:
        """Return how far the centre of each cell is from `position`."""
        return np.asarray(np.linalg.norm(self.space.displacement(self._points, position), axis=-1))

    def convolve(self, density: np.ndarray, kernel: np.ndarray) -> np.ndarray:
        """Return ∫ k(x − y) ρ(y) dy for a `density`, and a `kernel` like `pair_distances`."""
        axes, inside = range(len(self.shape)), tuple(map(slice, self.shape))
        spectrum = np.fft.rfftn(density, self._padded, axes) * np.fft.rfftn(kernel)
        return np.asarray(np.fft.irfftn(spectrum, self._padded, axes)[inside] * self.spacing.prod())

    def _kernel(self, radius: float, rings: Rings) -> np.ndarray:
        if (kernel := self._kernels.get((radius, rings))) is None:
            if len(self._kernels) > MAX_GROUPS:
                self._kernels.clear()
            squares = self._pair_squares()
            potential = sum(
                disc.weight * well(squares, disc.edge * radius, self.space)
                for disc in discs_of(rings)
            )
            kernel = self._kernels[radius, rings] = np.fft.rfftn(potential * self.spacing.prod())
        return kernel

    def party_potentials(self, setup: Setup, parties: np.ndarray) -> np.ndarray:
        """Return, for each group of `setup`, the parties' part of the potential U in every cell.

        `parties` are their positions, of shape (N_p, d).
        """
        potentials = np.zeros((len(setup.voter_groups), *self.shape))
        for party, position in zip(setup.parties, parties, strict=True):
            squared = np.square(self.space.displacement(self._points, position)).sum(axis=-1)
            valley = well(squared, setup.own(party, "r_pv"), self.space)
            for potential, group in zip(potentials, setup.voter_groups, strict=True):
                potential += setup.charisma(group, party) / len(parties) * valley
        return potentials

    def voter_potentials(self, setup: Setup, density: np.ndarray) -> np.ndarray:
        """Return, for each group of `setup`, the part of U due to all voters' `density`."""
        axes, inside = range(len(self.shape)), tuple(map(slice, self.shape))
        spectrum, groups = np.fft.rfftn(density, self._padded, axes), setup.voter_groups
        rings = setup.model.influence
        fields = {
            radius: np.fft.irfftn(spectrum * self._kernel(radius, rings), self._padded, axes)[
                inside
            ]
            for radius in {setup.own(group, "r_vv") for group in groups}
        }
        return np.array([setup.own(g, "mu_vv") * fields[setup.own(g, "r_vv")] for g in groups])

    def evolve(
        self, stack: np.ndarray, time: float, setup: Setup, parties: np.ndarray
    ) -> np.ndarray:
        """Return a new stack: the densities some time later.

        Args:
            stack: The densities to start from.
            time: How long they evolve, in simulated time.
            setup: The rules, which hold throughout.
            parties: The positions at which the parties are held, of shape (N_p, d).
        """
        groups, outer = setup.voter_groups, self.party_potentials(setup, parties)
        fastest = max(setup.own(group, "mu_vv") for group in groups) * setup.model.heaviest
        pieces = max(1, math.ceil(time * max(fastest / _REFRESH, 1 / _LONGEST_PIECE)))
        stack, spacing = stack.copy(), np.resize(self.spacing, 2)
        for _ in range(pieces):
            potentials = outer + self.voter_potentials(setup, stack.sum(axis=0))
            for density, potential, group in zip(stack, potentials, groups, strict=True):
                transport(
                    density.reshape(self.shape[0], -1),
                    potential.reshape(self.shape[0], -1),
                    spacing,
                    self.space.periodic,
                    setup.own(group, "sigma_v") ** 2 / 2,
                    time / pieces,
                )
        return stack
