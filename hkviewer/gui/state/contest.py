"""The game of the preset "your-turn", among any voters."""

from dataclasses import replace

from hkviewer.files.loading import read_scenario
from hkviewer.scenario.origin import origin_of, with_origin
from hkviewer.scenario.scenario import Scenario


def contest_among(scenario: Scenario) -> Scenario:
    """Return the voters of `scenario`, standing still, with a party to drag and three rivals."""
    game, size = read_scenario("your-turn"), scenario.space.size
    tables, parties = scenario.to_dict(), game.to_dict()["parties"]
    for party, on_a_line in zip(parties, (0.65, 0.15, 0.85, 0.35), strict=True):
        shares = (*party["position"], *[0.5] * len(size)) if len(size) > 1 else (on_a_line,)
        party["position"] = [share * side for share, side in zip(shares, size, strict=False)]
    groups = tuple(
        replace(group, mu_vv=None, mu_pv=None, sigma_v=None) for group in scenario.voters.groups
    )
    voters = replace(scenario, voters=replace(scenario.voters, groups=groups)).to_dict()["voters"]
    own = {"title": scenario.title, "space": tables["space"], "voters": voters, "parties": parties}
    run = game.to_dict()["run"] | {"seed": scenario.run.seed, "method": scenario.run.method}
    credit = scenario.credit or game.credit
    contest = Scenario.from_dict(game.to_dict() | own | {"run": run, "credit": credit})
    return with_origin(contest, origin_of(scenario))
