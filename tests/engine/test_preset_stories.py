"""What the presets' descriptions say, against their runs.

Each story takes a simulation at its start, runs it, and says whether it went as described.

`HKVIEWER_ALL_SEEDS=1` tries every story on twelve other seeds, which takes a few minutes.
"""

import os

import numpy as np
import pytest

import hkviewer as hk
from tests import reference as ref

OTHER_SEEDS = range(101, 113)


def kinds(sim):
    """Return the kinds of the clusters that are large enough to notice."""
    return sorted(cluster.kind for cluster in sim.clusters() if cluster.share > 0.02)


def ends_with(*expected):
    return lambda sim: kinds(sim.run()) == sorted(expected)


def united(sim):
    clusters = sim.run().clusters()
    return bool(clusters) and clusters[0].share > 0.9


def unreached_clusters_drain(sim):
    formed = "disaffected" in kinds(sim.run(10))
    early = sim.diagnostics().disaffected
    return formed and sim.run().diagnostics().disaffected < 0.8 * early


def a_party_is_left_alone(sim):
    if not united(sim):
        return False
    centre = sim.clusters()[0].centre
    return max(ref.gap(party, centre, periodic=True) for party in sim.parties) > 0.2


def bases_and_swing_clusters_trade(sim):
    side_by_side = set(kinds(sim.run(10))) == {"base", "swing"}
    early = sim.diagnostics().swing
    return side_by_side and abs(sim.run().diagnostics().swing - early) > 0.1


def bases_merge(sim):
    return kinds(sim.run(10)).count("base") >= 2 and united(sim)


def bases_then_disaffected_then_consensus(sim):
    bases_first = "base" in kinds(sim.run(15))
    disaffected = any("disaffected" in kinds(sim.run(time)) for time in range(25, 300, 25))
    return bases_first and disaffected and united(sim)


def left_loses_its_base(sim):
    return sim.run(34).diagnostics().base > 0.95 and kinds(sim.run()) == ["base", "disaffected"]


def newcomer_captures(sim):
    return "disaffected" in kinds(sim.run(44)) and kinds(sim.run()) == ["base"] * 3


def right_wins_though_left_would_beat_it(sim):
    election = sim.run().election()
    return (election.plurality, election.condorcet) == ("Right", "Left")


def outlet_turns_the_election(sim):
    before = sim.run(11).election().plurality
    return (before, sim.run().election().plurality) == ("Left", "Right")


def parties_end_at_the_median(sim):
    return np.abs(sim.run().parties - np.median(sim.voters)).max() < 0.03


def heterophily_unites(sim):
    even = sim.scenario.comparison.replace({"run.seed": sim.scenario.run.seed})
    return len(sim.run().clusters()) == 1 and len(hk.Simulation(even).run().clusters()) > 1


def converts(sim):
    ordinary_voters = sim.voters[sim.groups == 0]
    return (ordinary_voters > 0.95).sum()


def radicals_win_fewer(sim):
    few = hk.Simulation(sim.scenario.comparison).run()
    many = sim.run()
    return converts(few) == 23 and converts(many) == 11


def camps_at_the_walls(sim):
    centres = sorted(cluster.centre[0] for cluster in sim.run().clusters())
    return centres == pytest.approx([0, 1], abs=0.05)


def only_the_open_minded_flock(sim):
    stubborn = sim.groups == 0
    start = sim.voters[stubborn]
    flocked = sim.run(10).voters[~stubborn].std() < 0.05
    return flocked and np.median(np.abs(sim.run().voters[stubborn] - start)) < 0.05


def only_the_free_party_reaches_the_centre(sim):
    rooted, free, bounded = sim.run().parties[:, 0]
    return 0.2 < rooted < 0.4 and abs(free - 0.5) < 0.1 and 0.75 <= bounded < 0.8


def split_on_the_wide_issue(sim):
    centres = np.array([cluster.centre for cluster in sim.run().clusters()])
    wide, narrow = np.ptp(centres, axis=0)
    return wide > 0.8 and narrow < 0.15


