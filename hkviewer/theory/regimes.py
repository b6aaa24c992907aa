"""How two neighbouring parties share the voters, by their distance and M = max(R_pv, R_vv).

R_pv is how far a party reaches voters, and R_vv how far voters listen to each other. A well is the
dip that either pull makes in the voters' potential U.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.scenario.types import Party, Setup
from hkviewer.theory.assumptions import (
    MEDIA_OUTLET,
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
_DECIMALS = 12
"""Lengths are rounded, so that parties typed exactly M or 2M apart fall where the rule says."""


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


class _Pair(NamedTuple):
    """The indices of two neighbouring parties, and their distance."""

    first: int
    second: int
    distance: float


def _neighbours_on_a_line(state: State) -> list[_Pair]:
    """Return the pairs from left to right, and on a ring also the pair across the seam."""
    places = state.parties[:, 0].tolist()
    order = sorted(range(len(places)), key=lambda index: places[index])
    leftmost, rightmost = order[0], order[-1]
    if len(order) == 2:  # They are a single pair, also on a ring.
        distances = state.distances_to_parties(state.parties)
        return [_Pair(leftmost, rightmost, float(distances[0, 1]))]

    pairs = [_Pair(left, right, places[right] - places[left]) for left, right in pairwise(order)]
    if state.space.periodic:
        across_the_seam = places[leftmost] + state.space.size[0] - places[rightmost]
        pairs.append(_Pair(rightmost, leftmost, across_the_seam))
    return pairs


def _relative_neighbours(state: State) -> list[_Pair]:
    """Return the pairs for which no third party is nearer to both than they are to each other."""
    distances = state.distances_to_parties(state.parties)
    # [a, b, c] is the distance from c to whichever of a and b is further from it.
    to_the_further = np.maximum(distances[:, None, :], distances[None, :, :])
    are_neighbours = to_the_further.min(axis=-1) >= distances

    pairs = []
    for first, second in np.argwhere(are_neighbours).tolist():
        if first < second:
            pairs.append(_Pair(first, second, float(distances[first, second])))
    return pairs


def _neighbours(state: State) -> list[_Pair]:
    """Return the pairs of neighbouring parties. Media outlets neither pair up nor come between."""
    standing = np.flatnonzero(state.stands).tolist()
    if len(standing) < 2:
        return []
    setup = replace(state.setup, parties=tuple(state.setup.parties[index] for index in standing))
    without_outlets = replace(state, setup=setup, parties=state.parties[standing])

    if state.space.dimensions == 1:
        pairs = _neighbours_on_a_line(without_outlets)
    else:
        pairs = _relative_neighbours(without_outlets)
    return [_Pair(standing[pair.first], standing[pair.second], pair.distance) for pair in pairs]


def _listening_radius(setup: Setup) -> float:
    """Return the greatest R_vv of the voters who heed other voters at all."""
    heeding = [group for group in peopled_groups(setup) if setup.own(group, "mu_vv")]
    return max((setup.own(group, "r_vv") for group in heeding), default=0.0)


def _too_noisy(state: State, party: Party) -> bool:
    """Return whether the party, given an equal share of the voters, would lose many to the noise.

    Its well must be deep against the noise. Weighted by exp(−2U/σ_v²), the well must also hold more
    voters than the party's share of the level space around it, which is harder in more dimensions.
    """
    setup = state.setup
    party_count = len(setup.parties)
    reach = setup.own(party, "r_pv")
    for group in peopled_groups(setup):
        variance = setup.own(group, "sigma_v") ** 2
        if variance < 1e-18:  # The group has no noise.
            continue
        party_pull = setup.charisma(group, party) / party_count
        voters_pull = setup.own(group, "mu_vv") / party_count
        listening_radius = min(setup.own(group, "r_vv"), reach)
        depth = (party_pull * reach**2 + voters_pull * listening_radius**2) / variance  # 2U/σ_v²
        if depth < 2:
            return True

        pull = party_pull + voters_pull
        weight_in_well = (math.pi * variance / pull) ** (state.space.dimensions / 2)
        weight_outside = math.exp(-depth) * math.prod(state.space.size) / party_count
        if weight_in_well < weight_outside:
            return True
    return False


def _outweighed(setup: Setup, party: Party) -> bool:
    """Return whether voters listen further than the party reaches, and dig a far deeper well."""
    reach = setup.own(party, "r_pv")
    for group in peopled_groups(setup):
        listening_radius = setup.own(group, "r_vv")
        voters_depth = setup.own(group, "mu_vv") * listening_radius**2
        party_depth = setup.charisma(group, party) * reach**2 / len(setup.parties)
        if listening_radius > reach and voters_depth > _FAR_DEEPER * party_depth:
            return True
    return False


class _RegimeFinder:
    """Gives the regime of each pair in one state. What all pairs need is worked out only once."""

    def __init__(self, state: State) -> None:
        setup = state.setup
        self._state = state
        self._listening_radius = _listening_radius(setup)
        self._step_caveats = long_steps(setup, state.dt)

        pulling_ids = {party.id for party in pulling_parties(setup)}
        self._draws_voters = np.array([party.id in pulling_ids for party in setup.parties], bool)

        greater_reach = np.maximum.outer(state.reach, state.reach)
        m_of_pairs = np.maximum(greater_reach, self._listening_radius)
        distances = state.distances_to_parties(state.parties)
        within_2m = np.round(distances, _DECIMALS) < np.round(2 * m_of_pairs, _DECIMALS)
        self._rivals = within_2m & self._draws_voters
        """[a, b] says whether party b draws voters and is less than 2M from party a."""

    def regime_of(self, pair: _Pair) -> Regime:
        setup = self._state.setup
        first = setup.parties[pair.first]
        second = setup.parties[pair.second]
        names = (first.name, second.name)
        distance = round(pair.distance, _DECIMALS)

        first_draws = self._draws_voters[pair.first]
        second_draws = self._draws_voters[pair.second]
        if not first_draws and not second_draws:
            return Regime(names, distance, NO_REGIME, ("neither party draws any voters",))
        if not first_draws or not second_draws:
            idle = second if first_draws else first
            return Regime(names, distance, NO_REGIME, (f"{idle.name} draws no voters",))

        greater_reach = max(setup.own(first, "r_pv"), setup.own(second, "r_pv"))
        m = round(max(greater_reach, self._listening_radius), _DECIMALS)
        if distance <= m:
            regime = SWING_VOTERS
        elif distance < 2 * m:
            regime = COMPETITION
        else:
            regime = PARTY_BASES
        return Regime(names, distance, regime, self._caveats(pair, regime))

    def _caveats(self, pair: _Pair, regime: str) -> tuple[str, ...]:
        state = self._state
        setup = state.setup
        parties = [setup.parties[pair.first], setup.parties[pair.second]]
        shorter_reach = min(setup.own(party, "r_pv") for party in parties)
        out_of_reach = round(pair.distance, _DECIMALS) > round(shorter_reach, _DECIMALS)

        caveats = list(self._step_caveats)
        if regime == SWING_VOTERS and out_of_reach:
            caveats.append("one does not reach the other, so voters may gather at just one of them")
        if any(_too_noisy(state, party) for party in parties):
            caveats.append("the noise spreads many voters beyond their reach")
        if any(_outweighed(setup, party) for party in parties):
            caveats.append("the voters pull on each other far harder than these parties do")
        if regime == PARTY_BASES and self._third_party_is_near(pair):
            caveats.append("a third party competes with one of them")
        if self._listening_radius and not attracts_evenly(setup.model.influence):
            caveats.append("neighbours do not all attract alike")
        an_outlet_draws_voters = not state.stands[self._draws_voters].all()
        if an_outlet_draws_voters:
            caveats.append(MEDIA_OUTLET)
        return tuple(caveats)

    def _third_party_is_near(self, pair: _Pair) -> bool:
        near_either = np.flatnonzero(self._rivals[pair.first] | self._rivals[pair.second])
        return any(index not in (pair.first, pair.second) for index in near_either)


def regimes(state: State) -> tuple[Regime, ...]:
    """Return the regime of each pair of neighbouring parties, leaving out media outlets.

    In M, R_pv is the greater of the pair's, and R_vv the greatest of the peopled groups'.
    """
    pairs = _neighbours(state)
    if not pairs:
        return ()
    finder = _RegimeFinder(state)
    return tuple(finder.regime_of(pair) for pair in pairs)
