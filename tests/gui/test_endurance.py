"""A seeded walk of real actions in the window.

HKVIEWER_ACTIONS sets the number of actions, and HKVIEWER_SEED chooses another walk.
"""

import os
import random
import tomllib
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QDialog,
    QLineEdit,
    QMenu,
    QPushButton,
    QSlider,
)

import hkviewer as hk
from hkviewer.export.options import MovieOptions
from hkviewer.export.requests import MovieRequest
from hkviewer.gui import dialogs
from tests.gui.driver import LEFT
from tests.helpers import ODD_NAMES, shown_by, state_of

ACTIONS = int(os.environ.get("HKVIEWER_ACTIONS", 500))
SEED = int(os.environ.get("HKVIEWER_SEED", 1))
ACTIONS_BETWEEN_CHECKS = 100
LAST_CHECKED_STEP = 3000  # A check replays the run up to the step that it checks.

# In these lists, an entry that is repeated is chosen more often.
KEYS = """
    Space Space . , = - R N Shift+R G Shift+G A ] [ Del Del Ctrl+Z Ctrl+Z Ctrl+Y Left Right Shift+Up
    F2 F5 Esc Esc PgUp Ctrl+S Ctrl+= Ctrl+= Ctrl+- Home Alt+Left Alt+Up V Shift+V C L S S
    T Shift+T Ctrl+T Ctrl+T Shift+F5 F11 PgDown Ctrl+F Ctrl+1 Ctrl+2 Ctrl+3 Ctrl+D Ctrl+Down B
"""
CONTROL_TYPES = [QAbstractButton, QAbstractButton, QSlider, QLineEdit, QComboBox]
DIMENSIONS = ["1", "2", "2", "3"]
SIDEBAR_TABS = [0, 1, 1]  # The presets, and the talk.
PAUSES_MS = [0, 0, 5, 25]

GOOD_TEXTS = ["0", "1", "2", "3", "0.3", "0.02", "0.2, 0.7"]
BAD_TEXTS = ["-1", "nan", "1e400", "", "x", *ODD_NAMES[:2]]
CARDS = [name for name in hk.preset_names() if "million" not in name] + ["four-forces"]
DIALOG_COMMANDS = ["movie", "figure", "sweep", "import", "keys"]
COMMANDS_THAT_LEAVE_THE_WINDOW = ["quit", "launcher"]


