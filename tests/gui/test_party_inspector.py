"""The Parties tab lists the parties, and edits the selected one."""

import numpy as np
import pytest

from tests.gui.driver import wait_until
from tests.helpers import ODD_NAMES, shown_by, small, state_of

MARKUP_NAME = ODD_NAMES[0]


@pytest.fixture
def driver(app):
    """A window paused at time 3, with the party Left selected in the Parties tab."""
    driver = app(small())
    driver.pause_at(3)
    panel = driver.tab(driver.control_tabs.parties)
    driver.click_item(panel.list, panel.list.item(0))
    driver.settle()
    return driver


@pytest.fixture
def panel(driver):
    return driver.control_tabs.parties


def make_a_hunter(driver, panel):
    driver.pick(panel.strategy, "Hunter")
    driver.type(panel.stride.entry, "0.05")


def test_a_strategy_and_its_stride_become_events(driver, panel):
    assert not panel.stride.isVisible()
    make_a_hunter(driver, panel)
    assert [event.describe() for event in driver.scenario.events] == [
        "Left: Strategy → hunter",
        "Left: Stride → 0.05",
    ]
    assert "support rises" in panel.strategy_help.text()


def test_a_chosen_strategy_moves_the_party_as_in_a_replay(driver, panel):
    make_a_hunter(driver, panel)
    driver.scrub(8.5)

    driver.grab("Left")  # A click on a party shows the forces on it.
    driver.release()
    driver.settle()

    assert shown_by(driver.snapshot) == state_of(driver.scenario, driver.snapshot.step)
    assert np.linalg.norm(driver.snapshot.influence.forces["strategy"]) > 0.049


def test_an_outlet_leaves_the_ballot(driver, panel):
    driver.click(panel.outlet)
    driver.settle()
    assert list(driver.snapshot.measurements.shares.values()) == [0, 1]
    assert "Left" not in driver.tab(driver.control_tabs.election).results.text()


def test_the_selected_partys_dot_has_a_light_rim_on_the_highlight(panel):
    item = panel.list.item(0)
    row = panel.list.visualItemRect(item)
    image = panel.list.viewport().grab(row).toImage()
    middle = row.height() // 2
    colours_across = [
        image.pixelColor(x, middle) for x in range(panel.list.iconSize().width() + 20)
    ]
    dot_colour = item.icon().pixmap(16).toImage().pixelColor(8, 8)

    left_of_dot = colours_across[: colours_across.index(dot_colour)]

    assert max(colour.lightness() for colour in left_of_dot) > 200


def test_a_party_that_is_placed_and_pinned_stays_there(driver, panel):
    driver.type(panel.position, "0,4")
    driver.click(panel.pinned)
    driver.scrub(8)
    assert driver.place_of("Left") == (0.4,)


def test_a_party_can_have_a_reach_of_its_own(driver, panel):
    driver.unfold(panel.own_parameters)
    driver.type(panel.rows["r_pv"].entry, "0.3")
    driver.scrub(8)
    assert driver.snapshot.state.reach.tolist() == [0.3, 0.1]


def test_the_keyboard_nudges_even_a_pinned_party(driver, panel):
    driver.type(panel.position, "0.4")
    driver.click(panel.pinned)
    driver.scrub(8)

    driver.key("Shift+Up", driver.run_view)
    driver.settle()

    assert driver.place_of("Left") == pytest.approx((0.41,))


def test_a_name_that_looks_like_markup_is_shown_as_it_is(driver, panel):
    driver.type(panel.name, MARKUP_NAME)
    election = driver.tab(driver.control_tabs.election)
    wait_until(lambda: "&lt;b&gt;x" in election.results.text())


def test_the_delete_key_removes_the_party_that_was_clicked(app):
    driver = app(small())
    driver.pause_at(3)
    driver.click(driver.canvas, driver.run_view.spot_of("Left").toPoint())

    driver.key("Del")
    driver.settle()

    assert [party.name for party in driver.snapshot.state.setup.parties] == ["Right"]


def test_undoing_every_edit_brings_back_the_original_run(driver, panel):
    driver.key("F2")
    driver.type(panel.name, MARKUP_NAME)
    driver.type(panel.position, "0.4")
    driver.click(panel.pinned)
    driver.unfold(panel.own_parameters)
    driver.type(panel.rows["r_pv"].entry, "0.3")
    driver.scrub(8)
    driver.run_view.setFocus()
    driver.key("Shift+Up")
    driver.settle()
    driver.key("Del")
    driver.settle()
    assert driver.window.document.modified

    while driver.window.document.modified:
        driver.key("Ctrl+Z")
    driver.settle()

    assert shown_by(driver.snapshot) == state_of(small(), driver.snapshot.step)
