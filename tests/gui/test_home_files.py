"""A file that the command line names with ~ is saved back to the home folder."""

import os

import hkviewer as hk
from tests.helpers import small


def test_a_scenario_is_saved_where_it_came_from(app, home):
    small().save(home / "run.toml")
    driver = app("~/run.toml")
    driver.pause()
    driver.drag("Left", 0.4)
    driver.key("Ctrl+S")
    assert hk.load(home / "run.toml") != small()
    assert not os.listdir()


def test_a_talk_is_saved_where_it_came_from(app, home):
    hk.Talk.from_dict({"scenes": [{"scenario": small()}]}).save(home / "talk.toml")
    driver = app(small())
    driver.window.talks.open("~/talk.toml")
    driver.window.talks.edit_scene(notes="Ask the room.")
    driver.key("Ctrl+S")
    assert hk.load_talk(home / "talk.toml").scenes[0].notes == "Ask the room."
