"""The forces on all agents at one step, each apart from the others.

There are N_v voters (v) and N_p parties (p) in d dimensions. In a name such as `pv` or `mu_vp`, the
source of the force comes first.
"""

from dataclasses import dataclass

import numpy as np

from hkviewer.analysis.influence import influence_on_party
from hkviewer.analysis.state import State


@dataclass(frozen=True, eq=False)
class Forces:
    """Each force as a velocity, with its strength and sign: a noiseless step is dt × their sum.

    A wall or a party's region may then cut the step short. All forces are 0 on a party that is
    pinned, held or gliding.

    Attributes:
        vv: The voters' pull on each voter, (N_v, d).
        pv: The parties' pull on each voter, (N_v, d).
        vp: The voters' pull on each party, (N_p, d).
        pp: The parties' push on each party, (N_p, d).
        home: The pull of each party's home, (N_p, d); 0 unless it has a `mu_home`.
        strategy: The velocity that each party's strategy has chosen, (N_p, d). It takes the place
            of `vp` and `pp`, which are 0 for such a party.
    """

    vv: np.ndarray
    pv: np.ndarray
    vp: np.ndarray
    pp: np.ndarray
    home: np.ndarray
    strategy: np.ndarray


def _parties_pull(state: State) -> np.ndarray:
    """Return the parties' pull on each voter, (N_v, d). Its strength is a party's "charisma"."""
    setup = state.setup
    pull = np.zeros(state.voters.shape)
    for index, party in enumerate(setup.parties):
        offsets = state.space.displacement(state.voters, state.parties[index])
        reached = np.linalg.norm(offsets, axis=1) < state.reach[index]
        charisma_by_group = np.array([setup.charisma(group, party) for group in setup.voter_groups])
        strengths = reached * charisma_by_group[state.groups] / len(setup.parties)
        pull += offsets * strengths[:, None]
    return pull


def forces_in(state: State, pulls: np.ndarray, free: list[bool]) -> Forces:
    """Return the forces in `state`.

    Args:
        state: The positions and the rules at that step.
        pulls: How far the other voters move each voter in a step, (N_v, d).
        free: For each party, whether it moves by itself.
    """
    on_parties = {
        name: np.zeros(state.parties.shape) for name in ("mu_vp", "mu_pp", "mu_home", "strategy")
    }
    for index, is_free in enumerate(free):
        if is_free:
            for name, force in influence_on_party(state, index).forces.items():
                on_parties[name][index] = force

    return Forces(
        vv=pulls / state.dt,
        pv=_parties_pull(state),
        vp=on_parties["mu_vp"],
        pp=on_parties["mu_pp"],
        home=on_parties["mu_home"],
        strategy=on_parties["strategy"],
    )
