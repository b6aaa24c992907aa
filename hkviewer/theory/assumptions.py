"""Which of the paper's assumptions a run breaks. Each function gives reasons, as phrases."""

from hkviewer.scenario.parameters import GROUP_OWN
from hkviewer.scenario.parts import Setup


def unlike_voters(setup: Setup) -> list[str]:
    own = any(setup.own(g, f) != getattr(setup.model, f) for g in setup.groups for f in GROUP_OWN)
    return ["groups of voters have parameters of their own"] if own else []


def unlike_parties(setup: Setup, *fields: str) -> list[str]:
    own = any(setup.own(p, f) != getattr(setup.model, f) for p in setup.parties for f in fields)
    return ["parties have parameters of their own"] if own else []


def tied_parties(setup: Setup) -> list[str]:
    tied = any(party.pinned or party.mu_home or party.region for party in setup.parties)
    return ["a party is pinned, confined or drawn home"] if tied else []
