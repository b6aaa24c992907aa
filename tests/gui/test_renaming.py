"""The window holds on to a party through a change of its name."""

from hkviewer.scenario import edits, naming
from tests.helpers import small


def rename_first_party(driver, name):
    """Select the first party, which also follows it, and type a new name for it."""
    driver.pause()
    driver.key("]")
    driver.key("F2")
    driver.type(driver.control_tabs.parties.name, name)


def check_that_the_window_follows(driver, name):
    driver.settle()
    assert driver.window.view_options.follow == name
    assert driver.window.view_options.selected == name
    assert driver.snapshot.influence is not None


def test_a_followed_party_keeps_its_forces_through_a_rename_and_its_undo(app):
    driver = app(small())
    rename_first_party(driver, "Red")
    driver.run_view.setFocus()
    check_that_the_window_follows(driver, "Red")

    driver.key("Ctrl+Z")
    check_that_the_window_follows(driver, "Left")

    driver.key("Ctrl+Y")
    check_that_the_window_follows(driver, "Red")


def test_the_comparison_on_screen_is_renamed_and_renamed_back(app):
    driver = app(edits.with_comparison(small(), small(**{"model.r_pv": 0.3})))

    driver.window.editor.rename_party("Left", "Red")
    assert driver.player.comparison.scenario.parties[0].name == "Red"

    driver.key("Ctrl+Z")
    assert driver.player.comparison.scenario.parties[0].name == "Left"


def test_updating_a_scene_keeps_the_sliders_of_a_renamed_party_and_group(app):
    driver = app(small(**{"voters.groups": [{"name": "Calm"}, {"name": "Keen"}]}))
    window = driver.window
    driver.key("Ctrl+T")
    window.talks.edit_scene(sliders=("parties.Left.r_pv", "voters.groups.Keen.r_vv"))

    window.editor.rename_party("Left", "Red")
    window.editor.apply("rename", lambda scenario, _: naming.rename_group(scenario, "Keen", "Hot"))
    driver.click(window.talk_panel.retake)

    assert window.talks.document.scene.sliders == ("parties.Red.r_pv", "voters.groups.Hot.r_vv")


def test_a_rename_is_undone_from_its_own_field(app):
    driver = app(small())
    field = driver.control_tabs.parties.name
    rename_first_party(driver, "Red")

    driver.key("Ctrl+Z", field)
    driver.settle()

    assert driver.scenario.parties[0].name == "Left"
    assert field.text() == "Left"
