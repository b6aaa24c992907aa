"""Ctrl+C need not wait for a step to end."""

import _thread
import threading

import pytest

import hkviewer as hk


def test_ctrl_c_is_heard_inside_a_step_that_would_take_hours():
    huge = hk.load("classical").replace({"space.dimensions": 16, "voters.count": 10**6})
    sim = hk.Simulation(huge)
    before = sim.voters

    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        sim.step()
    assert sim.steps == 0
    assert (sim.voters == before).all()
