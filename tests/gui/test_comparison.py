"""An edit in the past keeps the earlier course of the run as a comparison."""

import numpy as np

import hkviewer as hk
from hkviewer.scenario.types import Key
from tests.gui.driver import wait_until
from tests.helpers import shown_by, small, state_of


def side_by_side(app):
    """Open `small()`, change it at time 3, and show both courses side by side at time 8."""
    driver = app(small())
    driver.pause_at(10)
    driver.scrub(3)
    driver.window.editor.set_value(Key("model", "", "r_pv"), 0.5)
    driver.key("S")
    driver.scrub(8)
    wait_until(lambda: driver.snapshot.beside and driver.player.complete)
    return driver


def test_an_edit_in_the_past_keeps_the_earlier_future(app):
    driver = app()
    driver.pause_at(60)
    original = driver.scenario
    earlier = shown_by(driver.snapshot)

    driver.scrub(20)
    driver.drag("Left", 0.5)
    driver.scrub(60)
    wait_until(lambda: driver.player.comparison.trace.steps[-1] > 4900)

    comparison = driver.player.comparison.trace
    trace = driver.snapshot.trace
    assert np.array_equal(comparison.until(900).density, trace.until(900).density)
    assert driver.player.comparison.scenario == original
    assert shown_by(driver.snapshot) != earlier


def test_going_back_swaps_the_run_and_its_comparison(app):
    driver = app(small())
    driver.pause_at(6)
    earlier = shown_by(driver.snapshot)
    driver.scrub(2)
    driver.drag("Left", 0.5)
    driver.scrub(6)
    wait_until(lambda: driver.player.comparison.trace.steps[-1] > 490)
    changed = driver.scenario

    driver.click(driver.window.status.go_back)
    driver.settle()

    assert shown_by(driver.snapshot) == earlier
    assert driver.player.comparison.scenario == changed


def test_side_by_side_shows_the_comparison_at_the_same_step(app):
    driver = side_by_side(app)
    assert shown_by(driver.snapshot.beside) == state_of(small(), driver.snapshot.step)


def test_both_sides_zoom_together(app):
    driver = side_by_side(app)

    driver.wheel(driver.point(0.4), 3)
    driver.settle()

    left, right = (pane.space_time for pane in driver.run_view.panes)
    assert (left.x_range, left.y_range) == (right.x_range, right.y_range)
    assert (right.x_range, right.y_range) != ((0, 10), (0, 1))


def test_the_comparison_is_saved_and_opened_with_the_view(app, answers):
    driver = side_by_side(app)
    driver.key("C")  # Colour the voters by their votes.

    answers.append("a.toml")
    driver.key("Ctrl+S")
    saved = hk.load("a.toml")
    assert saved.comparison == small()
    assert saved.view.colour == "vote"
    assert saved.view.show == ("side-by-side",)

    driver.window.file_actions.open("classical")
    driver.settle()
    driver.window.file_actions.open("a.toml")
    wait_until(lambda: driver.snapshot and driver.snapshot.beside)
    wait_until(lambda: len(driver.player.comparison.trace.steps))
    assert driver.snapshot.request.colour == "vote"


def test_opening_another_scenario_ends_the_comparison_and_the_zoom(app):
    driver = side_by_side(app)
    driver.wheel(driver.point(0.4), 3)
    driver.settle()

    driver.window.file_actions.open("classical")
    driver.settle()

    assert not driver.player.comparison
    assert not driver.window.view_options.zoom


def test_a_new_space_ends_the_zoom_and_undo_brings_the_comparison_back(app):
    driver = app(small(**{"comparison.model.r_pv": 0.5}))
    driver.pause_at(5)
    driver.key("L")  # Draw the landscape.
    driver.key("S")  # Compare side by side.
    driver.key("V")  # Follow a voter.
    driver.key("Ctrl+=")
    driver.settle()

    driver.window.editor.set_up("more issues", {"space.dimensions": 3})
    driver.settle()
    assert not driver.notice.isVisible()
    assert not driver.window.view_options.zoom
    assert not driver.player.comparison

    driver.key("Ctrl+Z")
    wait_until(lambda: driver.snapshot and driver.snapshot.beside)
    assert driver.snapshot.beside.scenario.model.r_pv == 0.5