class Walk:
    """Does one random thing to the window at each call of `act`."""

    def __init__(self, driver, seed):
        self.driver = driver
        self.window = driver.window
        self.random = random.Random(seed)

    def act(self):
        weights = {
            self.press_key: 25,
            self.grab_party: 8,
            self.move_mouse: 12,
            self.release_mouse: 6,
            self.double_click: 3,
            self.scrub: 6,
            self.turn_wheel: 6,
            self.press_mouse: 5,
            self.open_card: 3,
            self.change_dimensions: 1.5,
            self.switch_tab: 5,
            self.use_control_tab: 25,
            self.use_talk: 5,
            self.use_menu: 8,
            self.use_dialog: 4,
            self.start_or_cancel_export: 0.5,
        }
        (action,) = self.random.choices(list(weights), list(weights.values()))
        action()
        QTest.qWait(self.random.choice(PAUSES_MS))

    def press_key(self):
        self.window.activateWindow()
        self.driver.key(self.random.choice(KEYS.split()), self.driver.run_view)

    def grab_party(self):
        """This does not let go, so whatever comes next happens in mid-drag."""
        view_state = self.driver.run_view.view_state
        if view_state and view_state.parties:
            party = self.random.choice(view_state.parties)[0]
            self.driver.grab(party.name)
        self.move_mouse()

    def move_mouse(self):
        QTest.mouseMove(self.driver.canvas, self._point_in(self.driver.canvas))

    def release_mouse(self):
        self.driver.release()

    def press_mouse(self):
        QTest.mousePress(self.driver.canvas, LEFT, pos=self._point_in(self.driver.canvas))
        move_or_release = self.random.choice([self.move_mouse, self.release_mouse])
        move_or_release()

    def double_click(self):
        QTest.mouseDClick(self.driver.canvas, LEFT, pos=self._point_in(self.driver.canvas))

    def turn_wheel(self):
        point = self._point_in(self.driver.canvas)
        self.driver.wheel(point, notches=self.random.choice([-4, 2, 5, 20]))

    def scrub(self):
        self._click_anywhere_in(self.window.playback_bar.scrubber)

    def switch_tab(self):
        self._click_anywhere_in(self.driver.control_tabs.tabBar())

    def open_card(self):
        presets = self.window.presets
        name = self.random.choice(CARDS)
        presets.setCurrentItem(presets.items_by_name[name])
        self.driver.key("Return", presets)

    def change_dimensions(self):
        entry = self.driver.control_tabs.model.setup.entries["space.dimensions"]
        self._enter_text(entry, self.random.choice(DIMENSIONS))

    def use_control_tab(self):
        self._use_a_control_in(self.driver.control_tabs)

    def use_talk(self):
        """Use the sidebar, or during a talk the bar with its sliders."""
        show = self.window.presenter.show
        scenes = self.window.talk_panel.scenes
        self.window.sidebar.setCurrentIndex(self.random.choice(SIDEBAR_TABS))
        if self.random.random() < 0.2:
            self.driver.click(scenes.viewport(), self._point_in(scenes))
        elif show.active:
            self._use_a_control_in(show.bar)
        else:
            self._use_a_control_in(self.window.sidebar)

    def use_dialog(self):
        """Use a few controls of an open dialog, or open one if there is none."""
        dialog = self._usable_child(self.window, QDialog)
        if not dialog:
            name = self.random.choice(DIALOG_COMMANDS)
            self.window.commands[name].trigger()
            return

        for _ in range(3):
            self._use_a_control_in(dialog)
        if self.random.random() < 0.3:
            dialog.close()

    def use_menu(self):
        """Trigger any command or entry of a menu, so that a new one is covered from the start."""
        commands = self.window.commands
        actions = list(commands.values())
        for menu in self.window.menuBar().findChildren(QMenu):
            actions.extend(menu.actions())
        avoided = [commands[name] for name in COMMANDS_THAT_LEAVE_THE_WINDOW]

        action = self.random.choice(actions)
        if action.isEnabled() and action not in avoided:
            action.trigger()

    def start_or_cancel_export(self):
        jobs = self.window.exports.jobs
        if jobs.busy:
            self.driver.click(jobs.cancel_button)
        else:
            path = Path("a.mp4").absolute()
            options = MovieOptions(size=(320, 180), seconds=1)
            jobs.submit(MovieRequest(self.driver.scenario, path, options))

    def _use_a_control_in(self, parent):
        widget = self._usable_child(parent, self.random.choice(CONTROL_TYPES))
        if isinstance(widget, QLineEdit):
            self._enter_text(widget, self.random.choice(GOOD_TEXTS + BAD_TEXTS))
        elif isinstance(widget, QComboBox):
            self.driver.key(self.random.choice(["Up", "Down"]), widget)
        elif isinstance(widget, QSlider):
            self._click_anywhere_in(widget)
        elif isinstance(widget, QPushButton) and widget.menu():
            self.random.choice(widget.menu().actions()).trigger()
        elif widget:
            self.driver.click(widget)

    def _usable_child(self, parent, widget_type):
        """Return a random visible and enabled widget of this type, or None if there is none."""
        children = parent.findChildren(widget_type)
        usable = [child for child in children if child.isVisible() and child.isEnabled()]
        return self.random.choice(usable) if usable else None

    def _point_in(self, widget):
        x = self.random.randrange(max(widget.width(), 1))
        y = self.random.randrange(max(widget.height(), 1))
        return QPoint(x, y)

    def _click_anywhere_in(self, widget):
        self.driver.click(widget, self._point_in(widget))

    def _enter_text(self, entry, text):
        entry.selectAll()
        QTest.keyClick(entry, Qt.Key.Key_End)
        entry.selectAll()
        entry.insert(text)
        entry.editingFinished.emit()


@pytest.fixture
def every_question_answered(monkeypatch):
    def give_second_answer(_parent, _question, *answers):
        return answers[1]

    def save_only_toml_files(parent, title, kinds, save_as=""):
        if save_as.endswith("toml"):
            return Path(save_as).absolute()
        return None

    monkeypatch.setattr(dialogs, "ask", give_second_answer)
    monkeypatch.setattr(dialogs, "ask_path", save_only_toml_files)
    monkeypatch.setattr(dialogs, "ask_text", lambda *_, **__: "Kept")
    monkeypatch.setattr(dialogs, "ask_colour", lambda *_, **__: "#123456")


def check_that_the_run_is_faithful(driver):
    """Check that the window shows what a replay gives, and that its scenario survives a file."""
    driver.release()
    driver.player.play(playing=False)
    driver.player.seek(min(driver.player.step, LAST_CHECKED_STEP))
    driver.settle()

    assert shown_by(driver.snapshot) == state_of(driver.scenario, driver.snapshot.step)
    for scenario in (driver.scenario, driver.window.editor.whole_run()):
        assert hk.Scenario.from_dict(tomllib.loads(scenario.to_toml())) == scenario


@pytest.mark.timeout(ACTIONS)  # A second for each action.
def test_random_actions_raise_nothing_and_leave_a_faithful_run(app, every_question_answered):
    driver = app()
    failures = []
    driver.player.failed.connect(failures.append)
    walk = Walk(driver, SEED)

    for actions_done in range(1, ACTIONS + 1):
        walk.act()
        assert not failures
        if actions_done % ACTIONS_BETWEEN_CHECKS == 0:
            check_that_the_run_is_faithful(driver)
