"""The voters as a density on a grid, in 1D and 2D: its potentials, and the mean-field equation.

    ∂ρ/∂t = −∇·[ρ (μ_vv K⋆ρ + μ_pv pull(v, parties))] + (σ_v²/2) Δρ

The density ρ drifts with the pull of the voters (K⋆ρ, of strength μ_vv) and of the parties (of
strength μ_pv), and spreads with the noise σ_v.

It is solved by finite volumes with Scharfetter–Gummel fluxes. Both forces are gradients of a
potential U, which is taken at the cell centres, so a steady state is exactly ∝ exp(−2U/σ_v²) there.
What leaves one cell enters the next, and no substep moves more than a cell holds, so the total mass
is kept and no density turns negative. Each group of voters has a density of its own, which moves by
the group's parameters in the field of all voters.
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

_USUAL_CELLS = {1: 256, 2: 96}
"""By dimension: the default number of cells along a side."""
_REFRESH_TIME = 0.05
"""The voters' potential is worked out anew after this much simulated time, divided by μ_vv."""
_LONGEST_PIECE = 1.0
"""The most simulated time for one call of the kernel, during which Ctrl+C has no effect."""
_GREATEST_LIVE_STRENGTH = 25


def check_landscape(setup: Setup, result: str) -> None:
    """Raise InputError if the force on a voter is not the slope of any potential U, or landscape.

    `result` names, for the message, what cannot be given then.
    """
    if setup.model.by_neighbours:
        raise InputError(
            f'is "neighbours": that pull is not the slope of U, so there is no {result}',
            key="model.normalise",
            value="neighbours",
            mend='use "population", or run a Simulation.',
        )


def _greatest_strength(setup: Setup) -> float:
    """Return the greatest μ_pv, or μ_vv times a neighbour's weight, that any group feels."""
    strengths = []
    for group in setup.voter_groups:
        strengths.append(setup.own(group, "mu_vv") * setup.model.heaviest)
        for party in setup.parties:
            strengths.append(setup.charisma(group, party))
    return max(strengths)


def why_no_live_field(state: State) -> str:
    """Return a sentence on why the mean field is not solved alongside the run, or "" if it is.

    With much noise or strong forces, the solver's substeps would hold up the run.
    """
    setup = state.setup
    if setup.model.by_neighbours:
        return f"It is not solved while {BY_NEIGHBOURS}."

    greatest_noise = max(setup.own(group, "sigma_v") for group in setup.voter_groups)
    too_noisy = greatest_noise > min(state.space.size) / 2
    too_strong = _greatest_strength(setup) > _GREATEST_LIVE_STRENGTH
    if state.space.dimensions > 2 or too_noisy or too_strong:
        return "It is solved in 1 or 2 dimensions, for noise up to 0.5 and strengths up to 25."
    return ""


def well(squared: np.ndarray, radius: float, space: Space) -> np.ndarray:
    """Return w(r, R) = (min(r, R)² − R²)/2, whose slope is the pull of one agent.

    r² is `squared`. R is `radius`, but no more than the diagonal of the space.
    """
    reach = min(radius, math.hypot(*space.size))
    return np.asarray(np.minimum(squared - reach**2, 0.0) / 2)


