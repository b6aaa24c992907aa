"""Every caption of the shipped talks, against its own run: when it appears, and while it stays."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.engine.engine import Engine
from hkviewer.scenario import edits
from hkviewer.scenario.presets import TALKS
from hkviewer.scenario.types import Key
from hkviewer.theory.landscape import landscape


class At:
    """A scene's run at one caption."""

    def __init__(self, scenario, step):
        self.scenario, self.sim = scenario, hk.Simulation(scenario)
        self.advance(step)

    def advance(self, steps):
        self.sim.step(steps)
        self.v, self.p, self.model = self.sim.voters, self.sim.parties, self.sim.model
        self.shares = self.sim.vote_shares

    def __getattr__(self, measure):
        return self.sim.measures()[measure]

    def when(self, time):
        return At(self.scenario, self.scenario.step_at(time))

    @property
    def other(self):
        return At(self.scenario.comparison, self.sim.steps)

    @property
    def camps(self):
        return sorted(c.centre[0] for c in self.sim.clusters() if c.share > 0.03)

    def slid(self, field, value, wait):
        changed = edits.set_value(self.scenario, self.sim.steps, Key("model", "", field), value)
        return At(changed, self.sim.steps + changed.step_at(wait))

    def dragged(self, party, to, over=0.0, wait=0.0):
        changed = edits.move(self.scenario, self.sim.steps, party, to, over)
        return At(changed, self.sim.steps + changed.step_at(over + wait))

    @cached_property
    def engine(self):
        return Engine(self.scenario)

    @property
    def valleys(self):
        """(place, depth) of each, deepest first."""
        x = np.linspace(0, 1, 101)
        self.engine.advance(self.sim.steps - self.engine.step)
        u = landscape(self.engine.state(), 0, [x])
        low = np.flatnonzero((u[1:-1] < u[:-2]) & (u[1:-1] < u[2:])) + 1
        return sorted(((x[i], u.max() - u[i]) for i in low), key=lambda valley: -valley[1])

    def roaming(self, times):
        """The parties' mean distance from the voters' mean, in their std."""
        sim = hk.Simulation(self.scenario)
        return np.array([sim.run(t).measures()["eccentricity"] for t in times]) / 0.15


def near(values, expected, within):
    return np.shape(values) == np.shape(expected) and np.allclose(values, expected, 0, within)


def motionless(a):
    return np.array_equal(a.v, a.when(a.sim.time + 5).v)


def ignoring(a, *fields):
    return not any(getattr(a.model, field) for field in fields)


def strategies(a):
    return [party.strategy for party in a.scenario.parties]


def edges_first(a):
    start = a.when(0).v[:, 0]
    moved, edge = np.abs(a.when(3).v[:, 0] - start), np.abs(start - 0.5) > 0.42
    return moved[edge].mean() > 2 * moved[np.abs(start - 0.5) < 0.3].mean()


def further_is_pulled_harder(a):
    apart = np.abs(a.v - a.p.T).min(axis=1)
    reached = apart < a.model.r_pv
    return np.corrcoef(apart[reached], np.abs(a.sim.forces().pv[reached, 0]))[0, 1] > 0.999


def grey_stay(a):
    grey = np.abs(a.v - a.p.T).min(axis=1) > a.model.r_pv
    return grey.mean() > 0.2 and np.abs(a.v - a.when(0).v)[grey].mean() < 0.02


def midway_pulls(a):
    pull = a.sim.forces().pv[:, 0]
    towards_middle = np.sign(pull) == np.sign(0.5 - a.v[:, 0])
    return towards_middle[np.abs(a.v[:, 0] - 0.5) < 0.26].mean() > 0.95 and near(
        a.valleys[0][0], 0.5, 0.15
    )


def one_valley_midway(a):
    """Each party's place is pulled towards the other, and the deepest valley is between them."""
    left, right = a.p[:, 0]
    return a.model.r_pv > right - left and left < a.valleys[0][0] < right


def bases(a):
    return sorted(c.centre[0] for c in a.sim.clusters() if c.kind == "base")


def widths(a):
    return [cluster.width for cluster in a.sim.clusters()]


def nothing_claimed(_):
    """The caption only asks, or says how to read the picture."""
    return True


