"""All that acts on one voter or one party."""

from dataclasses import dataclass

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels.geometry import squared_limit
from hkviewer.kernels.neighbours import around
from hkviewer.scenario.influence import discs_of, least_mass
from hkviewer.strategies.registry import FORCES

Agent = int | str
"""A voter's row, or a party's name."""


@dataclass(frozen=True, eq=False)
class Influence:
    """The forces on one agent. A party that is pinned or held feels them, but does not move.

    Attributes:
        agent: Whose they are.
        position: Where it is, (d,).
        forces: Each as a velocity, (d,), under the name of its strength, such as "mu_vv", or
            under "strategy".
        radius: Within this, the voters pull it. It is None for a party with a strategy.
        neighbours: bool (N_v,): the voters within that radius, or else the party's supporters. A
            voter is among its own.
    """

    agent: Agent
    position: np.ndarray
    forces: dict[str, np.ndarray]
    radius: float | None
    neighbours: np.ndarray


def _voters_pull(state: State, point: np.ndarray, radius: float) -> tuple[np.ndarray, np.ndarray]:
    near, column = np.empty(state.crowd.shape[1], np.int8), point.reshape(-1, 1).copy()
    pull = around(state.crowd, column, state.box, squared_limit(radius), near)
    return pull, near[: state.count].view(bool)


def _peers_pull(state: State, point: np.ndarray, radius: float) -> tuple[np.ndarray, np.ndarray]:
    model, pull, mass = state.setup.model, np.zeros(len(point)), 0.0
    for disc in discs_of(model.influence):
        summed, near = _voters_pull(state, point, disc.edge * radius)
        pull, mass = pull + disc.weight * summed, mass + disc.mass * np.count_nonzero(near)
    if not model.by_neighbours:
        return pull / state.count, near
    return pull / mass if mass > least_mass(model.influence) else 0 * pull, near


def _parties_pull(state: State, point: np.ndarray, radii: object, strengths: object) -> np.ndarray:
    steps = state.space.displacement(point, state.parties)
    weights = (np.linalg.norm(steps, axis=1) < radii) * np.asarray(strengths)
    return np.asarray(weights @ steps / max(len(steps), 1))


def influence_on(state: State, agent: Agent | None) -> Influence | None:
    """Return what acts on `agent` in `state`, or None if there is no such agent."""
    setup, names = state.setup, [party.name for party in state.setup.parties]
    if isinstance(agent, int) and 0 <= agent < state.count:
        group, position = setup.voter_groups[state.groups[agent]], state.voters[agent].copy()
        pull, near = _peers_pull(state, position, radius := setup.own(group, "r_vv"))
        forces = {"mu_vv": setup.own(group, "mu_vv") * pull}
        if names:
            charisma = [setup.charisma(group, party) for party in setup.parties]
            forces["mu_pv"] = _parties_pull(state, position, state.reach, charisma)
        return Influence(agent, position, forces, radius, near)
    if not (isinstance(agent, str) and agent in names):
        return None
    index = names.index(agent)
    party, position, home = setup.parties[index], state.parties[index], {}
    if party.mu_home:
        way = state.space.displacement(position, party.home or party.position)
        home = {"mu_home": party.mu_home * way}
    if party.strategy != FORCES:
        chosen = {} if state.strategies is None else {"strategy": state.strategies[index]}
        return Influence(agent, position, chosen | home, None, state.census.nearest == index)
    pull, near = _voters_pull(state, position, radius := setup.own(party, "r_vp"))
    forces = {
        "mu_vp": setup.model.mu_vp * (pull / state.count),
        "mu_pp": _parties_pull(state, position, setup.model.r_pp, -setup.model.mu_pp),
    }
    return Influence(agent, position, forces | home, radius, near)
