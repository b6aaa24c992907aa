"""When events act, and what they do to a run."""

import numpy as np
import pytest

import hkviewer as hk
from tests.helpers import small


def with_events(*events, **changes):
    return hk.Simulation(small(events=list(events), **changes))


def test_an_event_acts_at_its_time_and_not_before():
    sim = with_events(
        {"time": 0.14, "move": {"party": "Left", "to": [0.5]}},
        {"time": 0.14, "set": {"model": {"r_vv": 0.4}}},
    )
    sim.step(6)
    assert sim.parties[0, 0] < 0.3
    assert sim.model.r_vv == 0.15
    sim.step()
    assert (sim.time, sim.parties[0, 0], sim.model.r_vv) == (0.14, 0.5, 0.4)


@pytest.fixture
def ramping():
    """Left glides until time 4. The noise ramps from time 1, but is set at 4, before that ends."""
    return with_events(
        {"time": 0, "over": 4, "move": {"party": "Left", "to": [0.65]}},
        {"time": 1, "over": 4, "set": {"model.sigma_v": 0.08}},
        {"time": 4, "set": {"model.sigma_v": 0.01}},
    )


def test_ramps_and_glides_are_linear(ramping):
    sim = ramping.run(2)
    assert [sim.parties[0, 0], sim.model.sigma_v] == pytest.approx([0.45, 0.05])


def test_a_glide_lets_its_party_go_at_the_target(ramping):
    assert ramping.run(4).parties[0, 0] == 0.65
    assert ramping.run(6).parties[0, 0] != 0.65


def test_a_later_event_takes_over_from_a_ramp(ramping):
    assert ramping.run(6).model.sigma_v == 0.01


def test_a_dragged_party_attracts_voters_while_it_is_held():
    drag = {"party": "Left", "path": [[0, 0.5], [9, 0.5]]}
    sim = with_events({"time": 0, "drag": drag}, **{"model.mu_vv": 0, "model.sigma_v": 0})
    near = np.abs(sim.voters[:, 0] - 0.5) < 0.1
    sim.run(9)
    assert sim.parties[0, 0] == 0.5
    assert np.abs(sim.voters[near] - 0.5).max() < 0.002
    assert sim.run(10).parties[0, 0] != 0.5


def test_parties_come_and_go_without_touching_anyone_elses_noise():
    no_party_forces = {"model.mu_pv": 0, "model.mu_vp": 0, "model.mu_pp": 0}
    leaves = {"time": 1, "remove": "Left"}
    enters = {"time": 2, "add": {"name": "New", "position": [0.1]}}
    busy = with_events(leaves, enters, **no_party_forces).run()
    calm = with_events(**no_party_forces).run()
    assert busy.party_names == ["Right", "New"]
    assert busy.parties[0] == calm.parties[1]
    assert np.array_equal(busy.voters, calm.voters)


def test_a_party_may_leave_in_the_middle_of_its_drag_or_ramp():
    sim = with_events(
        {"time": 0, "drag": {"party": "Left", "path": [[0, 0.5], [3, 0.6]]}},
        {"time": 0, "over": 5, "set": {"parties.Left.r_pv": 0.3}},
        {"time": 1, "remove": "Left"},
        {"time": 2, "remove": "Right"},
    )
    assert sim.run().parties.shape == (0, 1)
