"""How two neighbouring parties share the voters, by their distance and M = max(R_pv, R_vv)."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.scenario.types import Party, Setup
from hkviewer.theory.assumptions import (
    attracts_evenly,
    long_steps,
    peopled_groups,
    pulling_parties,
)

PARTY_BASES = "party bases"
COMPETITION = "competition"
SWING_VOTERS = "swing voters"
NO_REGIME = "none"
_FAR_DEEPER = 15
"""With a well this many times as deep as a party's, voters gather wherever they happen to."""


@dataclass(frozen=True)
class Regime:
    """How two neighbouring parties share the voters, by their distance and M = max(R_pv, R_vv).

    It is the paper's rule of thumb, for the parties where they are now.

    Attributes:
        parties: Their names.
        distance: How far apart they are, in the units of the space.
        regime: "party bases" from a distance of 2M on, "swing voters" up to M, and "competition"
            in between. It is "none" unless both parties draw voters.
        caveats: Why a run may not bear this out, as phrases; empty if it should.
    """

    parties: tuple[str, str]
    distance: float
    regime: str
    caveats: tuple[str, ...] = ()


def _neighbours(state: State) -> list[tuple[int, int, float]]:
    """Return the indices of each pair of neighbouring parties, and their distance."""
    apart = state.distances_to_parties(state.parties)
    if state.space.dimensions > 1 or len(state.parties) < 2:
        # Neighbours have no third party that is nearer to both than they are to each other.
        between = np.maximum(apart[:, None, :], apart[None, :, :]).min(axis=-1, initial=np.inf)
        pairs = np.argwhere(between >= apart).tolist()
        return [(a, b, float(apart[a, b])) for a, b in pairs if a < b]
    places = state.parties[:, 0].tolist()
    order = sorted(range(len(places)), key=lambda index: places[index])
    if len(order) == 2:
        return [(order[0], order[1], float(apart[0, 1]))]
    found = [(a, b, places[b] - places[a]) for a, b in pairwise(order)]
    if state.space.periodic:
        last, first = order[-1], order[0]
        found.append((last, first, places[first] + state.space.size[0] - places[last]))
    return found


def _listening_radius(setup: Setup) -> float:
    """Return the greatest R_vv of the voters who heed other voters at all."""
    heeding = [group for group in peopled_groups(setup) if setup.own(group, "mu_vv")]
    return max((setup.own(group, "r_vv") for group in heeding), default=0.0)


def _too_noisy(state: State, party: Party) -> bool:
    """Whether `party`, with an equal share of the voters around it, is too weak to keep most.

    Its well must be deep against the noise. It must also outweigh, by exp(−2U/σ_v²), its share of
    the level space around it, which matters more with each dimension.
    """
    setup = state.setup
    count = len(setup.parties)
    reach = setup.own(party, "r_pv")
    for group in peopled_groups(setup):
        variance = setup.own(group, "sigma_v") ** 2
        if variance < 1e-18:
            continue
        party_pull = setup.charisma(group, party) / count
        voters_pull = setup.own(group, "mu_vv") / count
        listening = min(setup.own(group, "r_vv"), reach)
        depth = (party_pull * reach**2 + voters_pull * listening**2) / variance
        if depth < 2:
            return True
        bell = (math.pi * variance / (party_pull + voters_pull)) ** (state.space.dimensions / 2)
        if bell < math.exp(-depth) * math.prod(state.space.size) / count:
            return True
    return False


def _outweighed(setup: Setup, party: Party) -> bool:
    """Whether voters hear beyond the reach of `party`, and their well is far deeper than its."""
    reach = setup.own(party, "r_pv")
    for group in peopled_groups(setup):
        listening = setup.own(group, "r_vv")
        voters_depth = setup.own(group, "mu_vv") * listening**2
        party_depth = setup.charisma(group, party) * reach**2 / len(setup.parties)
        if listening > reach and voters_depth > _FAR_DEEPER * party_depth:
            return True
    return False


class _Shared(NamedTuple):
    """What all pairs of one state have in common, so that it is worked out only once.

    Attributes:
        pulls: Whether each party draws any voters.
        rivals: [a, b] says whether b draws voters and is less than 2M from a.
        listening: The greatest R_vv.
        step_caveats: What is wrong with the time step.
    """

    pulls: np.ndarray
    rivals: np.ndarray
    listening: float
    step_caveats: list[str]


def _shared(state: State) -> _Shared:
    setup = state.setup
    pulling = {party.id for party in pulling_parties(setup)}
    pulls = np.array([party.id in pulling for party in setup.parties], bool)
    listening = _listening_radius(setup)
    longest = np.maximum(np.maximum.outer(state.reach, state.reach), listening)
    apart = state.distances_to_parties(state.parties)
    near = np.round(apart, 12) < np.round(2 * longest, 12)
    return _Shared(pulls, near & pulls, listening, long_steps(setup, state.dt))


def _third_party_is_near(shared: _Shared, indices: tuple[int, int]) -> bool:
    first, second = indices
    near_either = np.flatnonzero(shared.rivals[first] | shared.rivals[second])
    return any(third not in indices for third in near_either)


def _regime(state: State, shared: _Shared, indices: tuple[int, int], distance: float) -> Regime:
    setup = state.setup
    pair = [setup.parties[index] for index in indices]
    names = (pair[0].name, pair[1].name)
    # Rounded, so that parties typed exactly M or 2M apart fall where the rule puts them.
    distance = round(distance, 12)
    idle = [setup.parties[index] for index in indices if not shared.pulls[index]]
    if idle:
        who = "neither party draws any" if len(idle) == 2 else f"{idle[0].name} draws no"
        return Regime(names, distance, NO_REGIME, (f"{who} voters",))
    reaches = [setup.own(party, "r_pv") for party in pair]
    longest = round(max(*reaches, shared.listening), 12)
    if distance <= longest:
        regime = SWING_VOTERS
    elif distance < 2 * longest:
        regime = COMPETITION
    else:
        regime = PARTY_BASES
    caveats = list(shared.step_caveats)
    if regime == SWING_VOTERS and distance > round(min(reaches), 12):
        caveats.append("one does not reach the other, so voters may gather at just one of them")
    if any(_too_noisy(state, party) for party in pair):
        caveats.append("the noise spreads many voters beyond their reach")
    if any(_outweighed(setup, party) for party in pair):
        caveats.append("the voters pull on each other far harder than these parties do")
    if regime == PARTY_BASES and _third_party_is_near(shared, indices):
        caveats.append("a third party competes with one of them")
    if shared.listening and not attracts_evenly(setup.model.influence):
        caveats.append("neighbours do not all attract alike")
    if not state.stands[shared.pulls].all():
        caveats.append("a media outlet also pulls")
    return Regime(names, distance, regime, tuple(caveats))


def regimes(state: State) -> tuple[Regime, ...]:
    """Return the regime of each pair of neighbouring parties in `state`, media outlets aside.

    R_pv is the greater of the pair's, and R_vv the greatest of the peopled groups'.
    """
    standing = tuple(party for party in state.setup.parties if party.stands)
    without_outlets = replace(
        state, setup=replace(state.setup, parties=standing), parties=state.parties[state.stands]
    )
    indices = np.flatnonzero(state.stands).tolist()
    shared = _shared(state)
    return tuple(
        _regime(state, shared, (indices[a], indices[b]), distance)
        for a, b, distance in _neighbours(without_outlets)
    )
