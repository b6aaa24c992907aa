"""What the presets' descriptions and captions say, against their runs.

`HKVIEWER_ALL_SEEDS=1` tries every story on twelve other seeds, which takes a few minutes.
"""

import os

import numpy as np
import pytest

import hkviewer as hk
from tests import reference as ref

OTHER_SEEDS = range(101, 113)


def kinds(sim):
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
    return max(ref.gap(party, centre, True) for party in sim.parties) > 0.2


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


def radicals_win_fewer(sim):
    few = hk.Simulation(sim.scenario.comparison).run()
    converts = [int((run.voters[run.groups == 0] > 0.95).sum()) for run in (few, sim.run())]
    return converts == [23, 11]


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
    "noise-dominated": lambda sim: not any(sim.run(t).clusters() for t in range(0, 301, 10)),
    "consensus-2d": bases_then_disaffected_then_consensus,
    "classical": lambda sim: len(kinds(sim.run())) > 1,
    "deterministic-consensus": lambda sim: np.ptp([*sim.run().voters, *sim.parties]) < 0.01,
    "deterministic-repulsion": lambda sim: united(sim) and np.ptp(sim.parties) > 0.5,
    "deterministic-fragmentation": lambda sim: len(kinds(sim.run())) >= 4,
    "move-to-the-centre": left_loses_its_base,
    "new-party": newcomer_captures,
    "through-the-transition": lambda sim: (
        [bool(sim.run(time).clusters()) for time in (65, 200, 400)] == [True, False, True]
    ),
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


@pytest.mark.parametrize(
    "name",
    [
        name
        for name in STORIES
        if os.environ.get("HKVIEWER_ALL_SEEDS") or warns_of_other_seeds(name)
    ],
)
def test_a_description_says_so_if_a_third_of_other_seeds_end_otherwise(name):
    scenarios = [hk.load(name).replace({"run.seed": seed}) for seed in OTHER_SEEDS]
    alike = sum(STORIES[name](hk.Simulation(scenario, threads=1)) for scenario in scenarios)
    print(f"{name}: {alike} of {len(scenarios)} other seeds end as described")
    assert warns_of_other_seeds(name) == (alike <= 8)


def left_has_lost_its_clear_lead(sim):
    left, right, _ = sim.vote_shares
    return abs(left - right) < 0.04 and sim.election().runoff == "Left"


def left_heads_for_the_centre_or_is_there(sim):
    due = np.interp(sim.time, [35, 40], [0.2, 0.5])
    return abs(sim.parties[0, 0] - due) < 0.03


def right_voters_are_unreached(sim):
    return sim.parties.max() + sim.model.r_pv < 0.6


def newcomer_pulls_those_still_unreached(sim):
    return sim.party_names[-1] == "Newcomer" and sim.forces().pv[sim.voters > 0.6].mean() > 0


def newcomer_has_them_as_its_base(sim):
    theirs = sim.voters[sim.voters > 0.62]
    return np.mean(np.abs(theirs - sim.parties[-1]) < sim.model.r_pv) > 0.9


def noise_is_on_its_course(sim):
    due = np.interp(sim.time, [70, 160, 220, 310], [0.03, 0.14, 0.14, 0.03])
    return abs(sim.model.sigma_v - due) < 0.001


def nearly_all_are_in_clusters(sim):
    return sum(cluster.share for cluster in sim.clusters()) > 0.9


def every_tenth_step(claim):
    """For a claim about clusters, which take much longer to find than a step does."""
    return lambda sim: sim.steps % 10 != 0 or claim(sim)


# By preset, and by the words with which the caption starts.
CAPTIONS = {
    "move-to-the-centre": {
        "Two parties, each with a loyal base": lambda sim: sim.diagnostics().base > 0.75,
        "Left makes a dash": left_heads_for_the_centre_or_is_there,
        "Its voters stay behind": lambda sim: sim.diagnostics().disaffected > 0.48,
    },
    "new-party": {
        "Nobody speaks for": right_voters_are_unreached,
        "A new party enters": newcomer_pulls_those_still_unreached,
        "They have become its base": newcomer_has_them_as_its_base,
    },
    "through-the-transition": {
        "With little noise": lambda sim: sim.model.sigma_v == 0.03,
        "The noise rises": lambda sim: 70 <= sim.time <= 160 and noise_is_on_its_course(sim),
        "At this noise, no cluster": every_tenth_step(lambda sim: not sim.clusters()),
        "The noise falls": lambda sim: 220 <= sim.time <= 310 and noise_is_on_its_course(sim),
        "… and order has returned": every_tenth_step(nearly_all_are_in_clusters),
    },
    "spoiler": {
        "Left has a majority": lambda sim: sim.vote_shares[0] > 0.5,
        "Green enters": lambda sim: sim.parties[2, 0] < sim.parties[0, 0] < sim.parties[1, 0],
        "Left has lost its clear lead": left_has_lost_its_clear_lead,
    },
    "partisan-outlet": {
        "Left leads": lambda sim: sim.vote_shares[0] > 0.5,
        "A channel starts": lambda sim: sim.parties[2, 0] > 0.7 and sim.vote_shares[2] == 0,
        "Right leads": lambda sim: (
            sim.vote_shares[1] > 0.5 and sim.parties[:2, 0].tolist() == [0.3, 0.7]
        ),
    },
}


def shown_captions(name):
    """Yield the run at each step at which it shows a caption, with that caption."""
    sim = hk.Simulation(name, threads=1)
    while sim.time <= sim.scenario.run.duration:
        if caption := sim.scenario.caption_at(sim.time):
            yield sim, caption
        sim.step()


def test_every_preset_with_captions_has_them_checked():
    captioned = {
        name for name in hk.preset_names() if any(event.caption for event in hk.load(name).events)
    }
    assert set(CAPTIONS) == captioned


@pytest.mark.parametrize("name", CAPTIONS)
def test_a_caption_is_true_at_every_step_at_which_it_is_shown(name):
    for sim, caption in shown_captions(name):
        (claim,) = (claim for start, claim in CAPTIONS[name].items() if caption.startswith(start))
        assert claim(sim), f"{caption} is false at t = {sim.time:g}"


def test_right_is_mostly_ahead_while_the_spoiler_says_so():
    ahead = [
        sim.vote_shares[1] > sim.vote_shares[0]
        for sim, caption in shown_captions("spoiler")
        if "mostly just ahead" in caption
    ]
    assert np.mean(ahead) > 0.75
