"""A timeline shows the same run however it is sought through and edited, in bounded memory."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.playback.trace import CAPACITY
from hkviewer.scenario import edits
from hkviewer.scenario.types import Key
from tests.helpers import eventful, shown_by, small, state_of

MOVES = st.lists(st.tuples(st.integers(0, 260), st.booleans()), max_size=7)
"""Each is a step to go to, and whether to edit the scenario there first."""


def snapshot_at(timeline, step):
    timeline.seek(step)
    return timeline.snapshot(SnapshotRequest())


@settings(max_examples=25)
@given(MOVES, st.sampled_from([0, 150_000, 10**9]))
def test_seeking_and_editing_equal_the_unbroken_run(moves, budget):
    scenario = eventful(**{"voters.count": 2500, "model.r_vv": 0.05})
    timeline = Timeline(scenario, budget)
    for step, edit in moves:
        if edit:
            scenario = edits.set_value(scenario, step, Key.parse("model.mu_vp"), step / 300)
            timeline.revise(scenario)
        timeline.seek(step)
        assert timeline.checkpoint_bytes <= budget

    ours = snapshot_at(timeline, 270)
    unbroken = snapshot_at(Timeline(scenario), 270)
    assert shown_by(ours) == state_of(scenario, 270)
    assert np.array_equal(ours.trace.density, unbroken.trace.density)
    assert np.array_equal(ours.trace.series, unbroken.trace.series, equal_nan=True)


def test_history_stays_bounded_however_long_the_run():
    timeline = Timeline(small(), budget=20_000)
    snapshot = snapshot_at(timeline, 300_000)
    assert 0 < timeline.checkpoint_bytes <= 20_000
    assert CAPACITY // 2 <= len(snapshot.trace.steps) <= CAPACITY
    assert snapshot.trace.steps[-1] > 299_000
    assert snapshot.horizon >= 300_000


def test_a_snapshot_never_changes():
    timeline = Timeline(small())
    snapshot = snapshot_at(timeline, 100)
    before = (shown_by(snapshot), snapshot.trace.density.tobytes())

    timeline.revise(edits.move(small(), 20, "Left", (0.5,)))
    timeline.seek(3000)

    assert (shown_by(snapshot), snapshot.trace.density.tobytes()) == before


def trace_at_end(timeline):
    snapshot = snapshot_at(timeline, timeline.scenario.steps)
    assert snapshot.horizon == timeline.scenario.steps
    return snapshot.trace


def edit_the_past(timeline):
    timeline.seek(100)
    timeline.revise(edits.move(timeline.scenario, 100, "Left", (0.5,)))


@pytest.mark.parametrize("go_back", [Timeline.restart, edit_the_past])
def test_every_step_is_sampled_again_after_playing_far_past_the_end(go_back):
    timeline = Timeline(small())
    timeline.seek(30_000)
    go_back(timeline)
    assert np.array_equal(trace_at_end(timeline).steps, np.arange(501))


@pytest.mark.parametrize("played", [0, 300, 20_000])
def test_every_step_is_sampled_again_after_shortening_the_run(played):
    timeline = Timeline(small(**{"run.duration": 100_000}))
    timeline.seek(played)
    timeline.seek(min(played, 200))
    timeline.revise(small())
    assert np.array_equal(trace_at_end(timeline).steps, np.arange(501))


def test_letting_voters_abstain_recounts_the_past():
    abstaining = small(election={"abstain": True})
    timeline = Timeline(small())
    timeline.seek(300)

    timeline.revise(abstaining)

    turnout = trace_at_end(timeline).column("turnout")
    expected = trace_at_end(Timeline(abstaining)).column("turnout")
    assert turnout[0] == 1 - hk.Simulation(small()).diagnostics().disaffected < 0.6
    assert np.array_equal(turnout, expected, equal_nan=True)
