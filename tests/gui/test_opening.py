"""Each kind of file that is opened or dropped goes to the right part of the window."""

from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer.gui.state.recent_files import recent_files
from tests.gui.driver import dialog_of, drop, wait_until
from tests.helpers import FIXTURES, eventful, shown_by, small, state_of


def test_a_bad_file_gets_a_message_and_leaves_the_run_alone(app):
    driver = app()
    Path("bad.toml").write_text("[model]\nr_vv = -1\n")
    drop(driver, "bad.toml")
    assert "bad.toml: model.r_vv" in driver.notice.message_label.text()
    assert driver.window.document.preset == "party-base"
    assert recent_files() == []


def test_an_exported_picture_opens_as_its_scenario(app):
    driver = app(small())
    drop(driver, FIXTURES / "stamp-1.png")
    assert driver.scenario == eventful()
    assert driver.window.document.path is None
    assert recent_files() == [str(FIXTURES / "stamp-1.png")]


def check_that_the_import_shows(driver, file_name):
    dialog = dialog_of(driver)
    wait_until(dialog.questions.isVisible)
    assert dialog.survey.path.name == file_name
    dialog.close()


def test_a_survey_leads_to_the_import_however_it_is_opened(app, answers):
    Path("poll.csv").write_text("taxes,crime\n1,2\n4,5\n3,3\n")
    driver = app(small())

    answers.append("poll.csv")
    driver.key("Ctrl+O")
    check_that_the_import_shows(driver, "poll.csv")

    recent_menu = driver.window.file_actions.recent_menu
    recent_menu.aboutToShow.emit()
    recent_menu.actions()[0].trigger()
    check_that_the_import_shows(driver, "poll.csv")

    drop(driver, "poll.csv")
    check_that_the_import_shows(driver, "poll.csv")


@pytest.fixture
def in_a_recording(app):
    """A window on a recording, which has been stepped forward from time 4 to its frame at 5."""
    hk.save_data(small(), "a.h5", every=1)
    driver = app("a.h5")
    driver.pause_at(4.5)
    driver.key(".")
    wait_until(lambda: driver.snapshot.time == 5)
    return driver


def test_a_recording_is_played_back(in_a_recording):
    driver = in_a_recording
    assert driver.player.recording
    assert shown_by(driver.snapshot) == state_of(small(), 250)


def test_a_change_to_a_recording_carries_it_on_live(in_a_recording):
    driver = in_a_recording
    driver.drag("Left", 0.5)
    assert not driver.player.recording
    assert driver.scenario.events[0].time == 5