# By the words with which the caption starts.
CLAIMS = {
    "Each voter will draw a line": lambda a: len(a.v) <= 200 and "paths" in a.scenario.view.show,
    "The bars at the right": nothing_claimed,
    "So far nobody listens": lambda a: ignoring(a, "mu_vv") and not len(a.p),
    "None do.": lambda a: not a.sim.clusters(),
    "Now each voter drifts": lambda a: a.model.mu_vv > 0 and not len(a.p),
    "The edges move first": edges_first,
    "Three clusters.": lambda a: len(a.camps) == 3 and np.diff(a.camps).min() > a.model.r_vv,
    "These voters listen only": lambda a: a.model.r_vv < 0.15,
    "More. Now drag": lambda a: len(a.camps) > 3 and len(a.slid("r_vv", 0.5, 30).camps) == 1,
    "Here voters ignore each other": lambda a: ignoring(a, "mu_vv") and len(a.p) == 2,
    "The pull is like a rubber band": further_is_pulled_harder,
    "Beyond a party's reach": lambda a: (
        not a.sim.forces().pv[np.abs(a.v - a.p.T).min(axis=1) > a.model.r_pv].any()
    ),
    "Each party has gathered a cluster": lambda a: near(bases(a), a.p[:, 0], 0.01) and grey_stay(a),
    "Now the voters stand still": lambda a: motionless(a) and a.model.mu_vp > 0,
    "Both end in the middle": lambda a: near(a.p[:, 0], [a.v.mean()] * 2, 0.005),
    "The same again, but parties": lambda a: motionless(a) and a.model.mu_pp > 0,
    "They stop short": lambda a: (
        near(a.p[:, 0], [0.375, 0.625], 0.02) and np.ptp(a.slid("mu_pp", 0, 30).p) < 0.01
    ),
    "A thousand voters": lambda a: (
        len(a.v) == 1000 and min(a.model.mu_vv, a.model.mu_pv, a.model.mu_vp, a.model.mu_pp) > 0
    ),
    "Each party has a loyal base": lambda a: a.base > 0.97 and near(a.camps, a.p[:, 0], 0.03),
    "The purple curve": lambda a: near(sorted(x for x, _ in a.valleys[:2]), a.p[:, 0], 0.02),
    "The voters who gather there": lambda a: (
        a.valleys[0][1] > 1.2 * a.when(0).valleys[0][1]
        and near(a.dragged("Left", (0.1,), 10, 5).camps, [0.1, 0.75], 0.02)
    ),
    "Two parties, each with its base": lambda a: a.when(15).base > 0.99 and a.when(26).swing > 0.99,
    "Remember the rubber band": lambda a: near(a.camps, a.p[:, 0], 0.02),
    "A voter near one party": midway_pulls,
    "Everyone has gathered midway": lambda a: a.swing == 1 and near(a.camps, [0.5], 0.01),
    "Two parties, each with a loyal": lambda a: a.base > 0.95 and near(a.camps, a.p[:, 0], 0.02),
    "Watch Left dash": lambda a: a.p[0, 0] < 0.25 and near(a.when(40).p[0], [0.5], 1e-9),
    "No: they hold on": lambda a: a.disaffected > 0.45 and a.camps[0] < 0.3,
    "Voters also change their minds": lambda a: 0 < a.model.sigma_v**2 / 2 < a.valleys[0][1] / 4,
    "Watch the noise rise": lambda a: (
        len(a.camps) == 2 and a.when(20).model.sigma_v > a.model.sigma_v
    ),
    "Noise shakes voters out": lambda a: (
        a.base < a.when(15).base - 0.1 and a.valleys[0][1] < 0.9 * a.when(15).valleys[0][1]
    ),
    "The bases have melted": lambda a: (
        a.base < 0.5
        and a.valleys[0][1] < a.model.sigma_v**2 / 2
        and near(a.slid("sigma_v", 0.03, 40).camps, a.p[:, 0], 0.02)
    ),
    "Can you make swing voters": lambda a: (
        (wide := a.when(10).slid("r_pv", 0.6, 10)).swing > 0.95
        and wide.slid("r_pv", 0.1, 1).disaffected > 0.9
    ),
    "A hint: parties that reach far": lambda a: (
        (wide := a.slid("r_pv", 0.6, 10)).swing > 0.95
        and wide.slid("r_pv", 0.1, 1).disaffected > 0.9
        and not a.slid("sigma_v", 0.3, 20).camps
    ),
    "Shading is voters, lines": lambda a: a.scenario.space.periodic,
    "Voters and parties draw": nothing_claimed,
    "About 0.11": lambda a: (
        near(widths(a), [0.113] * 2, 0.008) and min(widths(a.slid("sigma_v", 0.05, 10))) > 0.125
    ),
    "For its swing voters": lambda a: (a.other.model.r_pv, a.model.r_pv) == (0.35, 0.5),
    "The caption.": lambda a: (
        a.swing > 0.99
        and len(a.camps) == 2
        and np.abs(np.subtract.outer(a.camps, a.p[:, 0])).min() > 0.2
        and a.other.base > 0.4
    ),
    "Both parties stand on one side": lambda a: a.p.max() < 0.5,
    "About a third of all": lambda a: near(
        [c.share for c in a.sim.clusters() if c.kind == "disaffected"], [1 / 3], 0.05
    ),
    "These voters listen to everyone": lambda a: a.model.r_vv >= 0.5,
    "No. The voters become one": lambda a: (
        len(a.camps) == 1 and a.base > 0.99 and np.abs(a.p - a.camps[0]).max() > 0.3
    ),
    "Four parties slowly chase": lambda a: len(a.p) == 4 and a.scenario.view.curves == ("d_hat",),
    "Bases form first": lambda a: a.base > 0.6 and np.diff(np.sort(a.p[:, 0])).max() < a.model.r_vp,
    "To consensus": lambda a: a.d_hat > 0.8 and np.ptp(a.p) < 0.06,
    "With two issues, each dot": lambda a: a.v.shape[1] == 2,
    "First come separate": lambda a: a.cluster_count >= 3,
    "Then they merge": lambda a: a.cluster_count == 1 and a.d_hat > 0.8,
    "No noise, and walls": lambda a: (
        not a.sim.theory().consensus.obstacles and a.model.mu_pp < a.model.mu_vp
    ),
    "Here all do meet": lambda a: np.ptp(np.r_[a.v, a.p]) < 0.01,
    "The paper asks only": lambda a: (
        near((c := a.sim.theory().consensus).diameter, 0.8, 1e-9) and c.radius == 0.5
    ),
    "So the published theorem": lambda a: (
        (c := a.sim.theory().consensus).published and not c.guaranteed
    ),
    "Never: nobody hears": lambda a: (
        np.array_equal(a.v, a.when(0).v) and not a.sim.forces().vv.any()
    ),
    "Back to the run": lambda a: (
        a.model == replace(hk.load("deterministic-consensus").model, mu_pp=a.model.mu_vp)
    ),
    "The voters still agree": lambda a: (
        np.ptp(a.v) < 1e-3 and near(np.ptp(a.p), np.ptp(a.when(0).p), 0.01)
    ),
    "With enough noise": lambda a: near(
        [(s := a.sim.theory().stability).sigma_c_published, s.sigma_c], [0.112, 0.047], 5e-4
    ),
    "The left run has": lambda a: (a.other.model.sigma_v, a.model.sigma_v) == (0.042, 0.08),
    "Only the left one": lambda a: a.other.cluster_count >= 1 and a.cluster_count == 0,
    "With parties, the paper's limit": lambda a: near(
        [(s := a.sim.theory().stability).sigma_c, s.sigma_melt], [0.234, 0.086], 5e-4
    ),
    "In this run the noise rises": lambda a: a.base > 0.9 and a.when(70).model.sigma_v == 0.12,
    "They melt.": lambda a: a.q_vv < 0.31 and a.slid("sigma_v", 0.04, 40).base > 0.95,
    "Shading and bars are voters": motionless,
    "Watch the shares as Left": lambda a: a.when(20).p[0, 0] > a.p[0, 0],
    "It has gained": lambda a: (
        a.shares[0] > a.when(0).shares[0] + 0.1 and a.dragged("Right", (0.45,)).shares[1] > 0.5
    ),
    "Real parties cannot see": lambda a: strategies(a) == ["hunter"] * 2,
    "Neither Hunter knows": nothing_claimed,
    "Both end at the median": lambda a: near([*a.p[:, 0], 0.4], [np.median(a.v)] * 3, 0.03),
    "On two issues, each dot": lambda a: strategies(a) == ["aggregator"] * 4,
    "They spread out": lambda a: (
        near(a.shares, [0.25] * 4, 0.04)
        and np.ptp(a.p) > 3 * np.ptp(a.when(0).p)
        and not near(a.dragged("Blue", (0.6, 0.55), wait=15).p[3], a.p[3], 0.01)
    ),
    "The same voters, but four": lambda a: (
        strategies(a) == ["hunter"] * 4 and np.array_equal(a.v, hk.Simulation("aggregators").voters)
    ),
    "No. They roam": lambda a: (
        0.5 < (far := a.roaming(range(100, 301, 5))).mean() < 0.9 and far.min() > 0.1
    ),
    "A Predator heads": lambda a: strategies(a) == ["sticker", "predator"],
    "Predict: does Right go": nothing_claimed,
    "No. It stops as soon": lambda a: (
        0.5 < a.shares[1] < 0.53
        and np.ptp(a.p) > 0.3
        and np.array_equal(a.p, a.when(90).p)
        and a.dragged("Left", (0.3,), wait=5).p[1] < a.p[1]
    ),
    "Left has a majority": lambda a: a.shares[0] > 0.5,
    "Green enters": lambda a: a.sim.party_names[2] == "Green" and abs(a.p[2] - a.p[0]) < 0.15,
    "Right now has the most": lambda a: (
        ((e := a.sim.election()).plurality, e.runoff) == ("Right", "Left")
        and a.shares[1] <= a.when(0).shares[1]
    ),
    "Now voters hold on": lambda a: a.model.mu_vv > 0 and a.scenario.election.abstain,
    "In the first scene": lambda a: near(a.when(40).p[0], [0.5], 1e-9),
    "It loses nearly all": lambda a: a.shares[0] < 0.05 and a.turnout < 0.55,
    "Left leads.": lambda a: a.shares[0] > 0.5 and np.array_equal(a.p, a.when(50).p[:2]),
    "A media outlet, the diamond": lambda a: a.shares[2] == 0 and a.shares[0] > 0.5,
    "It has. Try": lambda a: a.shares[1] > 0.6,
    "Drag the blue party": lambda a: strategies(a)[1:] == ["hunter", "aggregator", "predator"],
}
# A caption stays until the next. These describe voters or parties who could move meanwhile, so they
# are checked at every step. The others state rules, ask, announce, or stand at a scene's last step.
LASTING = {
    "The pull is like a rubber band": further_is_pulled_harder,
    "Beyond a party's reach": CLAIMS["Beyond a party's reach"],
    "The purple curve": CLAIMS["The purple curve"],
    "Two parties, each with its base": lambda a: a.base > 0.99,
    "A voter near one party": one_valley_midway,
    "Two parties, each with a loyal": lambda a: a.base > 0.95,
    "Both parties stand on one side": CLAIMS["Both parties stand on one side"],
    "Bases form first": lambda a: np.diff(np.sort(a.p[:, 0])).max() < a.model.r_vp,
    "The paper asks only": lambda a: near(np.unique(a.v), [0.1, 0.9], 1e-9),
    "So the published theorem": lambda a: near(np.unique(a.v), [0.1, 0.9], 1e-9),
    "Left has a majority": CLAIMS["Left has a majority"],
    "Green enters": CLAIMS["Green enters"],
    "Left leads.": lambda a: a.shares[0] > 0.5,
}
SCENES = [scene for name in TALKS for scene in hk.load_talk(name).scenes]


