"""The Events tab plans, shows and deletes events."""

import pytest
from PySide6.QtCore import QPoint

MARKER_Y = 8  # The scrubber draws the events' markers above its track.


@pytest.fixture
def driver(app):
    """A window in which the party Left is planned to move to 0.6, from time 30 to time 40."""
    driver = app()
    driver.pause_at(30)
    events = driver.tab(driver.control_tabs.events)
    driver.type(events.value, "0.6")
    driver.type(events.caption, "Left moves")
    driver.click(events.add)
    driver.scrub(35)
    return driver


def click_marker(driver, step):
    scrubber = driver.window.playback_bar.scrubber
    driver.click(scrubber, QPoint(round(scrubber.x_of(step)), MARKER_Y))


def test_a_planned_campaign_moves_the_party_under_its_caption(driver):
    assert driver.scenario.caption_at(35) == "Left moves"
    assert 0.35 < driver.place_of("Left")[0] < 0.5


def test_a_click_on_a_marker_selects_its_event_for_the_delete_key(driver):
    events = driver.control_tabs.events
    driver.tab(driver.control_tabs.model)

    click_marker(driver, step=1500)
    assert "Left moves to (0.6), over 10" in events.list.currentItem().text()

    driver.key("Del")
    assert not driver.scenario.events
