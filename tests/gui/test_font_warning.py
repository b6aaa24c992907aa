"""The window says when no font has a character."""

from dataclasses import replace

from PySide6.QtWidgets import QApplication

import hkviewer as hk
from tests.helpers import small

UNASSIGNED = "\U0003fffd"  # Unicode has no character here, so no font has one.


def retitle(driver, title):
    driver.window.document.change(replace(driver.scenario, title=title), "rename")
    QApplication.processEvents()


def test_opening_a_scenario_names_the_character_and_its_place(app):
    driver = app(replace(small(), title=UNASSIGNED))
    assert driver.notice.isVisible()
    assert "U+3FFFD, in the title" in driver.notice.message_label.text()


def test_the_flag_is_shown_only_while_a_character_is_missing(app):
    driver = app(small())
    flag = driver.window.status.missing_font
    assert not flag.isVisible()

    retitle(driver, UNASSIGNED)
    assert flag.isVisible()
    assert "U+3FFFD" in flag.toolTip()

    driver.key("Ctrl+Z")
    QApplication.processEvents()
    assert not flag.isVisible()


def test_a_closed_notice_does_not_return_at_the_next_edit(app):
    driver = app(replace(small(), title=UNASSIGNED))
    driver.pause()
    driver.notice.hide()
    driver.drag("Left", 0.4)
    assert not driver.notice.isVisible()


def open_talk(driver):
    scenes = [{"scenario": small()}, {"scenario": small(), "title": UNASSIGNED}]
    driver.window.talks.take_up(hk.Talk.from_dict({"scenes": scenes}), None)
    driver.settle()


def test_opening_a_talk_warns_of_a_later_scene(app):
    driver = app(small())
    open_talk(driver)
    assert "U+3FFFD, in the title in scene 2" in driver.notice.message_label.text()
    assert driver.notice.offer_button.text() == "Start the talk"


def test_an_audience_sees_no_warning(app):
    driver = app(small())
    open_talk(driver)
    driver.window.talks.document.choose(1)
    driver.key("Shift+F5")
    driver.settle()
    assert driver.scenario.title == UNASSIGNED
    assert "No font" not in driver.notice.message_label.text()
