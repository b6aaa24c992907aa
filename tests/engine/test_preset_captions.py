"""What the presets' captions say, against their runs.

Each claim takes the simulation at a step at which its caption is shown, and says whether it holds.
"""

import numpy as np
import pytest

import hkviewer as hk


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


def right_leads_though_neither_party_has_moved(sim):
    return sim.vote_shares[1] > 0.5 and sim.parties[:2, 0].tolist() == [0.3, 0.7]


def every_tenth_step(claim):
    """Check a claim only at every tenth step. Finding clusters takes much longer than a step."""
    return lambda sim: sim.steps % 10 != 0 or claim(sim)


# The claims by preset, and by the words with which the caption starts.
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
        "Right leads": right_leads_though_neither_party_has_moved,
    },
}


def shown_captions(name):
    """Yield the run at each step at which it shows a caption, with that caption."""
    sim = hk.Simulation(name, threads=1)
    while sim.time <= sim.scenario.run.duration:
        caption = sim.scenario.caption_at(sim.time)
        if caption:
            yield sim, caption
        sim.step()


def has_captions(name):
    return any(event.caption for event in hk.load(name).events)


def test_every_preset_with_captions_has_them_checked():
    captioned = {name for name in hk.preset_names() if has_captions(name)}
    assert set(CAPTIONS) == captioned


@pytest.mark.parametrize("name", CAPTIONS)
def test_a_caption_is_true_at_every_step_at_which_it_is_shown(name):
    for sim, caption in shown_captions(name):
        [opening] = [words for words in CAPTIONS[name] if caption.startswith(words)]
        claim = CAPTIONS[name][opening]
        assert claim(sim), f"{caption} is false at t = {sim.time:g}"


def test_right_is_mostly_ahead_while_the_spoiler_says_so():
    ahead = [
        sim.vote_shares[1] > sim.vote_shares[0]
        for sim, caption in shown_captions("spoiler")
        if "mostly just ahead" in caption
    ]
    assert np.mean(ahead) > 0.75
