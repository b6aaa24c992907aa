"""Laver's strategies against plain NumPy and closed forms, and a researcher's own."""

import hashlib
import math
from pathlib import Path

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.engine.engine import Engine
from hkviewer.export.child_process import ExportRequest, run_export_in_child
from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.scenario import edits
from hkviewer.strategies.registry import STRATEGIES
from tests import reference
from tests.helpers import shown_by, small, state_of


def contest(strategies, d=2, periodic=False, count=300, stride=0.02, seed=0, **changes):
    """Motionless Gaussian voters, and a poll every four steps."""
    random = np.random.default_rng(seed)
    voters = random.normal(0.9 if periodic else 0.5, 0.1, (count, d)) % 1
    places = voters[: len(strategies)]
    own = {f"parties.{i}.strategy": name for i, name in enumerate(strategies)}
    own |= {f"parties.{i}.stride": stride for i in range(len(strategies))}
    still = reference.quiet(voters, places, periodic, dt=0.25, mu_vv=0, mu_pv=0)
    return still.replace(own | changes)


def at_polls(scenario, polls):
    sim = hk.Simulation(scenario)
    return np.array([sim.run(time).parties for time in range(1, polls + 1)])


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("d", [1, 2, 5])
def test_each_rule_does_what_its_definition_says(d, periodic):
    moving = {"model.mu_vv": 0.3, "model.mu_pv": 0.2, "model.sigma_v": 0.01}
    names = ["sticker", "aggregator", "predator", "hunter"]
    sim = hk.Simulation(contest(names, d, periodic, **moving))
    start, last = sim.parties, None
    assert np.array_equal(sim.run(1).parties, start)
    for time in range(2, 30):
        voters, parties = sim.voters, sim.parties
        nearest = reference.distances(voters, parties, periodic).argmin(axis=1)
        votes = np.bincount(nearest, minlength=4)
        to_own = reference.displacements(parties, voters[nearest == 1], periodic)[1]
        ways = [np.zeros(d), to_own.sum(axis=0) / max(votes[1], 1)]
        ways.append(reference.displacements(parties, parties, periodic)[2, votes.argmax()])
        ways[2] *= votes[2] < votes.max()
        ways = [way * min(1, 0.02 / (np.linalg.norm(way) or 1)) for way in ways]
        half = sim.run(time - 0.5).parties
        moves = np.diagonal(reference.displacements(parties, sim.run(time).parties, periodic)).T
        assert np.allclose(moves[:3], ways, atol=1e-10)
        assert reference.gap(half, parties + moves / 2, periodic) < 1e-12
        assert np.linalg.norm(moves[3]) == pytest.approx(0.02)
        if last and votes[3] > last[0]:
            assert np.allclose(moves[3], last[1])
        elif last:
            assert moves[3] @ last[1] < 0
        last = votes[3], moves[3]


def test_a_hunter_turns_uniformly_between_90_and_270_degrees():
    moves = np.diff(at_polls(contest(["hunter"], stride=1e-4), 1500)[:, 0] @ [1, 1j])
    turns = np.degrees(np.angle(moves[1:] / moves[:-1])) % 360
    counts = np.histogram(turns, 6, (90, 270))[0]
    assert counts.sum() == len(turns) and np.abs(counts / counts.mean() - 1).max() < 0.2


@pytest.mark.parametrize(("parties", "hunting"), [(2, 0.20), (3, 0.54), (4, 0.66), (8, 0.90)])
def test_eccentricities_are_the_known_ones(parties, hunting):
    def eccentricity(strategy, seed):
        scenario = contest([strategy] * parties, count=4000, stride=0.01, seed=seed)
        places = at_polls(scenario, 300) - scenario.voters.positions.array.mean(axis=0)
        return np.linalg.norm(places[100 if strategy == "hunter" else -1 :], axis=-1).mean() / 0.1

    ring = parties / math.pi * math.sin(math.pi / parties) * math.sqrt(math.pi / 2)
    assert eccentricity("aggregator", 1) == pytest.approx(ring if parties < 5 else 1.28, abs=0.04)
    assert np.mean([eccentricity("hunter", s) for s in range(3)]) == pytest.approx(
        hunting, abs=0.05
    )


def test_a_hunters_chance_is_pinned():
    """A saved seed must keep its story, whatever the machine and the version of NumPy."""
    places = at_polls(hk.load("your-turn").replace({"voters.count": 200}), 60)
    assert hashlib.sha256(places.tobytes()).hexdigest()[:16] == "05fd3df0899a622e"


def test_pin_region_noise_home_and_drag_still_apply():
    base = contest(["hunter", "hunter"], d=1, **{"parties.0.position": [0.3]})
    assert np.ptp(at_polls(base.replace({"parties.0.pinned": True}), 20)[:, 0]) == 0
    confined = at_polls(base.replace({"parties.0.region": [[0.295], [0.305]]}), 20)[:, 0]
    assert 0 < np.ptp(confined) <= 0.01 + 1e-12
    stuck = base.replace({"parties.0.strategy": "sticker"})
    assert np.ptp(at_polls(stuck, 5)[:, 0]) == 0
    assert np.ptp(at_polls(stuck.replace({"model.sigma_p": 0.01}), 5)[:, 0]) > 0
    homing = stuck.replace({"parties.0.home": [0.1], "parties.0.mu_home": 1})
    assert at_polls(homing, 20)[-1, 0, 0] == pytest.approx(0.1)
    held = at_polls(edits.drag(base, "Party 1", [(6, (0.7,)), (21, (0.7,))]), 7)[:, 0, 0]
    assert held[1:6].tolist() == [0.7] * 5 and abs(held[6] - 0.7) == pytest.approx(0.02)


