"""`MeanField.run` takes a time to stop at, as `Simulation.run` does."""

import pytest

import hkviewer as hk


def test_running_in_a_loop_equals_one_advance():
    field = hk.MeanField("party-base", cells=32)
    for time in (0.1, 0.2, 0.3, 0.25):  # The last time has passed already.
        field.run(time)
    other = hk.MeanField("party-base", cells=32)
    other.advance(0.3)

    assert field.time == 0.3
    assert field.density == pytest.approx(other.density, rel=1e-3)
