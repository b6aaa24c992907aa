"""Every caption of the shipped talks, against its own run: when it appears, and while it stays.

A caption is known by the words with which it starts. Each needs exactly one `@claim`: a function
that checks it on the run, paused at the step at which the caption appears.

A caption stays until the next. One that describes voters or parties who could move meanwhile also
has a `@lasting_claim`, which is checked at every step. The other captions state rules, ask,
announce, or stand at a scene's last step.
"""

from dataclasses import replace

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.scenario.presets import TALKS
from tests.talk.paused_run import PausedRun

CLAIMS = {}
LASTING_CLAIMS = {}


def claim(opening_words):
    def register(check):
        CLAIMS[opening_words] = check
        return check

    return register


def lasting_claim(opening_words):
    def register(check):
        LASTING_CLAIMS[opening_words] = check
        return check

    return register


def near(values, expected, within):
    same_shape = np.shape(values) == np.shape(expected)
    return same_shape and np.allclose(values, expected, rtol=0, atol=within)


def assert_reach_makes_swing_and_then_disaffected_voters(run):
    far_reaching = run.after_sliding("r_pv", 0.6, wait=10)
    assert far_reaching.measure("swing") > 0.95
    assert far_reaching.after_sliding("r_pv", 0.1, wait=1).measure("disaffected") > 0.9


@claim("The bars at the right")
@claim("Voters and parties draw")
@claim("Neither Hunter knows")
@claim("Predict: does Right go")
def nothing_is_claimed(run):
    """These captions only ask, or say how to read the picture."""


# The forces, one at a time


@claim("Each voter will draw a line")
def few_voters_draw_paths(run):
    assert len(run.voters) <= 200
    assert "paths" in run.scenario.view.show


@claim("So far nobody listens")
def nothing_pulls(run):
    assert not run.model.mu_vv
    assert not len(run.parties)


@claim("None do.")
def there_are_no_clusters(run):
    assert not run.sim.clusters()


@claim("Now each voter drifts")
def only_voters_pull(run):
    assert run.model.mu_vv > 0
    assert not len(run.parties)


@claim("The edges move first")
def the_edges_move_first(run):
    start = run.at_time(0).voters[:, 0]
    moved = np.abs(run.at_time(3).voters[:, 0] - start)
    at_edge = np.abs(start - 0.5) > 0.42
    in_middle = np.abs(start - 0.5) < 0.3
    assert moved[at_edge].mean() > 2 * moved[in_middle].mean()


@claim("Three clusters.")
def three_camps_are_out_of_earshot(run):
    assert len(run.camps) == 3
    assert np.diff(run.camps).min() > run.model.r_vv


@claim("These voters listen only")
def voters_have_a_short_reach(run):
    assert run.model.r_vv < 0.15


@claim("More. Now drag")
def a_long_reach_joins_many_camps(run):
    assert len(run.camps) > 3
    assert len(run.after_sliding("r_vv", 0.5, wait=30).camps) == 1


@claim("Here voters ignore each other")
def only_two_parties_pull(run):
    assert not run.model.mu_vv
    assert len(run.parties) == 2


@claim("The pull is like a rubber band")
@lasting_claim("The pull is like a rubber band")
def further_is_pulled_harder(run):
    distances = run.distances_to_nearest_party
    reached = distances < run.model.r_pv
    pulls = np.abs(run.sim.forces().pv[reached, 0])
    assert np.corrcoef(distances[reached], pulls)[0, 1] > 0.999


@claim("Beyond a party's reach")
@lasting_claim("Beyond a party's reach")
def nobody_out_of_reach_is_pulled(run):
    out_of_reach = run.distances_to_nearest_party > run.model.r_pv
    assert not run.sim.forces().pv[out_of_reach].any()


@claim("Each party has gathered a cluster")
def bases_form_while_the_rest_stay(run):
    bases = sorted(cluster.centre[0] for cluster in run.sim.clusters() if cluster.kind == "base")
    assert near(bases, run.party_places, within=0.01)
    out_of_reach = run.distances_to_nearest_party > run.model.r_pv
    moved = np.abs(run.voters - run.at_time(0).voters)
    assert out_of_reach.mean() > 0.2
    assert moved[out_of_reach].mean() < 0.02


