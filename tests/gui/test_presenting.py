"""Presenting a single run in full screen, with the keys of a presenter's remote."""

import pytest

import hkviewer as hk
from hkviewer.gui.state.recent_files import recent_files
from tests.gui.driver import wait_until


@pytest.fixture
def driver(app):
    """A window in full screen, playing the first preset."""
    driver = app()
    driver.key("F5")
    wait_until(driver.window.isFullScreen)
    wait_until(lambda: driver.run_view.width() == driver.window.width())
    return driver


def pause_skip_and_drag(driver):
    driver.key("PgDown")
    driver.settle()
    driver.key("Right")
    driver.settle()
    driver.drag("Left", 0.4)


def test_the_panels_are_hidden_until_escape(driver):
    assert not driver.control_tabs.isVisible()
    assert not driver.window.presets.isVisible()

    driver.key("Esc")
    assert driver.control_tabs.isVisible()
    assert not driver.window.isFullScreen()


def test_a_party_can_be_dragged_while_the_remote_has_paused_the_run(driver):
    pause_skip_and_drag(driver)
    assert not driver.player.playing
    assert driver.place_of("Left") == pytest.approx((0.4,), abs=0.004)


def test_page_up_goes_to_the_start_and_then_leaves_the_run_with_its_changes_kept(driver):
    pause_skip_and_drag(driver)
    changed = driver.scenario

    driver.key("PgUp")
    assert driver.player.step == 0

    driver.key("PgUp")
    assert not driver.window.document.modified
    assert hk.load(recent_files()[0]) == changed
