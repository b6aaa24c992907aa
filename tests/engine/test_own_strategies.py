"""Strategies that a researcher writes and registers."""

import math
from pathlib import Path

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.engine.engine import Engine
from hkviewer.export.child_process import run_export_in_child
from hkviewer.export.requests import DataRequest
from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.scenario import edits
from hkviewer.strategies.registry import STRATEGIES
from tests.helpers import shown_by, small, state_of


def wanderer(poll, memory, random):
    """A strategy that depends on both its memory and its random numbers."""
    memory.setdefault("past", []).append(poll.share)
    return random.normal(size=poll.position.shape) * len(memory["past"]) * 1e-3


@pytest.fixture
def wandering():
    hk.register_strategy("wanderer", wanderer)
    return small(**{"parties.Left.strategy": "wanderer", "parties.Right.strategy": "hunter"})


def test_a_strategy_keeps_its_memory_between_polls_until_it_is_replaced():
    """Polls are due at whole times, and are held at the first step from then on."""
    seen = []

    def counting(poll, memory, random):
        memory["polls"] = memory.get("polls", 0) + 1
        seen.append((round(poll.time, 2), memory["polls"]))

    hk.register_strategy("counting", counting)
    events = [
        {"time": 1.2, "set": {"parties.Left.strategy": "counting"}},
        {"time": 2.5, "set": {"parties.Left.strategy": "counting"}},
        {"time": 3.5, "set": {"parties.Left.strategy": "default"}},
        {"time": 5, "set": {"parties.Left.strategy": "counting"}},
    ]
    hk.Simulation(small(**{"run.dt": 0.3, "events": events})).run(6)
    assert seen == [(1.2, 1), (2.1, 2), (3.0, 3), (5.1, 1), (6.0, 2)]


def test_rewinding_is_exact_with_memory_and_chance(wandering):
    scenario = wandering.replace({"voters.count": 20_000})
    timeline = Timeline(scenario)
    for step in (480, 130, 250, 249, 400):
        timeline.seek(step)
        assert shown_by(timeline.snapshot(SnapshotRequest())) == state_of(scenario, step)


def test_changing_the_past_is_exact_with_memory_and_chance(wandering):
    scenario = wandering.replace({"voters.count": 20_000})
    timeline = Timeline(scenario)
    timeline.seek(480)
    timeline.seek(400)
    for step in (300, 170):
        scenario = edits.move(scenario, step, "Left", (0.5,))
        timeline.revise(scenario)
        timeline.seek(450)
        assert shown_by(timeline.snapshot(SnapshotRequest())) == state_of(scenario, 450)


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
    scenario = small(**{"parties.Left.strategy": "faulty"})
    sim = hk.Simulation(scenario)
    with pytest.raises(hk.InputError, match=f"time 1, the strategy 'faulty' .* 'Left' .*{words}"):
        sim.run()
    assert (sim.voters.tobytes(), sim.parties.tobytes()) == state_of(scenario, sim.steps)


@pytest.mark.parametrize(
    ("name", "function"),
    [("Hunter", wanderer), ("os.system", wanderer), ("a", 3), ("a", lambda poll: 0)],
)
def test_registering_refuses_what_cannot_work(name, function):
    with pytest.raises(hk.InputError):
        hk.register_strategy(name, function)


def test_a_misspelt_strategy_in_an_event_gets_a_suggestion():
    with pytest.raises(hk.InputError, match="Did you mean 'hunter'"):
        small(events=[{"time": 1, "set": {"parties.Left.strategy": "huntr"}}])


def test_a_file_holds_only_the_strategys_name(wandering):
    wandering.save("mine.toml")
    del STRATEGIES["wanderer"]
    with pytest.raises(
        hk.InputError, match=r"mine.toml: parties.Left.strategy .*register_strategy"
    ):
        hk.load("mine.toml")


def test_a_recording_is_read_without_the_strategys_code(wandering):
    hk.save_data(wandering, "mine.h5")
    run_export_in_child(DataRequest(wandering, Path("child.h5")), lambda *_: None)
    end = hk.Simulation(wandering).run().parties
    del STRATEGIES["wanderer"]
    for name in ("mine.h5", "child.h5"):
        with hk.record(name) as stored:
            assert np.array_equal(stored.parties[-1], end)


def test_a_recordings_scenario_cannot_run_without_the_strategys_code(wandering):
    hk.save_data(wandering, "mine.h5")
    del STRATEGIES["wanderer"]
    with pytest.raises(hk.InputError, match="no such strategy"):
        Engine(hk.load("mine.h5"))
