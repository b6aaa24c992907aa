"""Unsaved work that a killed process left behind is offered back."""

import hkviewer as hk
from tests.helpers import ROOT, in_new_process, small

EDIT_AND_DIE = """
import os

from PySide6.QtWidgets import QApplication

from tests.gui.driver import Driver, wait_until

application = QApplication([])
driver = Driver()
driver.type(driver.control_tabs.model.rows["r_vv"].entry, "0.123")
wait_until(driver.window.file_actions.autosave.path.exists)
os._exit(9)
"""


def test_work_is_offered_back_after_a_killed_process(app, answers):
    assert in_new_process(EDIT_AND_DIE, cwd=ROOT).returncode == 9
    driver = app(small())

    answers.append("&Restore")
    driver.window.file_actions.offer_recovery()

    assert "0.123" in driver.scenario.to_toml()
    assert driver.window.document.modified
    # The work now belongs to a living window, so another window does not offer it again.
    other_window = app(small()).window
    assert not other_window.file_actions.autosave.orphans()


def test_a_talk_is_offered_back_and_then_counts_as_unsaved(app, answers):
    driver = app(small())
    talks = driver.window.talks
    talk = hk.load_talk("competition")
    talk.save(talks.autosave.folder / "left-behind.toml")

    answers.append("&Restore")
    talks.offer_recovery()
    assert talks.document.talk == talk

    answers.append("Cancel")
    assert not driver.window.close()
