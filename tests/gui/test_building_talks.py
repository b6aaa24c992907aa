"""Building a talk from what is on screen, in the Talk tab."""

import pytest
from pptx import Presentation
from PySide6.QtTest import QTest

import hkviewer as hk
from tests.gui.driver import wait_until
from tests.helpers import small

ONE = "<b>One</b>"
HUNTERS = "Two Hunters find the median voter"


def prepare_a_view(driver):
    """Give the run an event and a comparison, and the view a landscape and a zoom."""
    driver.pause_at(8)
    driver.scrub(3)
    driver.drag("Left", 0.4)
    driver.key("L")
    driver.key("Ctrl+=")
    driver.settle()


def titles_in(driver):
    return [scene.title for scene in driver.window.talks.document.talk.scenes]


@pytest.fixture
def driver(app):
    """A window with a talk of two short scenes. The one added second has been moved first."""
    driver = app(small())
    panel = driver.window.talk_panel

    prepare_a_view(driver)
    driver.key("Ctrl+T")
    driver.type(panel.entries["title"], ONE)
    driver.type(panel.entries["seconds"], "0.2")
    QTest.keyClicks(panel.notes, "Ask the room.")
    panel.slider_choices["model.r_pv"].trigger()

    driver.window.file_actions.open("hunters")
    driver.settle()
    driver.click(panel.add)
    driver.type(panel.entries["seconds"], "0.1")
    driver.click(panel.earlier)
    return driver


def test_a_new_scene_has_what_is_on_screen(app):
    driver = app(small())
    prepare_a_view(driver)
    seen = driver.run_view.view_state.spec

    driver.key("Ctrl+T")

    (scene,) = driver.window.talks.document.talk.scenes
    assert scene.scenario.events == driver.scenario.events
    assert scene.scenario.comparison
    assert scene.view.layers == seen.layers - {"description"}
    assert scene.zoom == seen.zoom
    assert (scene.start, scene.end) == pytest.approx(seen.zoom.time)


def test_an_end_that_is_no_number_is_refused(app):
    driver = app(small())
    document = driver.window.talks.document
    driver.key("Ctrl+T")
    end_before = document.scene.end

    driver.type(driver.window.talk_panel.entries["end"], "soon")

    assert "must be a number" in driver.notice.message_label.text()
    assert document.scene.end == end_before


def test_a_scene_is_moved_up_and_its_removal_is_undone(driver):
    assert titles_in(driver) == [HUNTERS, ONE]

    driver.click(driver.window.talk_panel.remove)
    driver.key("Ctrl+Z", driver.run_view)
    assert titles_in(driver) == [HUNTERS, ONE]


def test_each_scene_gets_a_card_that_puts_it_back_on_screen(driver):
    cards = driver.window.talk_panel.scenes
    wait_until(lambda: not cards.picture("0").isNull())
    wait_until(lambda: not cards.picture("1").isNull())

    cards.scrollToItem(cards.item(1))
    driver.click_item(cards, cards.item(1))
    driver.settle()

    assert driver.scenario.title == ONE
    assert driver.player.comparison
    assert driver.run_view.view_state.spec == driver.window.talks.document.scene.view


def test_the_talk_is_autosaved(driver):
    talks = driver.window.talks
    wait_until(talks.autosave.path.exists)
    wait_until(lambda: hk.load_talk(talks.autosave.path) == talks.document.talk)


def test_the_talk_is_saved_with_its_sliders(driver, answers):
    document = driver.window.talks.document
    answers.append("a.toml")
    driver.key("Ctrl+S", driver.run_view)
    assert hk.load_talk("a.toml") == document.talk
    assert document.talk.scenes[1].sliders == ("model.r_pv",)


def test_the_talk_is_exported_as_slides_with_its_notes(driver, answers):
    answers.append("a.pptx")
    driver.window.commands["slides"].trigger()
    driver.wait_for_exports()

    notes = [slide.notes_slide.notes_text_frame.text for slide in Presentation("a.pptx").slides]
    assert notes == ["", "Ask the room."]
