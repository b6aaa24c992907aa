import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hkviewer as hk
from tests.helpers import eventful, small, state_of


def with_events(*events, **changes):
    return hk.Simulation(small(events=list(events), **changes))


@settings(max_examples=25)
@given(st.lists(st.integers(0, 60), min_size=1, max_size=8))
def test_a_replay_is_the_same_however_it_is_batched(batches):
    scenario = eventful()
    sim = hk.Simulation(scenario)
    for steps in batches:
        sim.step(steps)
        sim.diagnostics()
    assert (sim.voters.tobytes(), sim.parties.tobytes()) == state_of(scenario, sum(batches))


@pytest.mark.parametrize(
    ("dimensions", "count", "method"),
    [(1, 300_001, "exact"), (2, 20_001, "exact"), (3, 3001, "exact"), (2, 150_001, "mesh")],
)
def test_results_do_not_depend_on_the_number_of_threads(dimensions, count, method):
    scenario = small(
        **{"space.dimensions": dimensions, "voters.count": count, "run.method": method}
    )
    one, three = (hk.Simulation(scenario, threads=threads).run(0.06) for threads in (1, 3))
    assert np.array_equal(one.voters, three.voters)
    assert np.array_equal(one.parties, three.parties)


def test_an_event_acts_at_its_time_and_not_before():
    sim = with_events(
        {"time": 0.14, "move": {"party": "Left", "to": [0.5]}},
        {"time": 0.14, "set": {"model": {"r_vv": 0.4}}},
    )
    sim.step(6)
    assert sim.parties[0, 0] < 0.3 and sim.model.r_vv == 0.15
    sim.step()
    assert (sim.time, sim.parties[0, 0], sim.model.r_vv) == (0.14, 0.5, 0.4)


def test_ramps_and_glides_are_linear_and_a_later_event_takes_over():
    sim = with_events(
        {"time": 0, "over": 4, "move": {"party": "Left", "to": [0.65]}},
        {"time": 1, "over": 4, "set": {"model.sigma_v": 0.08}},
        {"time": 4, "set": {"model.sigma_v": 0.01}},
    )
    sim.run(2)
    assert [sim.parties[0, 0], sim.model.sigma_v] == pytest.approx([0.45, 0.05])
    assert sim.run(4).parties[0, 0] == 0.65
    assert sim.run(6).model.sigma_v == 0.01
    assert sim.parties[0, 0] != 0.65


def test_a_dragged_party_stays_put_and_keeps_attracting():
    drag = {"party": "Left", "path": [[0, 0.5], [9, 0.5]]}
    sim = with_events({"time": 0, "drag": drag}, **{"model.mu_vv": 0, "model.sigma_v": 0})
    near = np.abs(sim.voters[:, 0] - 0.5) < 0.1
    sim.run(9)
    assert sim.parties[0, 0] == 0.5
    assert np.abs(sim.voters[near] - 0.5).max() < 0.002
    assert sim.run(10).parties[0, 0] != 0.5


def test_parties_come_and_go_without_touching_anyone_elses_noise():
    free = dict.fromkeys(("model.mu_pv", "model.mu_vp", "model.mu_pp"), 0)
    events = {"time": 1, "remove": "Left"}, {"time": 2, "add": {"name": "New", "position": [0.1]}}
    busy, calm = with_events(*events, **free).run(), with_events(**free).run()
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


def test_arrays_are_copies():
    sim = hk.Simulation(small())
    before = sim.voters
    sim.voters[:] = 0
    assert np.array_equal(sim.voters, before) and before.dtype == np.float64
    sim.step()
    assert not np.array_equal(sim.voters, before)
