"""Every way of saving time gives the same bits as the plain way."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.analysis.measures import Moment, take_measures
from hkviewer.engine.engine import Engine
from hkviewer.errors import Cancelled
from tests.helpers import eventful, small, state_of


@settings(max_examples=25)
@given(st.lists(st.integers(0, 60), min_size=1, max_size=8))
def test_a_replay_is_the_same_however_it_is_batched(batches):
    scenario = eventful()
    sim = hk.Simulation(scenario)
    for steps in batches:
        sim.step(steps)
        sim.diagnostics()
    assert (sim.voters.tobytes(), sim.parties.tobytes()) == state_of(scenario, sum(batches))


def test_a_ramp_is_the_same_as_setting_each_of_its_values():
    ranges = {
        "model.r_vv": (0.15, 0.02),
        "model.mu_pv": (1.0, 0.3),
        "model.r_pp": (0.1, 0.7),
        "parties.Left.r_pv": (0.1, 0.4),
        "voters.groups.A.mu_vv": (0.0, 2.0),
        "voters.groups.A.mu_pv": (0.5, 0.1),
    }
    starts = {key: start for key, (start, _) in ranges.items()}
    ends = {key: end for key, (_, end) in ranges.items()}
    base = small(**{"voters.groups": [{"name": "A"}, {"name": "B", "r_vv": 0.15}]})
    base = base.replace({"run.duration": 70, "run.dt": 0.1, "parties.Left.mu_pv": 0.7})
    base = base.replace(starts)

    single_events = []
    for step in range(1, 600):
        share = step / 600
        values = {key: start + (end - start) * share for key, (start, end) in ranges.items()}
        single_events.append({"time": step / 10, "set": values})
    single_events.append({"time": 60, "set": ends})

    ramped = base.replace({"events": [{"time": 0, "over": 60, "set": ends}]})
    stepped = base.replace({"events": single_events})
    assert state_of(ramped, 650) == state_of(stepped, 650)


def cheap_measures(state):
    return take_measures(Moment(state, None), asked=())


@pytest.mark.parametrize(
    "scenario",
    [eventful(), small(), small("hunters"), small(parties=[]), small("consensus-2d")],
    ids=["eventful", "plain", "polls", "no parties", "2D"],
)
def test_states_taken_in_bulk_are_those_taken_one_by_one(scenario):
    steps = [0, 1, *range(5, 200, 3)]
    bulk = Engine(scenario)
    single = Engine(scenario)

    states = list(bulk.states_at(steps))

    for step, state in zip(steps, states, strict=True):
        single.advance(step - single.step)
        expected = single.state()
        assert state.setup == expected.setup
        assert state.voters.tobytes() == expected.voters.tobytes()
        assert state.parties.tolist() == expected.parties.tolist()
        np.testing.assert_equal(cheap_measures(state), cheap_measures(expected))

    bulk.advance(5)
    assert bulk.state().voters.tobytes() == state_of(scenario, steps[-1] + 5)[0]


def test_a_stop_among_states_in_bulk_leaves_the_engine_whole():
    stop = np.ones(1, np.uint8)
    engine = Engine(small(), stop=stop)
    with pytest.raises(Cancelled):
        list(engine.states_at([3, 6]))

    stop[0] = 0
    engine.advance(6 - engine.step)
    assert engine.state().voters.tobytes() == state_of(small(), 6)[0]


def test_states_and_checkpoints_stay_as_they_were_though_they_are_not_copied():
    engine = Engine(eventful())
    states = []
    checkpoints = []
    for step in (0, 1, 2, 3, 50, 51):
        engine.advance(step - engine.step)
        states.append(engine.state())
        checkpoints.append(engine.checkpoint())
        engine.revise(engine.scenario, engine.schedule)

    engine.restore(checkpoints[2])
    list(engine.states_at([4, 5, 6]))
    engine.advance(7)

    for state, checkpoint in zip(states, checkpoints, strict=True):
        assert state.voters.tobytes() == state_of(eventful(), checkpoint.step)[0]


def test_a_simulation_hands_out_copies_of_its_arrays():
    sim = hk.Simulation(small())
    before = sim.voters
    sim.voters[:] = 0
    assert np.array_equal(sim.voters, before)
    assert before.dtype == np.float64
    sim.step()
    assert not np.array_equal(sim.voters, before)


@pytest.mark.parametrize("name", ["party-base", "consensus-2d"])
def test_the_quick_allegiance_is_that_of_the_census(name):
    state = Engine(hk.load(name)).state()
    assert state.allegiance.tolist() == state.census.allegiance.tolist()
