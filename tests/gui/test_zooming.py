"""Zooming and panning with the wheel, the keys, a pinch and a drag."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.driver import LEFT, wait_until
from tests.helpers import small

NOTCHES = 12
WHEEL_ZOOM = 1.25**NOTCHES


@pytest.fixture
def zoomed_plot(app):
    """A window on one issue, paused at time 80 and zoomed in with the wheel on opinion 0.25."""
    driver = app(small(**{"run.duration": 100}))
    driver.pause_at(80)
    driver.wheel(driver.point(0.25), NOTCHES)
    driver.settle()
    return driver


@pytest.fixture
def zoomed_compass(app):
    """A window on two issues, zoomed in eight times with the keys on its selected party."""
    driver = app(small("consensus-2d"))
    driver.pause_at(5)
    driver.key("]")
    for _ in range(3):
        driver.key("Ctrl+=")
    return driver


def test_the_wheel_zooms_about_the_pointer_and_the_axes_stay_linked(zoomed_plot):
    pane = zoomed_plot.run_view.pane
    start, end = pane.space_time.x_range
    low, high = pane.space_time.y_range
    assert end - start == pytest.approx(100 / WHEEL_ZOOM)
    assert high - low == pytest.approx(1 / WHEEL_ZOOM)
    assert (0.25 - low) / (high - low) == pytest.approx(0.25, abs=0.05)
    assert pane.diagnostics.x_range == (start, end)
    assert pane.profile.y_range == (low, high)


def test_a_close_zoom_is_filled_in_with_every_step(zoomed_plot):
    driver = zoomed_plot
    wait_until(lambda: driver.snapshot.details and driver.player.complete)
    assert set(np.diff(driver.snapshot.details[-1].trace.steps)) == {1}


def test_a_drag_pans_a_zoomed_plot_and_leaves_the_run_alone(zoomed_plot):
    driver = zoomed_plot
    chart = driver.run_view.pane.space_time
    start, end = chart.x_range
    corner = chart.area.bottomLeft().toPoint() + QPoint(20, -20)

    QTest.mousePress(driver.canvas, LEFT, pos=corner)
    QTest.mouseMove(driver.canvas, corner + QPoint(100, 0))
    driver.release()

    moved = 100 * (end - start) / chart.area.width()
    assert driver.window.view_options.zoom.time == pytest.approx((start - moved, end - moved))
    assert not driver.scenario.events
    assert driver.snapshot.time == pytest.approx(80, abs=0.2)


def test_ctrl_0_shows_everything_again(zoomed_plot):
    driver = zoomed_plot
    driver.key("Ctrl+0")
    assert driver.run_view.pane.space_time.x_range == (0, 100)
    assert not driver.window.view_options.zoom


def test_the_keys_zoom_in_on_the_selected_party(zoomed_compass):
    driver = zoomed_compass
    compass = driver.run_view.pane.compass
    name = driver.window.view_options.selected
    assert np.ptp(compass.x_range) == pytest.approx(1 / 8)
    assert compass.shows(driver.place_of(name))


def test_a_party_is_placed_finely_while_zoomed(zoomed_compass):
    driver = zoomed_compass
    compass = driver.run_view.pane.compass
    name = driver.window.view_options.selected
    goal = (np.mean(compass.x_range) + 0.02, np.mean(compass.y_range) - 0.01)

    driver.drag(name, *goal)

    assert driver.place_of(name) == pytest.approx(goal, abs=5e-4)


def test_alt_and_an_arrow_pans_by_a_fifth_of_the_view(zoomed_compass):
    compass = zoomed_compass.run_view.pane.compass
    low = compass.y_range[0]
    zoomed_compass.key("Alt+Up")
    assert compass.y_range[0] == pytest.approx(low + 1 / 40)


def test_a_pinch_zooms(zoomed_compass):
    compass = zoomed_compass.run_view.pane.compass
    gesture = Qt.NativeGestureType.ZoomNativeGesture
    device = QPointingDevice.primaryPointingDevice()
    fingers = 2
    centre = compass.area.center()  # Qt asks for it in local, scene and global coordinates.
    growth = 1.0
    pinch = QNativeGestureEvent(gesture, device, fingers, centre, centre, centre, growth, QPointF())

    QApplication.sendEvent(zoomed_compass.canvas, pinch)

    assert np.ptp(compass.x_range) == pytest.approx(1 / 16)


def test_a_zoomed_time_axis_keeps_up_with_a_playing_run(app):
    driver = app("party-base")
    driver.pause_at(10)
    for _ in range(5):
        driver.key("Ctrl+=")

    driver.key("Space")
    driver.run_on(200)
    driver.pause()

    start, end = driver.window.view_options.zoom.time
    assert start > 10
    assert end - start == pytest.approx(100 / 32)


@pytest.mark.parametrize(("issues_before", "issues_after"), [(2, 1), (3, 1), (1, 2)])
def test_dragging_a_chart_that_has_gone_moves_nothing(app, issues_before, issues_after):
    driver = app(small("classical", **{"space.dimensions": issues_before}))
    driver.pause()
    centre = driver.point(0.5) if issues_before == 1 else driver.point(0.5, 0.5)
    QTest.mousePress(driver.canvas, LEFT, pos=centre)
    driver.window.editor.set_up("other issues", {"space.dimensions": issues_after})
    driver.settle()
    driver.key("Ctrl+=")
    driver.settle()
    zoom = driver.window.view_options.zoom

    QTest.mouseMove(driver.canvas, driver.canvas.rect().center() + QPoint(40, 90))

    assert driver.window.view_options.zoom == zoom
