"""What a person does during a run becomes a change to its scenario."""

import hkviewer as hk
from hkviewer.scenario import edits
from hkviewer.scenario.markers import markers
from hkviewer.scenario.types import Key
from tests.helpers import eventful, small, state_of

NOISE = Key(owner="model", name="", field="sigma_v")


def test_edits_before_the_first_step_change_the_start():
    scenario = edits.set_value(small(), step=0, key=NOISE, value=0.1)
    scenario = edits.move(scenario, step=0, name="Left", to=(0.4,))
    scenario, _ = edits.add_party(scenario, step=0, position=(0.9,))
    scenario = edits.remove_party(scenario, step=0, name="Right")

    assert not scenario.events
    assert scenario.model.sigma_v == 0.1
    parties = [(party.name, party.position) for party in scenario.parties]
    assert parties == [("Left", (0.4,)), ("Party 3", (0.9,))]


def test_one_pull_of_a_slider_is_one_marker():
    scenario = small()
    for step in (5, 5, 6, 8, 300):  # The second change at step 5 replaces the first.
        scenario = edits.set_value(scenario, step, NOISE, step / 1000)
    assert [marker.events for marker in markers(scenario)] == [(0, 1, 2), (3,)]


def test_a_new_drag_takes_over_from_an_old_one():
    old = edits.drag(small(), "Left", [(10, (0.1,)), (30, (0.2,)), (60, (0.3,))])
    new = edits.drag(old, "Left", [(20, (0.6,)), (70, (0.6,))])
    assert state_of(new, 19) == state_of(old, 19)
    assert [hk.Simulation(new).run(time).parties[0, 0] for time in (0.4, 0.6, 1.3)] == [0.6] * 3


def test_removing_a_party_drops_its_later_events():
    scenario = edits.remove_party(eventful(), step=10, name="Left")
    assert "Left" not in hk.Simulation(scenario).run().party_names


def test_deleting_a_partys_entry_drops_all_that_happens_to_it():
    entry_of_new = 2
    assert "New" not in edits.delete_events(eventful(), [entry_of_new]).to_toml()
