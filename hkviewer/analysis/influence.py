"""The forces on one voter or one party, and the voters that they come from.

A force is named after its strength, with the source first: "mu_pv" is the pull of parties (p) on a
voter (v), also called their charisma, and "r_vp" is the radius within which voters pull a party.
`setup.own` gives a group's or a party's value of such a parameter, or else the model's.
"""

from dataclasses import dataclass

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels.geometry import squared_limit
from hkviewer.kernels.neighbours import mark_and_sum_near
from hkviewer.scenario.influence import discs_of, least_mass
from hkviewer.strategies.registry import FORCES

Agent = int | str
"""A voter's row, or a party's name."""


@dataclass(frozen=True, eq=False)
class Influence:
    """The forces on one agent. A party that is pinned or held feels them, but does not move.

    Attributes:
        agent: The voter or party on which the forces act.
        position: Where it is, (d,).
        forces: Each as a velocity, (d,), under the name of its strength, such as "mu_vv", or
            under "strategy".
        radius: The distance within which voters pull it. It is None for a party with a strategy.
        neighbours: bool (N_v,): the voters within that radius, or else the party's supporters. A
            voter is one of its own neighbours.
    """

    agent: Agent
    position: np.ndarray
    forces: dict[str, np.ndarray]
    radius: float | None
    neighbours: np.ndarray


def _sum_within(state: State, point: np.ndarray, radius: float) -> tuple[np.ndarray, np.ndarray]:
    """Return Σ (y − point) over the voters y within `radius`, and a bool (N_v,) that marks them."""
    near = np.empty(state.crowd.shape[1], np.int8)
    column = point.reshape(-1, 1).copy()
    summed = mark_and_sum_near(state.crowd, column, state.box, squared_limit(radius), near)
    return summed, near[: state.count].view(bool)


def _peers_pull(state: State, point: np.ndarray, r_vv: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the voters' pull on a voter at `point`, at a strength of 1, and which are near.

    Neighbours may be weighted by distance, in rings, which are summed as overlapping discs. `mass`
    is their weighted number, by which some models divide instead of by the number of all voters.
    """
    model = state.setup.model
    pull = np.zeros(len(point))
    mass = 0.0
    for disc in discs_of(model.influence):  # The last is the widest, and gives `near`.
        summed, near = _sum_within(state, point, disc.edge * r_vv)
        pull = pull + disc.weight * summed
        mass += disc.mass * np.count_nonzero(near)

    if not model.by_neighbours:
        return pull / state.count, near
    if mass > least_mass(model.influence):
        return pull / mass, near
    return 0 * pull, near  # No neighbour has any weight.


def _parties_pull(
    state: State, point: np.ndarray, radii: np.ndarray | float, strengths: list[float] | float
) -> np.ndarray:
    """Return the parties' pull on `point`. Radii and strengths are one for all, or one for each."""
    offsets = state.space.displacement(point, state.parties)
    in_range = np.linalg.norm(offsets, axis=1) < radii
    weights = in_range * np.asarray(strengths)
    return np.asarray(weights @ offsets / max(len(offsets), 1))


def _influence_on_voter(state: State, row: int) -> Influence:
    setup = state.setup
    group = setup.voter_groups[state.groups[row]]
    position = state.voters[row].copy()
    radius = setup.own(group, "r_vv")

    pull, neighbours = _peers_pull(state, position, radius)
    forces = {"mu_vv": setup.own(group, "mu_vv") * pull}
    if setup.parties:
        charismas = [setup.charisma(group, party) for party in setup.parties]
        forces["mu_pv"] = _parties_pull(state, position, state.reach, charismas)
    return Influence(row, position, forces, radius, neighbours)


def influence_on_party(state: State, index: int) -> Influence:
    """Return what acts on the party at `index` in `state.setup.parties`."""
    model = state.setup.model
    party = state.setup.parties[index]
    position = state.parties[index]

    forces = {}
    radius = None
    if party.strategy == FORCES:
        radius = state.setup.own(party, "r_vp")
        summed, neighbours = _sum_within(state, position, radius)
        forces["mu_vp"] = model.mu_vp * (summed / state.count)
        forces["mu_pp"] = _parties_pull(state, position, model.r_pp, -model.mu_pp)
    else:
        neighbours = state.census.nearest == index
        if state.strategies is not None:
            forces["strategy"] = state.strategies[index]

    if party.mu_home:
        home = party.home or party.position
        forces["mu_home"] = party.mu_home * state.space.displacement(position, home)
    return Influence(party.name, position, forces, radius, neighbours)


def influence_on(state: State, agent: Agent | None) -> Influence | None:
    """Return what acts on `agent` in `state`, or None if there is no such agent."""
    if isinstance(agent, int) and 0 <= agent < state.count:
        return _influence_on_voter(state, agent)
    names = [party.name for party in state.setup.parties]
    if isinstance(agent, str) and agent in names:
        return influence_on_party(state, names.index(agent))
    return None
