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


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.integers(0, 260), st.booleans()), max_size=7),
    st.sampled_from([0, 150_000, 10**9]),
)
def test_seeking_and_editing_equal_the_unbroken_run(moves, budget):
    scenario = eventful(**{"voters.count": 2500, "model.r_vv": 0.05})
    timeline = Timeline(scenario, budget)
    for step, edit in moves:
        if edit:
            scenario = edits.set_value(scenario, step, Key("model", "", "mu_vp"), step / 300)
            timeline.revise(scenario)
        timeline.seek(step)
        assert timeline.checkpoint_bytes <= budget
    timeline.seek(270)
    unbroken = Timeline(scenario)
    unbroken.seek(270)
    ours, theirs = timeline.snapshot(SnapshotRequest()), unbroken.snapshot(SnapshotRequest())
    assert shown_by(ours) == state_of(scenario, 270)
    assert np.array_equal(ours.trace.density, theirs.trace.density)
    assert np.array_equal(ours.trace.series, theirs.trace.series, equal_nan=True)


def test_history_stays_bounded_however_long_the_run():
    timeline = Timeline(small(), budget=20_000)
    timeline.seek(300_000)
    snapshot = timeline.snapshot(SnapshotRequest())
    assert 0 < timeline.checkpoint_bytes <= 20_000
    assert CAPACITY // 2 <= len(snapshot.trace.steps) <= CAPACITY
    assert snapshot.trace.steps[-1] > 299_000 and snapshot.horizon >= 300_000


def test_a_snapshot_never_changes():
    timeline = Timeline(small())
    timeline.seek(100)
    snapshot = timeline.snapshot(SnapshotRequest())
    before = shown_by(snapshot), snapshot.trace.density.tobytes()
    timeline.revise(edits.move(small(), 20, "Left", (0.5,)))
    timeline.seek(3000)
    assert (shown_by(snapshot), snapshot.trace.density.tobytes()) == before


def trace_at_end(timeline):
    timeline.seek(timeline.scenario.steps)
    snapshot = timeline.snapshot(SnapshotRequest())
    assert snapshot.horizon == timeline.scenario.steps
    return snapshot.trace


def edit_the_past(timeline):
    timeline.seek(100)
    timeline.revise(edits.move(timeline.scenario, 100, "Left", (0.5,)))


@pytest.mark.parametrize("go_back", [Timeline.restart, edit_the_past])
def test_plots_are_fine_again_after_playing_far_past_the_end(go_back):
    timeline = Timeline(small())
    timeline.seek(30_000)
    go_back(timeline)
    assert np.array_equal(trace_at_end(timeline).steps, np.arange(501))


@pytest.mark.parametrize("played", [0, 300, 20_000])
def test_plots_are_fine_again_after_shortening_the_run(played):
    timeline = Timeline(small(**{"run.duration": 100_000}))
    timeline.seek(played)
    timeline.seek(min(played, 200))
    timeline.revise(small())
    assert np.array_equal(trace_at_end(timeline).steps, np.arange(501))


def test_letting_voters_abstain_recounts_the_past():
    timeline, abstaining = Timeline(small()), small(election={"abstain": True})
    timeline.seek(300)
    timeline.revise(abstaining)
    turnout = trace_at_end(timeline).column("turnout")
    assert turnout[0] == 1 - hk.Simulation(small()).diagnostics().disaffected < 0.6
    assert np.array_equal(turnout, trace_at_end(Timeline(abstaining)).column("turnout"), True)


def test_the_live_mean_field_keeps_up_with_the_voters():
    timeline, request = (
        Timeline(small(**{"voters.count": 20_000})),
        SnapshotRequest(mean_field=True),
    )
    timeline.snapshot(request)
    timeline.seek(500)
    snapshot = timeline.snapshot(request)
    solved, counted = (
        a.reshape(32, -1).mean(axis=1) for a in (snapshot.mean_field, snapshot.density)
    )
    assert np.abs(counted - 1).mean() > 0.4 and np.abs(counted - solved).mean() < 0.06