@claim("Now the voters stand still")
def still_voters_pull_the_parties(run):
    voters_stand_still(run)
    assert run.model.mu_vp > 0


@claim("Both end in the middle")
def both_parties_are_at_the_mean(run):
    assert near(run.party_places, [run.voters.mean()] * 2, within=0.005)


@claim("The same again, but parties")
def parties_repel_among_still_voters(run):
    voters_stand_still(run)
    assert run.model.mu_pp > 0


@claim("They stop short")
def repulsion_keeps_the_parties_apart(run):
    assert near(run.party_places, [0.375, 0.625], within=0.02)
    assert np.ptp(run.after_sliding("mu_pp", 0, wait=30).parties) < 0.01


# The forces together


@claim("A thousand voters")
def all_four_forces_act(run):
    model = run.model
    assert len(run.voters) == 1000
    assert min(model.mu_vv, model.mu_pv, model.mu_vp, model.mu_pp) > 0


@claim("Each party has a loyal base")
def nearly_all_are_in_a_base(run):
    assert run.measure("base") > 0.97
    assert near(run.camps, run.party_places, within=0.03)


@claim("The purple curve")
@lasting_claim("The purple curve")
def each_party_has_a_valley(run):
    two_deepest = run.valleys[:2]
    assert near(sorted(valley.place for valley in two_deepest), run.party_places, within=0.02)


@claim("The voters who gather there")
def a_base_deepens_its_valley_and_follows_its_party(run):
    assert run.valleys[0].depth > 1.2 * run.at_time(0).valleys[0].depth
    dragged = run.after_dragging("Left", to=(0.1,), over=10, wait=5)
    assert near(dragged.camps, [0.1, 0.75], within=0.02)


@claim("Two parties, each with its base")
def the_bases_will_become_swing_voters(run):
    assert run.at_time(15).measure("base") > 0.99
    assert run.at_time(26).measure("swing") > 0.99


@lasting_claim("Two parties, each with its base")
def all_are_in_a_base(run):
    assert run.measure("base") > 0.99


@claim("Remember the rubber band")
def the_camps_are_at_the_parties(run):
    assert near(run.camps, run.party_places, within=0.02)


@claim("A voter near one party")
def voters_are_pulled_to_the_middle(run):
    places = run.voters[:, 0]
    pulls = run.sim.forces().pv[:, 0]
    towards_middle = np.sign(pulls) == np.sign(0.5 - places)
    between_the_parties = np.abs(places - 0.5) < 0.26
    assert towards_middle[between_the_parties].mean() > 0.95
    assert near(run.valleys[0].place, 0.5, within=0.15)


@lasting_claim("A voter near one party")
def the_deepest_valley_is_between_parties_that_reach_each_other(run):
    left, right = run.party_places
    assert run.model.r_pv > right - left
    assert left < run.valleys[0].place < right


@claim("Everyone has gathered midway")
def all_are_swing_voters_midway(run):
    assert run.measure("swing") == 1
    assert near(run.camps, [0.5], within=0.01)


@claim("Two parties, each with a loyal")
def the_bases_are_at_the_parties(run):
    assert run.measure("base") > 0.95
    assert near(run.camps, run.party_places, within=0.02)


@lasting_claim("Two parties, each with a loyal")
def most_are_in_a_base(run):
    assert run.measure("base") > 0.95


@claim("Watch Left dash")
def left_will_dash_to_the_centre(run):
    assert run.party_places[0] < 0.25
    assert near(run.at_time(40).parties[0], [0.5], within=1e-9)


@claim("No: they hold on")
def the_base_is_left_behind(run):
    assert run.measure("disaffected") > 0.45
    assert run.camps[0] < 0.3


@claim("Voters also change their minds")
def the_noise_is_weak_beside_the_valley(run):
    assert 0 < run.model.sigma_v**2 / 2 < run.valleys[0].depth / 4


@claim("Watch the noise rise")
def the_noise_will_rise_on_two_camps(run):
    assert len(run.camps) == 2
    assert run.at_time(20).model.sigma_v > run.model.sigma_v