@pytest.mark.parametrize("scene", SCENES, ids=lambda scene: scene.title)
def test_every_caption_is_true_of_its_run(scene):
    assert scene.captions and scene.notes
    for step, caption in scene.captions.items():
        (claim,) = (claim for start, claim in CLAIMS.items() if caption.startswith(start))
        assert claim(At(scene.scenario, step)), caption


@pytest.mark.parametrize("start", LASTING)
def test_a_caption_stays_true_until_the_next(start):
    ((scene, first),) = (
        (scene, step)
        for scene in SCENES
        for step, caption in scene.captions.items()
        if caption.startswith(start)
    )
    replaced = min((step for step in scene.captions if step > first), default=scene.last_step + 1)
    at = At(scene.scenario, first)
    while at.sim.steps < replaced:
        assert LASTING[start](at), f"false at t = {at.sim.time:g}"
        at.advance(1)


def test_no_caption_says_that_something_is_about_to_happen_while_it_does():
    for scene in SCENES:
        for step, caption in scene.captions.items():
            later = [other for other in scene.captions if other > step]
            replaced = min(later, default=scene.last_step)
            acting = [event for event in scene.scenario.events if event.action]
            if any(scene.scenario.step_at(event.time) < replaced for event in acting):
                assert "about to" not in caption and "will now" not in caption


@pytest.mark.parametrize("name", TALKS)
def test_a_talk_takes_five_to_ten_minutes_and_always_asks_something(name):
    talk = hk.load_talk(name)
    assert 300 <= talk.seconds <= 600
    for scene in talk.scenes:
        words = " ".join(scene.captions.values())
        assert any(sign in words for sign in ("?", "Predict", "Try")), scene.title
        assert not set(words) & set("μσγ_")
