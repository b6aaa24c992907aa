"""The density at which voters come to rest, with the parties held still, in 1D and 2D.

Voters roll downhill in a potential U, and noise of strength σ_v spreads them out. The two balance,
and the density ρ is at rest, when ρ ∝ exp(−2U/σ_v²), where

    U(x) = μ_vv ∫ w(|x − y|, R_vv) ρ(y) dy + (μ_pv/N_p) Σ w(|x − p|, R_pv).

The first term is the voters' pull on each other, of strength μ_vv and radius R_vv. The second is
that of the N_p parties at the positions p. Each agent digs a well, w(r, R) = (min(r, R)² − R²)/2,
which is level beyond its radius. Each group of voters has its own U, σ_v and ρ. If neighbours are
weighted by their distance (in "rings of influence"), a voter's w is a weighted sum of a few wells.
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
_FEWEST_CELLS = {1: 512, 2: 96}
_MOST_CELLS = {1: 8192, 2: 384}
"""By dimension: the limits on the cells along a side, unless the caller chooses their number.

They are lower in 2D, where the work grows with the square of that number.
"""


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Infinitely many voters at a stable rest: one that comes back after a small disturbance.

    At low noise, a run can keep several clusters for a very long time before it gets there.

    Attributes:
        density: Indexed by axis; it integrates to 1.
        centres: For each axis, the coordinates at which `density` is given: the centres of the
            grid's cells.
        potential: U, the landscape in which voters roll downhill, in those cells. With groups it
            is their mean, weighted by their shares.
        contrast: ½ ∫ |ρ − uniform|: the share of voters who would have to move to level it.
        q_vv: The clustering Q_vv: the share of pairs of voters who are closer than R_vv.
        d_hat: The consensus D̂: near 0 if voters and parties are spread evenly, and 1 if all agree.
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
    """Return whether all groups have the same μ_vv and R_vv, and so pull on each other equally."""
    groups = peopled_groups(setup)  # A group without voters pulls on nobody.
    pulls = {(setup.own(group, "mu_vv"), setup.own(group, "r_vv")) for group in groups}
    return len(pulls) == 1


def _rest_from_a_cluster(relaxation: Relaxation, floors: list[int]) -> Rest:
    """Start a cluster in each of the cells `floors`, and return the rest of least free energy.

    The caller wants a cluster if any can last, even where evenly spread voters have less free
    energy. So a rest in which the cluster has dissolved is returned only if none of them lasts.
    """
    rests = [relaxation.rest_from(relaxation.gathered(cell)) for cell in floors]
    if any(rest.clustered for rest in rests):
        rests = [rest for rest in rests if rest.clustered]
    return min(rests, key=lambda rest: relaxation.free_energy(rest.masses))


def _narrowest_std(setup: Setup) -> float:
    """Return the least standard deviation that a cluster can have, σ_v / √(2 pull).

    The pull is greatest if the cluster holds all voters, each neighbour has the greatest weight of
    any ring (`heaviest`), and every party pulls with the greatest μ_pv (`charisma`) of any.
    """
    stds = []
    for group in setup.voter_groups:
        voters_pull = setup.own(group, "mu_vv") * setup.model.heaviest
        party_pull = max((setup.charisma(group, party) for party in setup.parties), default=0.0)
        # The tiny term keeps the std finite when nothing pulls.
        stds.append(setup.own(group, "sigma_v") / math.sqrt(2 * (voters_pull + party_pull) + 1e-12))
    return min(stds)


def usual_cells(space: Space, setup: Setup) -> int:
    """Return a number of cells along a side that resolves the narrowest possible cluster.

    The fewest cells are doubled until a cell is no wider than that cluster's std, up to the limit.
    """
    fewest = _FEWEST_CELLS[space.dimensions]
    wanted = max(space.size) / _narrowest_std(setup)
    doublings = max(0, math.ceil(math.log2(wanted / fewest)))
    return int(min(fewest * 2**doublings, _MOST_CELLS[space.dimensions]))


def _check_solvable(space: Space, setup: Setup) -> None:
    if space.dimensions > 2:
        raise InputError(
            f"is {space.dimensions}, but an equilibrium is found in 1 or 2 dimensions",
            key="space.dimensions",
            value=space.dimensions,
            mend="lower it.",
        )
    check_landscape(setup, result="formula for an equilibrium")  # Raises if the rules have no U.
    # Even a group without voters needs noise, because the relaxation divides by every σ_v².
    least_noise = min(setup.own(group, "sigma_v") for group in setup.voter_groups)
    if least_noise < 1e-9:
        raise InputError(
            "is 0 for some voters, and without noise their rest depends on where they start",
            key="model.sigma_v",
            value=0.0,
            mend="give all voters some noise, or run a Simulation.",
        )


def _mean_over_voters(grid: Grid, density: np.ndarray, values: np.ndarray) -> float:
    """Return ∫ ρ(x) f(x) dx, where `values` has f in every cell."""
    masses = density * grid.spacing.prod()
    return float(np.sum(masses * values))


def _q_vv(grid: Grid, density: np.ndarray, r_vv: float) -> float:
    """Return the share of pairs of voters who are closer than R_vv."""
    cell_side = grid.spacing.mean()
    # For each offset between two cells, the share of the other cell that is within the radius. It
    # is a half if the radius ends at that cell's centre.
    cells_to_spare = (r_vv - grid.pair_distances()) / cell_side
    within_radius = np.clip(cells_to_spare + 0.5, 0, 1)
    # The first offset is 0: a voter's own cell, of which it reaches at most 2 R_vv along each axis.
    within_radius.flat[0] = min(2 * r_vv / cell_side, 1) ** grid.space.dimensions
    return _mean_over_voters(grid, density, grid.convolve(density, within_radius))


def _d_hat(grid: Grid, density: np.ndarray, parties: np.ndarray) -> float:
    """Return D̂ = 1 − (m_vv + m_vp + m_pp) / (3 k_d), or 1 − m_vv / k_d without parties.

    Each m is a mean distance, between voters (v) or parties (p). k_d is the mean distance between
    two random points of the space.
    """
    space = grid.space
    m_vv = _mean_over_voters(grid, density, grid.convolve(density, grid.pair_distances()))
    mean_distances = [m_vv]
    if len(parties):
        to_each_party = [
            _mean_over_voters(grid, density, grid.distances_to(position)) for position in parties
        ]
        m_vp = float(np.mean(to_each_party))
        between_parties = space.displacement(parties[:, None], parties[None])
        m_pp = float(np.linalg.norm(between_parties, axis=-1).mean())
        mean_distances += [m_vp, m_pp]
    k_d = uniform_distance(space.size, periodic=space.periodic)
    return 1 - sum(mean_distances) / (len(mean_distances) * k_d)


def equilibrium_of(
    space: Space,
    setup: Setup,
    parties: np.ndarray,
    cells: int | None = None,
    start: str = "uniform",
) -> Equilibrium:
    """Return the equilibrium with the parties held at the positions `parties`, (N_p, d).

    `cells` is the number along a side of the grid. `start` is one of `STARTS`: voters begin evenly
    spread, or as one cluster. It is not checked here, but by `hk.equilibrium`.

    Raises:
        InputError: The space has more than two dimensions, some voters have no noise, or a voter's
            pull is divided by the number of its neighbours, so that it is not the slope of any U.
    """
    _check_solvable(space, setup)
    grid = Grid(space, cells or usual_cells(space, setup))
    party_potentials = grid.party_potentials(setup, parties)
    relaxation = Relaxation(grid, setup, party_potentials)
    if start == "cluster":
        rest = _rest_from_a_cluster(relaxation, valley_floors(grid, setup, party_potentials))
    else:
        rest = relaxation.rest_from(relaxation.uniform())

    group_densities = rest.masses / grid.volumes
    group_potentials = relaxation.potentials(rest.masses)
    density = group_densities.sum(axis=0)
    return Equilibrium(
        density=density,
        centres=grid.centres,
        potential=np.tensordot(group_shares(setup), group_potentials, axes=1),
        contrast=rest.contrast,
        q_vv=_q_vv(grid, density, setup.model.r_vv),
        d_hat=_d_hat(grid, density, parties),
        converged=rest.converged,
        group_densities=group_densities,
        group_potentials=group_potentials,
        free_energy=relaxation.free_energy(rest.masses) if _pull_is_mutual(setup) else None,
    )


def starting_equilibrium(
    scenario: Scenario, cells: int | None = None, start: str = "uniform"
) -> Equilibrium:
    """Return `equilibrium_of` the rules and the parties' positions at the scenario's step 0."""
    setup, parties = next(controls_at(scenario, [0]))
    return equilibrium_of(scenario.space, setup, parties, cells=cells, start=start)