@claim("Noise shakes voters out")
def the_bases_and_valleys_have_shrunk(run):
    earlier = run.at_time(15)
    assert run.measure("base") < earlier.measure("base") - 0.1
    assert run.valleys[0].depth < 0.9 * earlier.valleys[0].depth


@claim("The bases have melted")
def melted_bases_return_with_less_noise(run):
    assert run.measure("base") < 0.5
    assert run.valleys[0].depth < run.model.sigma_v**2 / 2
    calmed = run.after_sliding("sigma_v", 0.03, wait=40)
    assert near(calmed.camps, run.party_places, within=0.02)


@claim("Can you make swing voters")
def the_task_can_be_done_from_time_10(run):
    assert_reach_makes_swing_and_then_disaffected_voters(run.at_time(10))


@claim("A hint: parties that reach far")
def the_hint_is_right(run):
    assert_reach_makes_swing_and_then_disaffected_voters(run)
    assert not run.after_sliding("sigma_v", 0.3, wait=20).camps


# The paper's figures and theorems


@claim("Shading is voters, lines")
def the_space_wraps_round(run):
    assert run.scenario.space.periodic


@claim("About 0.11")
def the_clusters_are_of_that_width_and_widen_with_noise(run):
    assert near(run.cluster_widths, [0.113] * 2, within=0.008)
    assert min(run.after_sliding("sigma_v", 0.05, wait=10).cluster_widths) > 0.125


@claim("For its swing voters")
def the_two_runs_differ_in_reach(run):
    assert (run.comparison.model.r_pv, run.model.r_pv) == (0.35, 0.5)


@claim("The caption.")
def only_this_run_has_swing_voters_far_from_the_parties(run):
    assert run.measure("swing") > 0.99
    assert len(run.camps) == 2
    assert np.abs(np.subtract.outer(run.camps, run.party_places)).min() > 0.2
    assert run.comparison.measure("base") > 0.4


@claim("Both parties stand on one side")
@lasting_claim("Both parties stand on one side")
def both_parties_are_on_the_left(run):
    assert run.parties.max() < 0.5


@claim("About a third of all")
def a_third_are_disaffected(run):
    shares = [cluster.share for cluster in run.sim.clusters() if cluster.kind == "disaffected"]
    assert near(shares, [1 / 3], within=0.05)


@claim("These voters listen to everyone")
def voters_reach_everyone(run):
    assert run.model.r_vv >= 0.5


@claim("No. The voters become one")
def one_base_leaves_a_party_far_away(run):
    assert len(run.camps) == 1
    assert run.measure("base") > 0.99
    assert np.abs(run.parties - run.camps[0]).max() > 0.3


@claim("Four parties slowly chase")
def four_parties_are_shown_with_d_hat(run):
    assert len(run.parties) == 4
    assert run.scenario.view.curves == ("d_hat",)


@claim("Bases form first")
def bases_have_formed(run):
    assert run.measure("base") > 0.6
    neighbouring_parties_are_within_reach(run)


@lasting_claim("Bases form first")
def neighbouring_parties_are_within_reach(run):
    assert np.diff(np.sort(run.party_places)).max() < run.model.r_vp


@claim("To consensus")
def voters_and_parties_agree(run):
    assert run.measure("d_hat") > 0.8
    assert np.ptp(run.parties) < 0.06


@claim("With two issues, each dot")
def there_are_two_issues(run):
    assert run.voters.shape[1] == 2


@claim("First come separate")
def there_are_several_clusters(run):
    assert run.measure("cluster_count") >= 3


@claim("Then they merge")
def the_clusters_have_merged(run):
    assert run.measure("cluster_count") == 1
    assert run.measure("d_hat") > 0.8


@claim("No noise, and walls")
def the_theorem_applies(run):
    assert not run.sim.theory().consensus.obstacles
    assert run.model.mu_pp < run.model.mu_vp


@claim("Here all do meet")
def everyone_has_met(run):
    assert np.ptp(np.concatenate([run.voters, run.parties])) < 0.01


