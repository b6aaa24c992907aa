import hkviewer as hk
from hkviewer.scenario import edits, naming
from hkviewer.scenario.markers import markers
from hkviewer.scenario.types import Key
from tests.helpers import eventful, small, state_of

NOISE = Key("model", "", "sigma_v")


def test_edits_before_the_first_step_change_the_start():
    scenario = edits.move(edits.set_value(small(), 0, NOISE, 0.1), 0, "Left", (0.4,))
    scenario = edits.remove_party(edits.add_party(scenario, 0, (0.9,))[0], 0, "Right")
    assert not scenario.events and scenario.model.sigma_v == 0.1
    assert [(p.name, p.position) for p in scenario.parties] == [
        ("Left", (0.4,)),
        ("Party 3", (0.9,)),
    ]


def test_one_pull_of_a_slider_is_one_marker():
    scenario = small()
    for step in (5, 5, 6, 8, 300):
        scenario = edits.set_value(scenario, step, NOISE, step / 1000)
    assert [marker.events for marker in markers(scenario)] == [(0, 1, 2), (3,)]


def test_a_new_drag_takes_over_from_an_old_one():
    old = edits.drag(small(), "Left", [(10, (0.1,)), (30, (0.2,)), (60, (0.3,))])
    new = edits.drag(old, "Left", [(20, (0.6,)), (70, (0.6,))])
    assert state_of(new, 19) == state_of(old, 19)
    assert [hk.Simulation(new).run(time).parties[0, 0] for time in (0.4, 0.6, 1.3)] == [0.6] * 3


def test_renaming_and_recolouring_change_no_result():
    renamed = naming.recolour(
        naming.rename(naming.rename_group(eventful(), "Open", "Wide"), "Left", "Red"),
        "New",
        "#123456",
    )
    assert state_of(renamed, 200) == state_of(eventful(), 200)


def test_removing_a_party_or_its_entry_removes_what_happens_to_it():
    assert "Left" not in hk.Simulation(edits.remove_party(eventful(), 10, "Left")).run().party_names
    assert "New" not in edits.delete_events(eventful(), [2]).to_toml()
