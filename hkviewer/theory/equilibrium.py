"""The density at rest, with the parties held still: ρ ∝ exp(−2U/σ_v²), in 1D and 2D.

U(x) = μ_vv ∫ w(|x − y|, R_vv) ρ(y) dy + (μ_pv/N_p) Σ w(|x − p|, R_pv), with
w(r, R) = (min(r, R)² − R²)/2. U depends on ρ, so the formula is iterated from the uniform density,
at one FFT convolution a round. Each group of voters has its own U, σ_v and ρ. With rings of
influence, the voters' w is a weighted sum of a few such wells.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from hkviewer.analysis.diagnostics import uniform_distance
from hkviewer.engine.controls import controls_at
from hkviewer.errors import InputError
from hkviewer.kernels import noise
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Setup, Space
from hkviewer.theory.density_grid import Grid, check_landscape

_TOLERANCE = 1e-6
"""The iteration ends when a round moves fewer voters than this, and fewer than the round before."""
_MOST_ROUNDS = 600
_PLAIN_ROUNDS = 30
"""Later rounds go only half way, which calms a density that flips between two shapes."""


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Infinitely many voters at rest. At low noise there are several such states, and a run may
    stay in another one for a long time.

    Attributes:
        density: Indexed by axis; it integrates to 1.
        centres: For each axis, the centres of the cells.
        potential: U at those cells. With groups it is their mean, weighted by their shares.
        contrast: ½ ∫ |ρ − uniform|: the share of voters who would have to move to level it.
        q_vv: Q_vv of this density.
        d_hat: D̂ of this density, with the parties.
        converged: False if the iteration had not come to rest, as happens very near a transition.
        group_densities: One for each group; they add up to `density`.
        group_potentials: Each group's own U.
    """

    density: np.ndarray = field(repr=False)
    centres: list[np.ndarray] = field(repr=False)
    potential: np.ndarray = field(repr=False)
    contrast: float
    q_vv: float
    d_hat: float
    converged: bool
    group_densities: np.ndarray = field(repr=False)
    group_potentials: np.ndarray = field(repr=False)


def contrast_of(density: np.ndarray) -> float:
    """Return ½ ∫ |ρ − uniform| for a `density` on equal cells, which need not be scaled."""
    return float(np.abs(density / density.mean() - 1).mean() / 2)


def _shares(setup: Setup) -> np.ndarray:
    shares = np.array([group.share for group in setup.voter_groups])
    return np.asarray(shares / shares.sum())


def resting_state(
    grid: Grid, setup: Setup, parties: np.ndarray
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Return (each group's density, each group's U, whether they converged).

    They are on `grid`, under `setup`, in which every group has noise, with `parties` at (N_p, d).
    """
    outer, axes = grid.party_potentials(setup, parties), tuple(range(1, len(grid.shape) + 1))
    column = (-1, *[1] * len(axes))
    coldness = np.reshape([2 / setup.own(g, "sigma_v") ** 2 for g in setup.voter_groups], column)
    masses, volume = _shares(setup).reshape(column), grid.spacing.prod()
    # Only without the parties' valleys must the ripple say where clusters go. Beside them it must
    # stay small enough not to tip the voters of equal valleys into one before the rest has settled.
    height = 1e-12 if np.ptp(outer, axis=axes).any() else 1e-3
    ripple = noise.draw(math.prod(grid.shape), 0, noise.START).reshape(grid.shape) - 0.5
    stack, moved = masses * (1 + height * ripple) / math.prod(grid.space.size), 0.0
    for count in range(_MOST_ROUNDS):
        potentials = outer + grid.voter_potentials(setup, stack.sum(axis=0))
        new = np.exp(-coldness * (potentials - potentials.min(axis=axes, keepdims=True)))
        new *= masses / (new.sum(axis=axes, keepdims=True) * volume)
        before, moved = moved, float(np.abs(new - stack).sum() * volume / 2)
        if moved < _TOLERANCE and moved <= before:
            return new, potentials, True
        stack = new if count < _PLAIN_ROUNDS else (stack + new) / 2
    return stack, potentials, False


def usual_cells(space: Space, setup: Setup) -> int:
    """Return the cells along a side of `space` that resolve the narrowest cluster of `setup`."""
    finest = min(
        setup.own(group, "sigma_v")
        / math.sqrt(2 * (setup.own(group, "mu_vv") * setup.model.heaviest + strongest) + 1e-12)
        for group in setup.voter_groups
        for strongest in [max((setup.charisma(group, p) for p in setup.parties), default=0.0)]
    )
    least, most = (512, 8192) if space.dimensions == 1 else (96, 384)
    return int(
        min(least * 2 ** max(0, math.ceil(math.log2(max(space.size) / finest / least))), most)
    )


def equilibrium_of(
    space: Space, setup: Setup, parties: np.ndarray, cells: int | None = None
) -> Equilibrium:
    """Return the equilibrium in `space` under `setup`, with `parties` at (N_p, d), on `cells`."""
    if space.dimensions > 2:
        raise InputError(
            f"is {space.dimensions}, but an equilibrium is found in 1 or 2 dimensions",
            key="space.dimensions",
            value=space.dimensions,
            mend="lower it.",
        )
    check_landscape(setup, "formula for an equilibrium")
    if min(setup.own(group, "sigma_v") for group in setup.voter_groups) < 1e-9:
        raise InputError(
            "is 0 for some voters, and without noise their rest depends on where they start",
            key="model.sigma_v",
            value=0.0,
            mend="give all voters some noise, or run a Simulation.",
        )
    grid = Grid(space, cells or usual_cells(space, setup))
    stack, potentials, converged = resting_state(grid, setup, parties)
    density, apart = stack.sum(axis=0), grid.pair_distances()
    mass = density * grid.spacing.prod()
    # A cell that the radius cuts counts in part.
    listening = np.clip((setup.model.r_vv - apart) / grid.spacing.mean() + 0.5, 0, 1)
    listening.flat[0] = min(2 * setup.model.r_vv / grid.spacing.mean(), 1) ** space.dimensions
    close, distance = (float(np.sum(mass * grid.convolve(density, k))) for k in (listening, apart))
    means = [distance]
    if len(parties):
        means.append(float(np.mean([np.sum(mass * grid.distances_to(p)) for p in parties])))
        between = space.displacement(parties[:, None], parties[None])
        means.append(float(np.linalg.norm(between, axis=-1).mean()))
    return Equilibrium(
        density,
        grid.centres,
        np.tensordot(_shares(setup), potentials, 1),
        contrast_of(density),
        close,
        1 - sum(means) / (len(means) * uniform_distance(space.size, space.periodic)),
        converged,
        stack,
        potentials,
    )


def starting_equilibrium(scenario: Scenario, cells: int | None = None) -> Equilibrium:
    """Return the equilibrium of the rules and parties that `scenario` starts with, on `cells`."""
    return equilibrium_of(scenario.space, *next(controls_at(scenario, [0])), cells)
