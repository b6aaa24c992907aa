"""Concentric shells around one round cluster, for a periodic space without parties.

They stand in for a grid in any number of dimensions, and for any R_vv, however short. All of the
space beyond the last shell is one more cell, in which voters are evenly spread.
"""

import math

import numpy as np

from hkviewer.scenario.influence import discs_of
from hkviewer.scenario.types import Setup, Space
from hkviewer.theory.density_grid import well

_SHELLS = 120
_ANGLES = 96
_EXTENT = 3.0
"""The shells reach this many times R_vv from the centre, if the space has room."""


class Shells:
    """Cells for `Relaxation`, from the centre outwards. `volumes` has the volume of each."""

    def __init__(self, space: Space, setup: Setup) -> None:
        """Lay shells in `space` for the R_vv and the rings of `setup`, whose voters are alike."""
        model = setup.model
        d = space.dimensions
        edges = np.linspace(0, min(_EXTENT * model.r_vv, min(space.size) / 2), _SHELLS + 1)
        balls = math.pi ** (d / 2) / math.gamma(d / 2 + 1) * edges**d
        self.volumes = np.append(np.diff(balls), math.prod(space.size) - balls[-1])
        radii = d / (d + 1) * np.diff(edges ** (d + 1)) / np.diff(edges**d)
        angles = (np.arange(_ANGLES) + 0.5) * (math.pi / _ANGLES)
        weights = np.sin(angles) ** (d - 2)
        weights /= weights.sum()
        self._mean_well = np.zeros((_SHELLS, _SHELLS))
        for angle, weight in zip(angles, weights, strict=True):
            squared = np.add.outer(radii**2, radii**2)
            squared -= 2 * math.cos(angle) * np.outer(radii, radii)
            for disc in discs_of(model.influence):
                self._mean_well += (
                    weight * disc.weight * well(squared, disc.edge * model.r_vv, space)
                )

    def voter_potentials(self, setup: Setup, density: np.ndarray) -> np.ndarray:
        """Return U for each group of `setup`, for this `density`. It is 0 beyond the shells."""
        surplus = (density[:-1] - density[-1]) * self.volumes[:-1]
        potential = np.append(setup.model.mu_vv * (self._mean_well * surplus).sum(axis=1), 0.0)
        return np.tile(potential, (len(setup.voter_groups), 1))
