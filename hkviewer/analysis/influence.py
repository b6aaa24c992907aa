"""All that acts on one voter or one party."""

from dataclasses import dataclass

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels.geometry import squared_limit
from hkviewer.kernels.neighbours import around

Agent = int | str
"""A voter's row, or a party's name."""


@dataclass(frozen=True, eq=False)
class Influence:
    """The forces on one agent. A party that is pinned or held feels them, but does not move.

    Attributes:
        agent: Whose they are.
        position: Where it is, (d,).
        forces: Each as a velocity, (d,), under the name of its strength, such as "mu_vv".
        radius: Within this, the voters pull it.
        neighbours: bool (N_v,): the voters within that radius. A voter is among its own.
    """

    agent: Agent
    position: np.ndarray
    forces: dict[str, np.ndarray]
    radius: float
    neighbours: np.ndarray


def _voters_pull(state: State, point: np.ndarray, radius: float) -> tuple[np.ndarray, np.ndarray]:
    near, column = np.empty(state.crowd.shape[1], np.int8), point.reshape(-1, 1).copy()
    pull = around(state.crowd, column, state.box, squared_limit(radius), near)
    return pull / state.count, near[: state.count].view(bool)


def _parties_pull(state: State, point: np.ndarray, radii: object, strengths: object) -> np.ndarray:
    steps = state.space.displacement(point, state.parties)
    weights = (np.linalg.norm(steps, axis=1) < radii) * np.asarray(strengths)
    return np.asarray(weights @ steps / max(len(steps), 1))


def influence_on(state: State, agent: Agent | None) -> Influence | None:
    """Return what acts on `agent` in `state`, or None if there is no such agent."""
    setup, names = state.setup, [party.name for party in state.setup.parties]
    if isinstance(agent, int) and 0 <= agent < state.count:
        group, position = setup.voter_groups[state.groups[agent]], state.voters[agent].copy()
        pull, near = _voters_pull(state, position, radius := setup.own(group, "r_vv"))
        forces = {"mu_vv": setup.own(group, "mu_vv") * pull}
        if names:
            charisma = [setup.charisma(group, party) for party in setup.parties]
            forces["mu_pv"] = _parties_pull(state, position, state.reach, charisma)
        return Influence(agent, position, forces, radius, near)
    if not (isinstance(agent, str) and agent in names):
        return None
    party, position = setup.parties[names.index(agent)], state.parties[names.index(agent)]
    pull, near = _voters_pull(state, position, radius := setup.own(party, "r_vp"))
    forces = {
        "mu_vp": setup.model.mu_vp * pull,
        "mu_pp": _parties_pull(state, position, setup.model.r_pp, -setup.model.mu_pp),
    }
    if party.mu_home:
        home = party.home or party.position
        forces["mu_home"] = party.mu_home * state.space.displacement(position, home)
    return Influence(agent, position, forces, radius, near)
