"""Sets up the game of the preset "your-turn" among the voters of any scenario."""

from dataclasses import replace
from typing import Any

from hkviewer.files.loading import read_scenario
from hkviewer.scenario.origin import origin_of, with_origin
from hkviewer.scenario.scenario import Scenario

_STARTS_IN_1D = (0.65, 0.15, 0.85, 0.35)
"""Where each of the game's four parties starts on a line, as a share of its length."""


def contest_among(scenario: Scenario) -> Scenario:
    """Return the voters of `scenario`, standing still, with a party to drag and three rivals."""
    game = read_scenario("your-turn")
    tables = game.to_dict()

    for party, start_in_1d in zip(tables["parties"], _STARTS_IN_1D, strict=True):
        party["position"] = _start_in(scenario.space.size, party["position"], start_in_1d)
    tables["title"] = scenario.title
    tables["credit"] = scenario.credit or game.credit
    tables["space"] = scenario.to_dict()["space"]
    tables["voters"] = _voters_without_own_forces(scenario)
    tables["run"]["seed"] = scenario.run.seed
    tables["run"]["method"] = scenario.run.method

    return with_origin(Scenario.from_dict(tables), origin_of(scenario))


def _start_in(size: tuple[float, ...], start_in_2d: list[float], start_in_1d: float) -> list[float]:
    """Scale a party's start to a space of that size. On any further issue it is in the middle."""
    if len(size) == 1:
        return [start_in_1d * size[0]]
    shares = start_in_2d + [0.5] * (len(size) - 2)
    return [share * side for share, side in zip(shares, size, strict=True)]


def _voters_without_own_forces(scenario: Scenario) -> Any:
    """Return the `[voters]` table, with no group's own pull or noise to move its voters."""
    groups = tuple(
        replace(group, mu_vv=None, mu_pv=None, sigma_v=None) for group in scenario.voters.groups
    )
    voters = replace(scenario.voters, groups=groups)
    return replace(scenario, voters=voters).to_dict()["voters"]
