"""∂ρ/∂t = −∇·[ρ (μ_vv K⋆ρ + μ_pv pull(v, parties))] + (σ_v²/2) Δρ, in 1D and 2D.

Finite volumes with Scharfetter–Gummel fluxes. Both forces are gradients of a potential, which is
taken at the cell centres, so a steady state is exactly ∝ exp(−2U/σ_v²) there. What leaves one
cell enters the next, and no substep moves more than a cell holds: mass and sign are kept.
"""

import math
from typing import Any

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.errors import InputError
from hkviewer.kernels.transport import transport
from hkviewer.scenario.parts import Setup, Space

_REFRESH = 0.05
"""The voters' potential is worked out anew after this much time, divided by μ_vv."""


def too_slow_live(state: State) -> bool:
    """Whether the solver's substeps would be so many as to hold up a run."""
    setup, model, side = state.setup, state.setup.model, min(state.space.size)
    strongest = max([model.mu_vv, *(setup.own(party, "mu_pv") for party in setup.parties)])
    return state.space.dimensions > 2 or model.sigma_v > side / 2 or strongest > 25


class Density:
    def __init__(self, space: Space, cells: int | None = None) -> None:
        if space.dimensions > 2:
            raise InputError(
                "the mean field is solved in 1 or 2 dimensions: lower space.dimensions."
            )
        self.space = space
        self.shape = (cells or (256 if space.dimensions == 1 else 96),) * space.dimensions
        self.spacing = np.array(space.size) / self.shape
        self.centres = [(np.arange(self.shape[0]) + 0.5) * h for h in self.spacing]
        self.values = np.full(self.shape, 1 / math.prod(space.size))
        """Indexed by axis, and integrating to 1."""
        self._points = np.stack(np.meshgrid(*self.centres, indexing="ij"), axis=-1)
        self._padded = tuple(n if space.periodic else 2 * n for n in self.shape)
        self._kernel: tuple[float, Any] = (-1.0, None)

    def set(self, values: Any) -> None:
        values = np.array(values, dtype=float)
        if values.shape != self.shape or not (values.min() >= 0 and 0 < values.sum() < math.inf):
            raise InputError(
                f"the density must have shape {self.shape}, be 0 or more, and not all 0."
            )
        self.values = values / (values.sum() * self.spacing.prod())

    def set_from(self, voters: np.ndarray) -> None:
        self.set(np.histogramdd(voters, self.shape, [(0, side) for side in self.space.size])[0])

    def _well(self, squared: np.ndarray, radius: float) -> np.ndarray:
        """The potential whose slope is the pull of one agent."""
        radius = min(radius, math.hypot(*self.space.size))
        return np.asarray(np.minimum(squared - radius**2, 0.0) / 2)

    def _voter_potential(self, radius: float) -> np.ndarray:
        axes = range(len(self.shape))
        if self._kernel[0] != radius:
            offsets = (
                np.fft.fftfreq(n) * n * h for n, h in zip(self._padded, self.spacing, strict=True)
            )
            squared = np.sum(np.square(np.meshgrid(*offsets, indexing="ij")), axis=0)
            self._kernel = radius, np.fft.rfftn(self._well(squared, radius) * self.spacing.prod())
        spectrum = np.fft.rfftn(self.values, self._padded, axes) * self._kernel[1]
        return np.fft.irfftn(spectrum, self._padded, axes)[tuple(map(slice, self.shape))]

    def advance(self, time: float, setup: Setup, parties: np.ndarray) -> None:
        """Evolve for `time`, with the parties held at `parties`."""
        model, outer = setup.model, np.zeros(self.shape)
        for party, position in zip(setup.parties, parties, strict=True):
            squared = np.square(self.space.displacement(self._points, position)).sum(axis=-1)
            well = self._well(squared, setup.own(party, "r_pv"))
            outer += setup.own(party, "mu_pv") / len(parties) * well
        pieces = max(1, math.ceil(time * model.mu_vv / _REFRESH))
        self.values = self.values.copy()
        grid, spacing = self.values.reshape(self.shape[0], -1), np.resize(self.spacing, 2)
        for _ in range(pieces):
            potential = outer + model.mu_vv * self._voter_potential(model.r_vv)
            transport(
                grid,
                potential.reshape(grid.shape),
                spacing,
                self.space.periodic,
                model.sigma_v**2 / 2,
                time / pieces,
            )
