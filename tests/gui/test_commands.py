"""A command declares when it is enabled and ticked, and the window keeps its action up to date."""

from collections import Counter
from pathlib import Path

import pytest

from hkviewer.gui.commands.command import Command, CommandSet
from tests.helpers import small


def test_an_action_takes_its_title_tick_and_availability_from_its_declaration(app):
    lamp = {"plugged in": False, "on": False}
    command = Command(
        "lamp",
        title=lambda: "Switch off" if lamp["on"] else "Switch on",
        run=lambda: None,
        enabled=lambda: lamp["plugged in"],
        ticked=lambda: lamp["on"],
    )
    commands = CommandSet(app(small()).window.workspace)
    commands.add_without_menu([command])
    action = commands.actions["lamp"]

    commands.refresh()
    assert (action.text(), action.isEnabled(), action.isChecked()) == ("Switch on", False, False)
    lamp.update({"plugged in": True, "on": True})
    commands.refresh()
    assert (action.text(), action.isEnabled(), action.isChecked()) == ("Switch off", True, True)


def test_no_two_commands_share_a_shortcut(app):
    uses = Counter()
    for action in app(small()).window.commands.values():
        uses.update(keys.toString() for keys in action.shortcuts())
    assert uses.most_common(1)[0][1] == 1, uses.most_common(3)


@pytest.mark.parametrize(
    ("name", "keys"),
    [("theme", "Ctrl+D"), ("presets", "Ctrl+1"), ("controls", "Ctrl+2"), ("landscape", "L")],
)
def test_a_shortcut_changes_the_tick(app, name, keys):
    driver = app(small())
    was_ticked = driver.window.commands[name].isChecked()
    driver.key(keys)
    assert driver.window.commands[name].isChecked() != was_ticked


def test_the_title_bar_names_the_file_as_soon_as_an_unchanged_scenario_is_saved(app, answers):
    driver = app(small())
    driver.pause()
    answers.append("mine.toml")
    driver.key("Ctrl+Shift+S")
    assert Path("mine.toml").exists()
    assert driver.window.windowTitle().startswith("mine.toml")


@pytest.mark.parametrize(
    ("side", "keys"), [("presets", ["Ctrl+1", "Ctrl+F"]), ("controls", ["]", "Ctrl+2", "F2"])]
)
def test_a_side_is_ticked_when_another_command_brings_it_back(app, side, keys):
    driver = app(small())
    driver.pause()
    for key in keys:
        driver.key(key)
    assert driver.window.commands[side].isChecked()
