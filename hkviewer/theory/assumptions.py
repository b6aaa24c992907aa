"""Checks of which of the paper's assumptions a run breaks.

Most checks return a list of reasons, which is empty if the assumption holds. A reason is a phrase
for the user to read, and callers join the lists into the caveats of a prediction.
"""

from dataclasses import replace
from typing import Any

from hkviewer.engine.step_size import UNSTABLE, fastest_rate
from hkviewer.scenario.influence import Rings
from hkviewer.scenario.parameters import GROUP_OVERRIDES, PARTY_OVERRIDES
from hkviewer.scenario.types import Group, Party, Setup
from hkviewer.strategies.registry import FORCES

UNSTABLE_STEPS = "the time steps are unstable"
BY_NEIGHBOURS = "the voters' pull is divided by their neighbours"
UNLIKE_VOTERS = "groups of voters have parameters of their own"
UNLIKE_PARTIES = "parties have parameters of their own"
MEDIA_OUTLET = "a media outlet also pulls"


def peopled_groups(setup: Setup) -> list[Group]:
    """Return the groups whose share of the voters is not 0."""
    return [group for group in setup.voter_groups if group.share]


def _shared_parameters(setup: Setup) -> dict[str, Any]:
    """Return each parameter that has one value for all peopled groups, or for all parties."""
    groups = peopled_groups(setup)
    values: dict[str, set[float]] = {}
    for field in GROUP_OVERRIDES:
        values[field] = {setup.own(group, field) for group in groups}
    if setup.parties:
        for field in PARTY_OVERRIDES:
            values[field] = {setup.own(party, field) for party in setup.parties}
        # Both groups and parties can set μ_pv, so it is shared only if every pair agrees.
        values["mu_pv"] = {
            setup.charisma(group, party) for group in groups for party in setup.parties
        }
    return {field: distinct.pop() for field, distinct in values.items() if len(distinct) == 1}


def plain_setup(setup: Setup) -> Setup:
    """Return equal rules, with any value that all groups or all parties share moved to the model.

    The paper's formulas can then read it from the model. Groups without voters are left out.
    """
    shared = _shared_parameters(setup)
    unset_in_parties: dict[str, Any] = {field: None for field in shared if field in PARTY_OVERRIDES}
    unset_in_groups: dict[str, Any] = {field: None for field in shared if field in GROUP_OVERRIDES}
    return Setup(
        model=replace(setup.model, **shared),
        parties=tuple(replace(party, **unset_in_parties) for party in setup.parties),
        groups=tuple(replace(group, **unset_in_groups) for group in peopled_groups(setup)),
    )


def unlike_voters(setup: Setup) -> list[str]:
    """Return a reason if the peopled groups differ in any parameter."""
    groups = peopled_groups(setup)
    for field in GROUP_OVERRIDES:
        values = {setup.own(group, field) for group in groups}
        if len(values) > 1:
            return [UNLIKE_VOTERS]
    return []


def unlike_parties(setup: Setup, *fields: str) -> list[str]:
    """Return a reason if the parties differ in any of `fields`, such as "r_pv".

    Their strength μ_pv can depend on the group, so it is compared for the first peopled one.
    """
    first_group = peopled_groups(setup)[0]
    for field in fields:
        if field == "mu_pv":
            values = {setup.charisma(first_group, party) for party in setup.parties}
        else:
            values = {setup.own(party, field) for party in setup.parties}
        if len(values) > 1:
            return [UNLIKE_PARTIES]
    return []


def tied_parties(setup: Setup) -> list[str]:
    if any(party.pinned or party.mu_home or party.region for party in setup.parties):
        return ["a party is pinned, confined or drawn home"]
    return []


def strategic_parties(setup: Setup) -> list[str]:
    if any(party.strategy != FORCES for party in setup.parties):
        return ["a party has a strategy"]
    return []


def by_neighbours(setup: Setup) -> list[str]:
    """Return a reason if the pull is divided by neighbours, and so is not linear in the density."""
    if setup.model.by_neighbours:
        return [BY_NEIGHBOURS]
    return []


def long_steps(setup: Setup, dt: float, limit: float = UNSTABLE) -> list[str]:
    """Return a reason if the fastest rate times the time step is unstable, or exceeds `limit`.

    Agents start to overshoot at a `limit` of 1.
    """
    rate_per_step = fastest_rate(setup).value * dt
    if rate_per_step >= UNSTABLE:
        return [UNSTABLE_STEPS]
    if rate_per_step > limit:
        return ["the time step is so long that agents overshoot"]
    return []


def pulling_parties(setup: Setup) -> list[Party]:
    """Return the parties and media outlets that can draw any voter."""
    groups = peopled_groups(setup)
    pulling = []
    for party in setup.parties:
        has_reach = setup.own(party, "r_pv") != 0
        if has_reach and any(setup.charisma(group, party) for group in groups):
            pulling.append(party)
    return pulling


def can_move(setup: Setup, party: Party) -> bool:
    """Return whether the forces, the noise or a strategy can move the party."""
    if party.pinned:
        return False
    if party.mu_home or setup.own(party, "sigma_p"):
        return True
    if party.strategy == FORCES:
        return setup.model.mu_vp != 0 or setup.model.mu_pp != 0
    return party.strategy != "sticker" and party.stride != 0


def attracts_evenly(rings: Rings) -> bool:
    """Return whether neighbours at every distance have the same weight, and it is not negative."""
    weights = {weight for _, weight in rings}
    return len(weights) == 1 and min(weights) >= 0
