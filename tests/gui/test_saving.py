"""Saving a scenario, and being asked before unsaved changes are lost."""

import hkviewer as hk
from hkviewer.gui.state import kept_work
from tests.gui.driver import click_in_next_question
from tests.helpers import full_disk, small


def test_it_asks_before_discarding_changes_to_ones_own_file(app):
    small().save("mine.toml")
    driver = app("mine.toml")
    driver.drag("Left", 0.4)
    presets = driver.window.presets
    card = presets.items_by_name["swing-voters"]

    click_in_next_question("Cancel")
    driver.click_item(presets, card)
    assert driver.window.document.preset is None

    click_in_next_question("&Discard")
    driver.click_item(presets, card)
    assert driver.window.document.preset == "swing-voters"


def test_a_run_played_past_its_end_is_saved_whole(app, answers):
    driver = app(small())
    driver.pause()
    driver.player.seek(700)
    driver.settle()

    answers.append("a.toml")
    driver.key("Ctrl+S")

    assert hk.load("a.toml").steps == 700


def test_with_a_full_disk_the_person_is_asked_to_save(app, answers):
    driver = app(small())
    driver.key("A")

    answers.append("Cancel")
    with full_disk(10):
        driver.window.file_actions.open("spoiler")

    assert driver.window.document.modified


def test_nothing_is_saved_into_a_folder_that_expires(app, answers):
    driver = app(small())
    path = kept_work.put_aside(small()).with_name("mine.toml")

    answers.append(path)
    driver.key("Ctrl+S")

    assert "Choose another folder" in driver.notice.message_label.text()
    assert not path.exists()
