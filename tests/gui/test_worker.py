"""With a big crowd, the worker and its timeline avoid making the window wait."""

import time

import hkviewer as hk
from hkviewer.gui.state.worker import Worker
from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from tests.helpers import shown_by, state_of

BIG = hk.load("million-voters-1d").replace({"voters.count": 900_000, "run.duration": 2})


def frames_until_exact(worker):
    """Collect the worker's frames, up to the first that has arrived with all its detail."""
    frames = []
    deadline = time.monotonic() + 120
    while True:
        assert time.monotonic() < deadline
        frame = worker.collect()
        if frame:
            frames.append(frame)
            if frame.arrived and frame.complete:
                return frames
        time.sleep(0.002)


def test_a_seek_in_a_big_crowd_shows_a_checkpoint_first_and_then_the_exact_state():
    worker = Worker()
    try:
        worker.submit(20, scenario=BIG, generation=1)
        frames_until_exact(worker)
        worker.submit(11)
        frames = frames_until_exact(worker)
    finally:
        worker.close(30)

    first = frames[0]
    assert first.snapshot.step == 8
    assert not first.arrived
    assert shown_by(first.snapshot) == state_of(BIG, 8)

    last = frames[-1]
    d_hat = hk.Simulation(BIG).run(1.1).diagnostics().d_hat
    assert shown_by(last.snapshot) == state_of(BIG, 11)
    assert last.snapshot.measurements.values["d_hat"] == d_hat


def test_an_edit_that_comes_a_step_late_costs_only_that_step():
    timeline = Timeline(BIG)
    timeline.seek(6)
    timeline.seek(7, patience=0)
    edited = BIG.replace({"events": [{"time": 0.6, "set": {"model.sigma_v": 0.2}}]})

    timeline.revise(edited)
    assert timeline.step == 6

    timeline.seek(9)
    assert shown_by(timeline.snapshot(SnapshotRequest())) == state_of(edited, 9)