@claim("The paper asks only")
def the_diameter_and_the_radius_are_as_stated(run):
    consensus = run.sim.theory().consensus
    assert near(consensus.diameter, 0.8, within=1e-9)
    assert consensus.radius == 0.5


@claim("So the published theorem")
def only_the_published_theorem_promises_consensus(run):
    consensus = run.sim.theory().consensus
    assert consensus.published
    assert not consensus.guaranteed


@lasting_claim("The paper asks only")
@lasting_claim("So the published theorem")
def the_two_groups_have_not_moved(run):
    assert near(np.unique(run.voters), [0.1, 0.9], within=1e-9)


@claim("Never: nobody hears")
def nobody_has_moved_or_is_pulled(run):
    assert np.array_equal(run.voters, run.at_time(0).voters)
    assert not run.sim.forces().vv.any()


@claim("Back to the run")
def only_the_repulsion_is_raised(run):
    original = hk.load("deterministic-consensus").model
    assert run.model == replace(original, mu_pp=run.model.mu_vp)


@claim("The voters still agree")
def voters_agree_but_parties_do_not(run):
    assert np.ptp(run.voters) < 1e-3
    assert near(np.ptp(run.parties), np.ptp(run.at_time(0).parties), within=0.01)


@claim("With enough noise")
def the_two_thresholds_are_as_stated(run):
    stability = run.sim.theory().stability
    assert near([stability.sigma_c_published, stability.sigma_c], [0.112, 0.047], within=5e-4)


@claim("The left run has")
def the_two_runs_differ_in_noise(run):
    assert (run.comparison.model.sigma_v, run.model.sigma_v) == (0.042, 0.08)


@claim("Only the left one")
def only_the_comparison_has_clusters(run):
    assert run.comparison.measure("cluster_count") >= 1
    assert run.measure("cluster_count") == 0


@claim("With parties, the paper's limit")
def the_limit_and_the_melting_point_are_as_stated(run):
    stability = run.sim.theory().stability
    assert near([stability.sigma_c, stability.sigma_melt], [0.234, 0.086], within=5e-4)


@claim("In this run the noise rises")
def the_noise_will_rise_on_the_bases(run):
    assert run.measure("base") > 0.9
    assert run.at_time(70).model.sigma_v == 0.12


@claim("They melt.")
def the_bases_have_melted_but_can_return(run):
    assert run.measure("q_vv") < 0.31
    assert run.after_sliding("sigma_v", 0.04, wait=40).measure("base") > 0.95


# How parties compete


@claim("Shading and bars are voters")
def voters_stand_still(run):
    assert np.array_equal(run.voters, run.at_time(run.sim.time + 5).voters)


@claim("Watch the shares as Left")
def left_will_move_right(run):
    assert run.at_time(20).party_places[0] > run.party_places[0]


@claim("It has gained")
def left_has_gained_but_right_can_answer(run):
    assert run.shares[0] > run.at_time(0).shares[0] + 0.1
    assert run.after_dragging("Right", to=(0.45,)).shares[1] > 0.5


@claim("Real parties cannot see")
def there_are_two_hunters(run):
    assert run.strategies == ["hunter"] * 2


@claim("Both end at the median")
def both_parties_are_at_the_median(run):
    median = np.median(run.voters)
    assert near(run.party_places, [median, median], within=0.03)
    assert near(0.4, median, within=0.03)


@claim("On two issues, each dot")
def there_are_four_aggregators(run):
    assert run.strategies == ["aggregator"] * 4


@claim("They spread out")
def the_parties_share_the_voters_and_respond_to_a_drag(run):
    assert near(run.shares, [0.25] * 4, within=0.04)
    assert np.ptp(run.parties) > 3 * np.ptp(run.at_time(0).parties)
    dragged = run.after_dragging("Blue", to=(0.6, 0.55), wait=15)
    assert not near(dragged.parties[3], run.parties[3], within=0.01)


@claim("The same voters, but four")
def four_hunters_have_the_same_voters(run):
    assert run.strategies == ["hunter"] * 4
    assert np.array_equal(run.voters, hk.Simulation("aggregators").voters)