def no_cluster_ever_forms(sim):
    return not any(sim.run(time).clusters() for time in range(0, 301, 10))


def all_agents_meet(sim):
    sim.run()
    return np.ptp(np.vstack([sim.voters, sim.parties])) < 0.01


def order_melts_and_returns(sim):
    has_clusters = [bool(sim.run(time).clusters()) for time in (65, 200, 400)]
    return has_clusters == [True, False, True]


STORIES = {
    "party-base": ends_with("base", "base"),
    "swing-voters": ends_with("swing", "swing"),
    "competition-slow-voters": unreached_clusters_drain,
    "competition-wide-reach": ends_with("base", "base", "swing", "swing"),
    "disaffected-voters": lambda sim: "disaffected" in kinds(sim.run()),
    "voter-consensus": a_party_is_left_alone,
    "three-party-base": ends_with("base", "base", "base"),
    "three-party-swing-voters": lambda sim: set(kinds(sim.run())) == {"swing"},
    "three-party-competition-slow-voters": unreached_clusters_drain,
    "three-party-competition-wide-reach": bases_and_swing_clusters_trade,
    "three-party-disaffected-voters": lambda sim: sim.run().diagnostics().disaffected > 0.03,
    "three-party-voter-consensus": united,
    "consensus-1d": bases_merge,
    "noise-dominated": no_cluster_ever_forms,
    "consensus-2d": bases_then_disaffected_then_consensus,
    "classical": lambda sim: len(kinds(sim.run())) > 1,
    "deterministic-consensus": all_agents_meet,
    "deterministic-repulsion": lambda sim: united(sim) and np.ptp(sim.parties) > 0.5,
    "deterministic-fragmentation": lambda sim: len(kinds(sim.run())) >= 4,
    "move-to-the-centre": left_loses_its_base,
    "new-party": newcomer_captures,
    "through-the-transition": order_melts_and_returns,
    "spoiler": right_wins_though_left_would_beat_it,
    "hunters": parties_end_at_the_median,
    "aggregators": lambda sim: sim.run().vote_shares == pytest.approx([0.25] * 4, abs=0.04),
    "partisan-outlet": outlet_turns_the_election,
    "hegselmann-krause": lambda sim: len(sim.run().clusters()) == 9,
    "radicals": radicals_win_fewer,
    "heterophily": heterophily_unites,
    "backfire": camps_at_the_walls,
    "charisma": lambda sim: sim.run().vote_shares[1] > 0.75,
    "stubborn-voters": only_the_open_minded_flock,
    "party-memory": only_the_free_party_reaches_the_centre,
    "wide-issue": split_on_the_wide_issue,
}
# These describe a start, a game or a sweep, and promise no ending.
NO_STORY = ("us-1996", "germany", "your-turn", "phase-", "million-", "sandbox-")


def warns_of_other_seeds(name):
    return "other seeds" in hk.load(name).description.lower()


def test_every_preset_that_tells_a_story_has_it_checked():
    assert set(STORIES) == {name for name in hk.preset_names() if not name.startswith(NO_STORY)}


@pytest.mark.parametrize("name", STORIES)
def test_a_description_is_true_of_the_shipped_seed(name):
    assert STORIES[name](hk.Simulation(name, threads=1))


def presets_to_reseed():
    if os.environ.get("HKVIEWER_ALL_SEEDS"):
        return list(STORIES)
    return [name for name in STORIES if warns_of_other_seeds(name)]


@pytest.mark.parametrize("name", presets_to_reseed())
def test_a_description_says_so_if_a_third_of_other_seeds_end_otherwise(name):
    scenarios = [hk.load(name).replace({"run.seed": seed}) for seed in OTHER_SEEDS]
    alike = sum(STORIES[name](hk.Simulation(scenario, threads=1)) for scenario in scenarios)
    print(f"{name}: {alike} of {len(scenarios)} other seeds end as described")
    assert warns_of_other_seeds(name) == (alike <= 8)
