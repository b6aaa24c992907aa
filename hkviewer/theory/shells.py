"""Concentric shells around one round cluster, for a periodic space without parties.

They stand in for a grid in two or more dimensions, and for any radius R_vv of the voters' pull,
however short. All of the space beyond the last shell is one more cell, in which voters are evenly
spread.
"""

import math

import numpy as np

from hkviewer.scenario.influence import discs_of
from hkviewer.scenario.types import Model, Setup, Space
from hkviewer.theory.density_grid import well

# Doubling these three numbers moves the noise at which a cluster melts by no more than about 0.05%
# (tried in 2, 3 and 4 dimensions).
_SHELLS = 120
_ANGLES = 96
"""The number of angles at which the average over a shell is sampled."""
_EXTENT = 3.0
"""The shells reach this many times R_vv from the centre, if the space has room."""


def unit_ball_volume(dimensions: int) -> float:
    return float(math.pi ** (dimensions / 2) / math.gamma(dimensions / 2 + 1))


def _mean_wells(space: Space, model: Model, radii: np.ndarray) -> np.ndarray:
    """Return, for each pair of `radii`, the mean potential that a voter on one makes on the other.

    The mean is over the angle θ between the two points, as seen from the centre. In d ≥ 2
    dimensions, the share of a sphere at that angle is proportional to sin(θ)^(d − 2).
    """
    angles = (np.arange(_ANGLES) + 0.5) * (math.pi / _ANGLES)
    sphere_shares = np.sin(angles) ** (space.dimensions - 2)
    sphere_shares /= sphere_shares.sum()

    mean_wells = np.zeros((len(radii), len(radii)))
    for angle, sphere_share in zip(angles, sphere_shares, strict=True):
        # The law of cosines: a² + b² − 2ab cos θ.
        squared_distances = np.add.outer(radii**2, radii**2)
        squared_distances -= 2 * math.cos(angle) * np.outer(radii, radii)
        # A voter's pull is a weighted sum over discs around it, each of which digs a `well`.
        for disc in discs_of(model.influence):
            disc_radius = disc.edge * model.r_vv
            mean_wells += sphere_share * disc.weight * well(squared_distances, disc_radius, space)
    return mean_wells


class Shells:
    """Cells for `Relaxation`, from the centre outwards. `volumes` has the volume of each."""

    def __init__(self, space: Space, setup: Setup) -> None:
        """Every group of voters must pull with the model's strength μ_vv and radius R_vv."""
        d = space.dimensions
        outermost = min(_EXTENT * setup.model.r_vv, min(space.size) / 2)
        edges = np.linspace(0, outermost, _SHELLS + 1)

        ball_volumes = unit_ball_volume(d) * edges**d
        volume_beyond = math.prod(space.size) - ball_volumes[-1]
        self.volumes = np.append(np.diff(ball_volumes), volume_beyond)

        # The mean distance from the centre within each shell: ∫ r^d dr / ∫ r^(d − 1) dr.
        mean_radii = d / (d + 1) * np.diff(edges ** (d + 1)) / np.diff(edges**d)
        self._mean_wells = _mean_wells(space, setup.model, mean_radii)

    def voter_potentials(self, setup: Setup, density: np.ndarray) -> np.ndarray:
        """Return the potential U for each group, measured from its level beyond the shells.

        An even density pulls nowhere, so only the surplus over the density out there counts.
        """
        density_in_shells = density[:-1]
        density_beyond = density[-1]
        surplus = (density_in_shells - density_beyond) * self.volumes[:-1]
        potential_in_shells = setup.model.mu_vv * (self._mean_wells * surplus).sum(axis=1)
        potential = np.append(potential_in_shells, 0.0)
        # The groups all pull alike, so each gets the same row.
        return np.tile(potential, (len(setup.voter_groups), 1))