@claim("No. They roam")
def the_parties_stay_away_from_the_centre(run):
    # The eccentricity is the parties' mean distance from the voters' mean.
    voter_std = 0.15
    sim = hk.Simulation(run.scenario)
    eccentricities = [sim.run(time).measures()["eccentricity"] for time in range(100, 301, 5)]
    in_stds = np.array(eccentricities) / voter_std
    assert 0.5 < in_stds.mean() < 0.9
    assert in_stds.min() > 0.1


@claim("A Predator heads")
def a_predator_faces_a_sticker(run):
    assert run.strategies == ["sticker", "predator"]


@claim("No. It stops as soon")
def the_predator_rests_while_it_leads(run):
    assert 0.5 < run.shares[1] < 0.53
    assert np.ptp(run.parties) > 0.3
    assert np.array_equal(run.parties, run.at_time(90).parties)
    assert run.after_dragging("Left", to=(0.3,), wait=5).party_places[1] < run.party_places[1]


@claim("Left has a majority")
@lasting_claim("Left has a majority")
@lasting_claim("Left leads.")
def left_has_a_majority(run):
    assert run.shares[0] > 0.5


@claim("Green enters")
@lasting_claim("Green enters")
def green_stands_near_left(run):
    assert run.sim.party_names[2] == "Green"
    assert abs(run.party_places[2] - run.party_places[0]) < 0.15


@claim("Right now has the most")
def right_wins_with_no_more_votes(run):
    election = run.sim.election()
    assert (election.plurality, election.runoff) == ("Right", "Left")
    assert run.shares[1] <= run.at_time(0).shares[1]


@claim("Now voters hold on")
def voters_pull_each_other_and_may_abstain(run):
    assert run.model.mu_vv > 0
    assert run.scenario.election.abstain


@claim("In the first scene")
def left_will_be_at_the_centre(run):
    assert near(run.at_time(40).parties[0], [0.5], within=1e-9)


@claim("It loses nearly all")
def the_voters_of_left_abstain(run):
    assert run.shares[0] < 0.05
    assert run.measure("turnout") < 0.55


@claim("Left leads.")
def left_leads_and_no_party_will_move(run):
    assert run.shares[0] > 0.5
    assert np.array_equal(run.parties, run.at_time(50).parties[:2])


@claim("A media outlet, the diamond")
def the_outlet_gets_no_votes(run):
    assert run.shares[2] == 0
    assert run.shares[0] > 0.5


@claim("It has. Try")
def right_leads_by_far(run):
    assert run.shares[1] > 0.6


@claim("Drag the blue party")
def each_rival_has_another_strategy(run):
    assert run.strategies[1:] == ["hunter", "aggregator", "predator"]


# The tests


def shipped_scenes():
    scenes = []
    for name in TALKS:
        scenes += hk.load_talk(name).scenes
    return scenes


SCENES = shipped_scenes()


def find_caption(opening_words):
    """The scene and the step of the only caption that starts with these words."""
    matches = []
    for scene in SCENES:
        for step, caption in scene.captions.items():
            if caption.startswith(opening_words):
                matches.append((scene, step))
    assert len(matches) == 1
    return matches[0]


@pytest.mark.parametrize("scene", SCENES, ids=lambda scene: scene.title)
def test_every_caption_is_true_of_its_run(scene):
    for step, caption in scene.captions.items():
        checks = [check for words, check in CLAIMS.items() if caption.startswith(words)]
        assert len(checks) == 1, caption
        check = checks[0]
        check(PausedRun(scene.scenario, step))


@pytest.mark.parametrize("opening_words", LASTING_CLAIMS)
def test_a_caption_stays_true_until_the_next(opening_words):
    check = LASTING_CLAIMS[opening_words]
    scene, first_step = find_caption(opening_words)
    later_steps = [step for step in scene.captions if step > first_step]
    replaced_at = min(later_steps, default=scene.last_step + 1)

    run = PausedRun(scene.scenario, first_step)
    while run.sim.steps < replaced_at:
        try:
            check(run)
        except AssertionError as error:
            error.add_note(f"The caption is false at t = {run.sim.time:g}.")
            raise
        run.advance(1)