class Grid:
    """Equal cells that tile a space of one or two dimensions.

    A density is an array of the grid's shape. A stack has one density for each group of voters,
    and their sum integrates to 1. No method changes a stack that it is given.

    Attributes:
        space: The space that the cells tile.
        shape: The number of cells along each axis.
        spacing: The side of a cell along each axis, in the units of the space.
        centres: For each axis, the centres of the cells.
        volumes: The volume of each cell, in the grid's shape.
    """

    def __init__(self, space: Space, cells: int | None = None) -> None:
        """Divide each axis into `cells` cells. Beyond two dimensions, raise InputError."""
        if space.dimensions > 2:
            raise InputError(
                "the mean field is solved in 1 or 2 dimensions", mend="lower space.dimensions."
            )
        cells = cells or _USUAL_CELLS[space.dimensions]
        self.space = space
        self.shape = (cells,) * space.dimensions
        self.spacing = np.array(space.size) / self.shape
        self.centres = [(np.arange(cells) + 0.5) * cell_side for cell_side in self.spacing]
        self.volumes = np.full(self.shape, self.spacing.prod())

        self._points = np.stack(np.meshgrid(*self.centres, indexing="ij"), axis=-1)
        """The centre of every cell. The last axis has its coordinates."""
        # A convolution by FFT wraps around. Between walls, padding with zeros prevents that.
        fft_cells = cells if space.periodic else 2 * cells
        self._fft_shape = (fft_cells,) * space.dimensions
        self._well_spectra: dict[tuple[float, Rings], np.ndarray] = {}

    def stack_of(self, density: Any, state: State) -> np.ndarray:
        """Return a stack in which every group is spread like `density`, which need not be scaled.

        Each group has the share of the voters that it has in `state`.

        Raises:
            InputError: `density` does not have the grid's shape, is negative anywhere, or has no
                finite, positive sum.
        """
        values = floats_with_nan(density)
        is_usable = values.shape == self.shape and values.min() >= 0 and 0 < values.sum() < math.inf
        if not is_usable:
            raise InputError(
                "cannot be used",
                key=Name("the density", "density"),
                mend=f"it must have shape {self.shape}, be 0 or more everywhere, and not all 0.",
            )
        group_sizes = np.bincount(state.groups, minlength=len(state.setup.voter_groups))
        shares = group_sizes / state.count
        normalised = values / (values.sum() * self.spacing.prod())
        return np.asarray(np.multiply.outer(shares, normalised))

    def count(self, state: State) -> np.ndarray:
        """Return the stack that comes from counting the voters of `state` in the cells."""
        ranges = [(0, side) for side in self.space.size]
        counts = []
        for group in range(len(state.setup.voter_groups)):
            members = state.voters[state.groups == group]
            histogram, _ = np.histogramdd(members, self.shape, ranges)
            counts.append(histogram)
        return np.asarray(np.array(counts) / (state.count * self.spacing.prod()))

    def _squared_pair_distances(self) -> np.ndarray:
        offsets = []
        for cells, cell_side in zip(self._fft_shape, self.spacing, strict=True):
            offsets_in_cells = np.fft.fftfreq(cells) * cells  # 0, 1, 2, …, −2, −1
            offsets.append(offsets_in_cells * cell_side)
        return np.asarray(np.sum(np.square(np.meshgrid(*offsets, indexing="ij")), axis=0))

    def pair_distances(self) -> np.ndarray:
        """Return the distance for each offset between two cells, laid out as `convolve` needs."""
        return np.asarray(np.sqrt(self._squared_pair_distances()))

    def distances_to(self, position: np.ndarray) -> np.ndarray:
        """Return how far the centre of each cell is from `position`."""
        displacements = self.space.displacement(self._points, position)
        return np.asarray(np.linalg.norm(displacements, axis=-1))

    def _to_spectrum(self, density: np.ndarray) -> np.ndarray:
        return np.fft.rfftn(density, self._fft_shape, axes=range(len(self.shape)))

    def _from_spectrum(self, spectrum: np.ndarray) -> np.ndarray:
        padded = np.fft.irfftn(spectrum, self._fft_shape, axes=range(len(self.shape)))
        without_padding = tuple(slice(cells) for cells in self.shape)
        return padded[without_padding]

    def convolve(self, density: np.ndarray, kernel: np.ndarray) -> np.ndarray:
        """Return ∫ k(x − y) ρ(y) dy. The `kernel` k is laid out like `pair_distances`."""
        spectrum = self._to_spectrum(density) * np.fft.rfftn(kernel)
        return np.asarray(self._from_spectrum(spectrum) * self.spacing.prod())

    def _well_spectrum(self, radius: float, rings: Rings) -> np.ndarray:
        """Return the Fourier transform of one voter's well, times the volume of a cell."""
        spectrum = self._well_spectra.get((radius, rings))
        if spectrum is not None:
            return spectrum

        # The cache has room for the radius of every group, but does not grow as radii change.
        if len(self._well_spectra) > MAX_GROUPS:
            self._well_spectra.clear()
        squared = self._squared_pair_distances()
        potential = sum(
            disc.weight * well(squared, disc.edge * radius, self.space) for disc in discs_of(rings)
        )
        spectrum = np.fft.rfftn(potential * self.spacing.prod())
        self._well_spectra[radius, rings] = spectrum
        return spectrum

    def party_potentials(self, setup: Setup, parties: np.ndarray) -> np.ndarray:
        """Return, for each group, the parties' part of the potential U in every cell.

        `parties` are their positions, of shape (N_p, d).
        """
        potentials = np.zeros((len(setup.voter_groups), *self.shape))
        for party, position in zip(setup.parties, parties, strict=True):
            squared = np.square(self.space.displacement(self._points, position)).sum(axis=-1)
            valley = well(squared, setup.own(party, "r_pv"), self.space)
            for index, group in enumerate(setup.voter_groups):
                potentials[index] += setup.charisma(group, party) / len(parties) * valley
        return potentials

    def voter_potentials(self, setup: Setup, density: np.ndarray) -> np.ndarray:
        """Return, for each group, the part of U that is due to the `density` of all voters."""
        spectrum = self._to_spectrum(density)
        wells_by_radius: dict[float, np.ndarray] = {}
        potentials = []
        for group in setup.voter_groups:
            radius = setup.own(group, "r_vv")
            if radius not in wells_by_radius:
                well_spectrum = self._well_spectrum(radius, setup.model.influence)
                wells_by_radius[radius] = self._from_spectrum(spectrum * well_spectrum)
            potentials.append(setup.own(group, "mu_vv") * wells_by_radius[radius])
        return np.array(potentials)

    def evolve(
        self, stack: np.ndarray, time: float, setup: Setup, parties: np.ndarray
    ) -> np.ndarray:
        """Return a new stack with the densities after `time` more units of simulated time.

        Throughout, the rules stay the same and the parties are held at `parties`, (N_p, d).
        """
        groups = setup.voter_groups
        party_potentials = self.party_potentials(setup, parties)
        fastest_rate = max(setup.own(group, "mu_vv") for group in groups) * setup.model.heaviest
        pieces_per_time = max(fastest_rate / _REFRESH_TIME, 1 / _LONGEST_PIECE)
        pieces = max(1, math.ceil(time * pieces_per_time))

        # The kernel always works in 2D. A line is a single column, whose width is not used.
        rows = self.shape[0]
        spacing = np.resize(self.spacing, 2)

        evolved = stack.copy()
        for _ in range(pieces):
            potentials = party_potentials + self.voter_potentials(setup, evolved.sum(axis=0))
            for density, potential, group in zip(evolved, potentials, groups, strict=True):
                transport(
                    density.reshape(rows, -1),
                    potential.reshape(rows, -1),
                    spacing,
                    periodic=self.space.periodic,
                    diffusion=setup.own(group, "sigma_v") ** 2 / 2,
                    time=time / pieces,
                )
        return evolved
