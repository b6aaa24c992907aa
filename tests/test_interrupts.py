"""However a run is interrupted, its state equals that of a replay to the step that it reports."""

import _thread
import sys
import threading
from functools import partial

import numpy as np
import pytest

import hkviewer as hk
from tests.helpers import eventful, small, state_of

RAMP = [{"time": 0, "over": 1e5, "set": {"model.sigma_v": 0.1}}]
# The engine has a different way of stepping for each of these.
SCENARIOS = {
    "batched": small(),
    "ramping": small(events=RAMP),
    "threaded": small(**{"voters.count": 300_000}),
    "mesh": small(**{"space.dimensions": 2, "voters.count": 150_000, "run.method": "mesh"}),
    "lengthy": small(**{"space.dimensions": 3, "voters.count": 26_000}),
}


def bits(sim):
    return sim.voters.tobytes(), sim.parties.tobytes()


def press_ctrl_c_during(work, after_seconds):
    timer = threading.Timer(after_seconds, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        work()
    timer.join()


def fails_at_line(work, line):
    """Raise an error in `work` once it has run that many lines of hkviewer's code.

    Returns False if `work` finished before then.
    """
    lines_left = line

    def trace(frame, event, _):
        nonlocal lines_left
        if not frame.f_globals.get("__name__", "").startswith("hkviewer."):
            return None
        if event == "line":
            lines_left -= 1
        if lines_left < 0:
            raise MemoryError
        return trace

    previous_trace = sys.gettrace()
    sys.settrace(trace)
    try:
        work()
    except MemoryError:
        return True
    finally:
        sys.settrace(previous_trace)
    return False


@pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)
def test_ctrl_c_leaves_a_simulation_whole(scenario):
    sim = hk.Simulation(scenario, threads=2)
    sim.step()
    for seconds in (0.013, 0.037, 0.061):
        press_ctrl_c_during(lambda: sim.step(10**7), after_seconds=seconds)
    sim.step()
    assert bits(sim) == state_of(scenario, sim.steps)


@pytest.mark.parametrize(
    ("scenario", "start"),
    [(eventful(), 39), (eventful(), 78), (eventful(), 138), (SCENARIOS["threaded"], 1)],
)
def test_an_error_at_any_line_leaves_a_simulation_whole(scenario, start):
    expected = {step: state_of(scenario, step) for step in range(start, start + 4)}
    lines_between_tries = 1 if scenario.voters.count < 1000 else 7

    line = 0
    while True:
        sim = hk.Simulation(scenario, threads=2)
        sim.step(start)
        if not fails_at_line(partial(sim.step, 2), line):
            break
        assert bits(sim) == expected[sim.steps], line

        # It can also go on from there.
        sim.step(start + 3 - sim.steps)
        assert bits(sim) == expected[start + 3], line
        line += lines_between_tries
    assert line > 30


def test_ctrl_c_leaves_a_mean_field_whole():
    field = hk.MeanField(small())
    field.advance(1)
    press_ctrl_c_during(lambda: field.advance(1e6), after_seconds=0.05)

    replay = hk.MeanField(small())
    replay.advance(field.time)
    assert np.array_equal(field.density, replay.density)