def test_polls_keep_to_the_clock_and_a_new_strategy_forgets():
    seen = []

    def counting(poll, memory, random):
        memory["polls"] = memory.get("polls", 0) + 1
        seen.append((round(poll.time, 2), memory["polls"]))

    hk.register_strategy("counting", counting)
    events = [
        {"time": time, "set": {"parties.Left.strategy": name}}
        for time, name in ((1.2, "counting"), (2.5, "counting"), (3.5, "default"), (5, "counting"))
    ]
    hk.Simulation(small(**{"run.dt": 0.3, "events": events})).run(6)
    assert seen == [(1.2, 1), (2.1, 2), (3.0, 3), (5.1, 1), (6.0, 2)]


def wanderer(poll, memory, random):
    memory.setdefault("past", []).append(poll.share)
    return random.normal(size=poll.position.shape) * len(memory["past"]) * 1e-3


def wandering():
    hk.register_strategy("wanderer", wanderer)
    return small(**{"parties.Left.strategy": "wanderer", "parties.Right.strategy": "hunter"})


def test_rewinding_and_what_if_are_exact_with_memory_and_chance():
    scenario = wandering().replace({"voters.count": 20_000})
    timeline = Timeline(scenario)
    for step in (480, 130, 250, 249, 400):
        timeline.seek(step)
        assert shown_by(timeline.snapshot(SnapshotRequest())) == state_of(scenario, step)
    for step in (300, 170):
        scenario = edits.move(scenario, step, "Left", (0.5,))
        timeline.revise(scenario)
        timeline.seek(450)
        assert shown_by(timeline.snapshot(SnapshotRequest())) == state_of(scenario, 450)


def test_forces_add_up_to_a_step():
    sim = hk.Simulation(contest(["hunter", "model", "aggregator"])).run(3.25)
    before, f = sim.parties, sim.forces()
    sim.step()
    assert np.allclose(sim.parties, before + 0.25 * (f.vp + f.pp + f.home + f.strategy), atol=1e-11)
    assert not f.vp[0].any() and f.vp[1].any() and f.strategy[0].any() and not f.strategy[1].any()


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda poll, memory, random: 1 / 0, "raised ZeroDivisionError"),
        (lambda poll, memory, random: poll.voters.sort(), "read-only"),
        (lambda poll, memory, random: "left", "returned 'left'"),
        (lambda poll, memory, random: [0.1, 0.2], "1 finite number"),
        (lambda poll, memory, random: [math.nan], "1 finite number"),
    ],
)
def test_a_faulty_strategy_is_named_and_leaves_the_run_whole(function, words):
    hk.register_strategy("faulty", function)
    sim = hk.Simulation(scenario := small(**{"parties.Left.strategy": "faulty"}))
    with pytest.raises(hk.InputError, match=f"time 1, the strategy 'faulty' .* 'Left' .*{words}"):
        sim.run()
    assert (sim.voters.tobytes(), sim.parties.tobytes()) == state_of(scenario, sim.steps)


@pytest.mark.parametrize(
    "arguments", [("Hunter", wanderer), ("os.system", wanderer), ("a", 3), ("a", lambda poll: 0)]
)
def test_registering_refuses_what_cannot_work(arguments):
    with pytest.raises(hk.InputError):
        hk.register_strategy(*arguments)


def test_a_file_holds_only_the_name_and_a_recording_needs_no_code():
    scenario = wandering()
    scenario.save("mine.toml")
    hk.save_data(scenario, "mine.h5")
    run_export_in_child(ExportRequest("data", scenario, Path("child.h5")), lambda *_: None)
    end = hk.Simulation(scenario).run().parties
    del STRATEGIES["wanderer"]
    with pytest.raises(
        hk.InputError, match=r"mine.toml: parties.Left.strategy .*register_strategy"
    ):
        hk.load("mine.toml")
    with pytest.raises(hk.InputError, match="Did you mean 'hunter'"):
        small(events=[{"time": 1, "set": {"parties.Left.strategy": "huntr"}}])
    for name in ("mine.h5", "child.h5"):
        with hk.record(name) as stored:
            assert np.array_equal(stored.parties[-1], end)
    with pytest.raises(hk.InputError, match="no such strategy"):
        Engine(hk.load("mine.h5"))


def test_an_outlet_pulls_as_a_party_does_but_gets_no_votes():
    party = small().with_party("Channel", [0.5], r_pv=0.3)
    outlet = party.replace({"parties.Channel.stands": False})
    assert state_of(outlet, 100) == state_of(party, 100)
    sim = hk.Simulation(outlet).run(1)
    two = hk.Simulation(reference.quiet(sim.voters, sim.parties[:2]))
    result, alone = sim.election(), two.election()
    assert result.votes == (*alone.votes, 0) and result.seats == (*alone.seats, 0)
    assert result.runoff == result.condorcet == result.plurality != "Channel"
    for name in ("base", "swing", "dalton", "eccentricity", "effective_parties"):
        assert sim.measures()[name] == pytest.approx(two.measures()[name])
    assert [regime.parties for regime in sim.theory().regimes] == [("Left", "Right")]
    only = outlet.without_party("Left").without_party("Right")
    assert (
        hk.Simulation(only.replace({"parties.0.strategy": "predator"})).run().election().runoff
        is None
    )
