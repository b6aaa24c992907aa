"""The density at rest, with the parties held still: ρ ∝ exp(−2U/σ_v²), in 1D and 2D.

U(x) = μ_vv ∫ w(|x − y|, R_vv) ρ(y) dy + (μ_pv/N_p) Σ w(|x − p|, R_pv), with
w(r, R) = (min(r, R)² − R²)/2. Each group of voters has its own U, σ_v and ρ. With rings of
influence, the voters' w is a weighted sum of a few such wells.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from hkviewer.analysis.diagnostics import uniform_distance
from hkviewer.engine.controls import controls_at
from hkviewer.errors import InputError
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Setup, Space
from hkviewer.theory.assumptions import peopled_groups
from hkviewer.theory.density_grid import Grid, check_landscape
from hkviewer.theory.relaxation import Relaxation, Rest, group_shares
from hkviewer.theory.valleys import valley_floors

STARTS = ("uniform", "cluster")


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Infinitely many voters at a stable rest: one that comes back after a small disturbance.

    At low noise, a run can keep several clusters for a very long time before it gets there.

    Attributes:
        density: Indexed by axis; it integrates to 1.
        centres: For each axis, the centres of the cells.
        potential: U at those cells. With groups it is their mean, weighted by their shares.
        contrast: ½ ∫ |ρ − uniform|: the share of voters who would have to move to level it.
        q_vv: Q_vv of this density.
        d_hat: D̂ of this density, with the parties.
        converged: Whether a stable rest was reached. It can be false very near a transition, or
            while a cluster is still creeping across an almost level landscape.
        group_densities: One for each group; they add up to `density`.
        group_potentials: Each group's own U.
        free_energy: F = ∫ ρ (U_parties + U_voters/2) + (σ_v²/2) ∫ ρ ln ρ. Of two rests, a finite
            crowd prefers the one with the lower F in the long run. It is None if groups differ in
            μ_vv or R_vv, because they then pull on each other unequally, and F can rise.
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
    free_energy: float | None = None


def _pull_is_mutual(setup: Setup) -> bool:
    groups = peopled_groups(setup)
    return len({(setup.own(group, "mu_vv"), setup.own(group, "r_vv")) for group in groups}) == 1


def _rest_from_a_cluster(relaxation: Relaxation, floors: list[int]) -> Rest:
    """Of the clusters that last in the valleys, return the one with the lowest free energy."""
    rests = [relaxation.rest_from(relaxation.gathered(cell)) for cell in floors]
    lasting = [rest for rest in rests if rest.clustered]
    return min(lasting or rests, key=lambda rest: relaxation.free_energy(rest.masses))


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
    space: Space,
    setup: Setup,
    parties: np.ndarray,
    cells: int | None = None,
    start: str = "uniform",
) -> Equilibrium:
    """Return the equilibrium in `space` under `setup`, with `parties` at (N_p, d), on `cells`.

    `start` is one of `STARTS`.
    """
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
    party_potentials = grid.party_potentials(setup, parties)
    relaxation = Relaxation(grid, setup, party_potentials)
    if start == "cluster":
        rest = _rest_from_a_cluster(relaxation, valley_floors(grid, setup, party_potentials))
    else:
        rest = relaxation.rest_from(relaxation.uniform())
    stack = rest.masses / grid.volumes
    potentials = relaxation.potentials(rest.masses)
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
        np.tensordot(group_shares(setup), potentials, 1),
        rest.contrast,
        close,
        1 - sum(means) / (len(means) * uniform_distance(space.size, space.periodic)),
        rest.converged,
        stack,
        potentials,
        relaxation.free_energy(rest.masses) if _pull_is_mutual(setup) else None,
    )


def starting_equilibrium(
    scenario: Scenario, cells: int | None = None, start: str = "uniform"
) -> Equilibrium:
    """Return the equilibrium of the rules and parties that `scenario` begins with.

    `cells` and `start` are as for `equilibrium_of`.
    """
    setup, parties = next(controls_at(scenario, [0]))
    return equilibrium_of(scenario.space, setup, parties, cells, start)
