"""Concentric shells around one round cluster, for a periodic space without parties.

They stand in for a grid in any number of dimensions, and for any R_vv, however short. All of the
space beyond the last shell is one more cell, in which voters are evenly spread.
"""

import math

import numpy as np

from hkviewer.scenario.influence import discs_of
from hkviewer.scenario.types import Model, Setup, Space
from hkviewer.theory.density_grid import well

_SHELLS = 120
_ANGLES = 96
_EXTENT = 3.0
"""The shells reach this many times R_vv from the centre, if the space has room."""


def unit_ball_volume(dimensions: int) -> float:
    return float(math.pi ** (dimensions / 2) / math.gamma(dimensions / 2 + 1))


def _mean_wells(space: Space, model: Model, radii: np.ndarray) -> np.ndarray:
    """Return the well of a voter on one shell, averaged over another, for every pair of `radii`.

    The average is over the angle θ between the two points, as seen from the centre. In d
    dimensions, the share of a sphere at that angle is proportional to sin(θ)^(d − 2).
    """
    angles = (np.arange(_ANGLES) + 0.5) * (math.pi / _ANGLES)
    weights = np.sin(angles) ** (space.dimensions - 2)
    weights /= weights.sum()

    mean_wells = np.zeros((len(radii), len(radii)))
    for angle, weight in zip(angles, weights, strict=True):
        squared = np.add.outer(radii**2, radii**2)  # The law of cosines.
        squared -= 2 * math.cos(angle) * np.outer(radii, radii)
        for disc in discs_of(model.influence):
            mean_wells += weight * disc.weight * well(squared, disc.edge * model.r_vv, space)
    return mean_wells


class Shells:
    """Cells for `Relaxation`, from the centre outwards. `volumes` has the volume of each."""

    def __init__(self, space: Space, setup: Setup) -> None:
        """All voters must have the model's μ_vv and R_vv."""
        d = space.dimensions
        outermost = min(_EXTENT * setup.model.r_vv, min(space.size) / 2)
        edges = np.linspace(0, outermost, _SHELLS + 1)

        ball_volumes = unit_ball_volume(d) * edges**d
        volume_beyond = math.prod(space.size) - ball_volumes[-1]
        self.volumes = np.append(np.diff(ball_volumes), volume_beyond)

        mean_radii = d / (d + 1) * np.diff(edges ** (d + 1)) / np.diff(edges**d)
        self._mean_wells = _mean_wells(space, setup.model, mean_radii)

    def voter_potentials(self, setup: Setup, density: np.ndarray) -> np.ndarray:
        """Return U for each group, measured from its level beyond the shells.

        An even density pulls nowhere, so only the surplus over the density out there counts.
        """
        density_in_shells = density[:-1]
        density_beyond = density[-1]
        surplus = (density_in_shells - density_beyond) * self.volumes[:-1]
        potential_in_shells = setup.model.mu_vv * (self._mean_wells * surplus).sum(axis=1)
        potential = np.append(potential_in_shells, 0.0)
        return np.tile(potential, (len(setup.voter_groups), 1))
