"""Which of the paper's assumptions a run breaks. Most functions give reasons, as phrases."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hkviewer.engine.step_size import UNSTABLE, fastest_rate
from hkviewer.scenario.influence import Rings
from hkviewer.scenario.parameters import GROUP_OWN, PARTY_OWN
from hkviewer.scenario.types import Group, Party, Setup
from hkviewer.strategies.registry import FORCES

UNSTABLE_STEPS = "the time steps are unstable"
BY_NEIGHBOURS = "the voters' pull is divided by their neighbours"
UNLIKE_VOTERS = "groups of voters have parameters of their own"


def peopled_groups(setup: Setup) -> list[Group]:
    """Return the groups of `setup` that have a share of the voters."""
    return [group for group in setup.voter_groups if group.share]


def plain_setup(setup: Setup) -> Setup:
    """Return `setup` with each value that all groups or all parties share made the model's.

    The rules stay the same. Groups without voters are left out.
    """
    groups, parties = peopled_groups(setup), setup.parties
    values = {f: {setup.own(group, f) for group in groups} for f in GROUP_OWN}
    if parties:
        values |= {f: {setup.own(party, f) for party in parties} for f in PARTY_OWN}
        values["mu_pv"] = {setup.charisma(g, party) for g in groups for party in parties}
    shared: dict[str, Any] = {
        field: found.pop() for field, found in values.items() if len(found) == 1
    }

    def unset(own: Mapping[str, object]) -> dict[str, Any]:
        return dict.fromkeys(shared.keys() & own.keys())

    return Setup(
        replace(setup.model, **shared),
        tuple(replace(p, **unset(PARTY_OWN)) for p in parties),
        tuple(replace(g, **unset(GROUP_OWN)) for g in groups),
    )


def unlike_voters(setup: Setup) -> list[str]:
    """Return a reason if the peopled groups of `setup` differ in a parameter; or else none."""
    groups = peopled_groups(setup)
    differ = any(len({setup.own(group, field) for group in groups}) > 1 for field in GROUP_OWN)
    return [UNLIKE_VOTERS] if differ else []


def unlike_parties(setup: Setup, *fields: str) -> list[str]:
    """Return a reason if the parties of `setup` differ in any of `fields`, such as "r_pv".

    Their μ_pv is compared as the first peopled group feels it.
    """
    group = peopled_groups(setup)[0]
    values = (
        {
            setup.charisma(group, p) if field == "mu_pv" else setup.own(p, field)
            for p in setup.parties
        }
        for field in fields
    )
    return ["parties have parameters of their own"] if any(len(v) > 1 for v in values) else []


def tied_parties(setup: Setup) -> list[str]:
    """Return a reason if a party of `setup` is pinned, confined to a region or drawn home."""
    tied = any(party.pinned or party.mu_home or party.region for party in setup.parties)
    return ["a party is pinned, confined or drawn home"] if tied else []


def strategic_parties(setup: Setup) -> list[str]:
    """Return a reason if a strategy, rather than the forces, moves a party of `setup`."""
    return ["a party has a strategy"] * any(p.strategy != FORCES for p in setup.parties)


def pulling_parties(setup: Setup) -> list[Party]:
    """Return the parties and media outlets of `setup` that can draw any voter."""
    groups = peopled_groups(setup)
    return [
        party
        for party in setup.parties
        if setup.own(party, "r_pv") and any(setup.charisma(group, party) for group in groups)
    ]


def can_move(setup: Setup, party: Party) -> bool:
    """Return whether the forces, the noise or a strategy can move `party` under `setup`."""
    if party.pinned:
        return False
    if party.mu_home or setup.own(party, "sigma_p"):
        return True
    if party.strategy == FORCES:
        return bool(setup.model.mu_vp or setup.model.mu_pp)
    return party.strategy != "sticker" and bool(party.stride)


def attracts_evenly(rings: Rings) -> bool:
    """Return whether `rings` give all neighbours one weight that does not repel."""
    weights = {weight for _, weight in rings}
    return len(weights) == 1 and weights.pop() >= 0


def by_neighbours(setup: Setup) -> list[str]:
    """Return a reason if the voters' pull in `setup` is not linear in their density."""
    return [BY_NEIGHBOURS] * setup.model.by_neighbours


def long_steps(setup: Setup, dt: float, limit: float = UNSTABLE) -> list[str]:
    """Return a reason if the fastest rate of `setup`, times `dt`, is unstable or beyond `limit`.

    `dt` is the time step, in simulated time. A `limit` of 1 is where agents start to overshoot.
    """
    share = fastest_rate(setup).value * dt
    if share >= UNSTABLE:
        return [UNSTABLE_STEPS]
    return ["the time step is so long that agents overshoot"] if share > limit else []
