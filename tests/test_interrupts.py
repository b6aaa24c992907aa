"""However stepping is cut off, the object equals a replay to where it says it is."""

import _thread
import sys
import threading

import numpy as np
import pytest

import hkviewer as hk
from tests.helpers import eventful, small, state_of

RAMP = [{"time": 0, "over": 1e5, "set": {"model.sigma_v": 0.1}}]
PATHS = {
    "batched": small(),
    "ramping": small(events=RAMP),
    "threaded": small(**{"voters.count": 300_000}),
    "mesh": small(**{"space.dimensions": 2, "voters.count": 150_000, "run.method": "mesh"}),
    "lengthy": small(**{"space.dimensions": 3, "voters.count": 26_000}),
}


def bits(sim):
    return sim.voters.tobytes(), sim.parties.tobytes()


def interrupted(work, after):
    timer = threading.Timer(after, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        work()
    timer.join()


def fail_at_line(work, line):
    """Raise at the n-th line of ours that `work` runs. Returns whether it got that far."""
    left = line

    def trace(frame, event, _):
        nonlocal left
        if not frame.f_globals.get("__name__", "").startswith("hkviewer."):
            return None
        left -= event == "line"
        if left < 0:
            raise MemoryError
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        work()
    except MemoryError:
        return True
    finally:
        sys.settrace(before)
    return False


@pytest.mark.parametrize("scenario", PATHS.values(), ids=PATHS)
def test_ctrl_c_leaves_a_simulation_whole(scenario):
    sim = hk.Simulation(scenario, threads=2)
    sim.step()
    for after in (0.013, 0.037, 0.061):
        interrupted(lambda: sim.step(10**7), after)
    sim.step()
    assert bits(sim) == state_of(scenario, sim.steps)


@pytest.mark.parametrize(
    ("scenario", "start"),
    [(eventful(), 39), (eventful(), 78), (eventful(), 138), (PATHS["threaded"], 1)],
)
def test_an_error_at_any_line_leaves_a_simulation_whole(scenario, start):
    expected, line = {start + n: state_of(scenario, start + n) for n in range(4)}, 0
    while True:
        sim = hk.Simulation(scenario, threads=2)
        sim.step(start)
        if not fail_at_line(lambda sim=sim: sim.step(2), line):
            break
        assert bits(sim) == expected[sim.steps], line
        sim.step(start + 3 - sim.steps)
        assert bits(sim) == expected[start + 3], line
        line += 1 if scenario.voters.count < 1000 else 7
    assert line > 30


def test_ctrl_c_leaves_a_mean_field_whole():
    field, replay = hk.MeanField(small()), hk.MeanField(small())
    field.advance(1)
    interrupted(lambda: field.advance(1e6), 0.05)
    replay.advance(field.time)
    assert np.array_equal(field.density, replay.density)
