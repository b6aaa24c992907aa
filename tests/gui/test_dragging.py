"""What the hand does to parties and sliders becomes part of the scenario."""

import json

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from tests.gui.driver import LEFT, wait_until

DRAGS = [("party-base", "Left", (0.45,)), ("consensus-2d", "Party A", (0.8, 0.3))]


def lead_party(driver, party, goal):
    """Grab a party in a playing run, and lead it to `goal` in three moves without letting go."""
    driver.run_on(5)
    driver.grab(party)
    for share in (0.8, 0.9, 1):
        position = [share * coordinate for coordinate in goal]
        driver.move(*position)
        driver.run_on(12)


def drag_slider(driver, slider):
    QTest.mousePress(slider, LEFT, pos=QPoint(60, 8))
    driver.run_on(5)
    QTest.mouseMove(slider, QPoint(120, 8))
    QTest.mouseRelease(slider, LEFT)


@pytest.mark.parametrize(("preset", "party", "goal"), DRAGS)
def test_a_drag_in_a_playing_run_is_one_event(app, preset, party, goal):
    driver = app(preset)

    lead_party(driver, party, goal)
    assert driver.place_of(party) == pytest.approx(goal, abs=0.004)

    driver.release()
    assert len(driver.scenario.events) == 1
    assert len(driver.window.playback_bar.scrubber.markers) == 1


@pytest.mark.parametrize(("preset", "party", "goal"), DRAGS)
def test_a_hand_driven_run_replays_from_the_command_line(app, answers, cli, preset, party, goal):
    driver = app(preset)
    lead_party(driver, party, goal)
    driver.release()
    drag_slider(driver, driver.control_tabs.model.rows["r_pv"].slider)
    corner = [0.05] * len(goal)
    QTest.mouseDClick(driver.canvas, LEFT, pos=driver.point(*corner))  # This adds a party.

    driver.player.set_speed("Max")
    wait_until(lambda: driver.player.at_end)
    driver.settle()
    assert driver.snapshot.state.setup.model.r_pv > 0.2
    assert driver.window.document.history.count() == 3

    answers.append("run.toml")
    driver.key("Ctrl+S")
    replayed = json.loads(cli("run", "run.toml", "--json"))

    positions = [replayed_party["position"] for replayed_party in replayed["parties"]]
    assert positions == driver.snapshot.state.parties.tolist()
    assert replayed["d_hat"] == driver.snapshot.measurements.values["d_hat"]


def test_before_the_first_step_a_drag_sets_the_start(app):
    driver = app()
    driver.pause_at(0)
    driver.drag("Right", 0.6)
    assert not driver.scenario.events
    assert driver.scenario.parties[1].position == pytest.approx((0.6,), abs=0.004)
