"""Pointing at a plot or a slider shows more, and a click on a plot over time seeks."""

import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest

import hkviewer as hk
from tests.gui.driver import wait_until
from tests.helpers import small


def point_on_diagnostics(driver, time):
    chart = driver.run_view.pane.diagnostics
    return QPointF(float(chart.px(time)), chart.area.center().y()).toPoint()


def hover_over(driver, widget):
    point = widget.mapTo(driver.window, QPoint(20, 10))
    QTest.mouseMove(driver.window.windowHandle(), point)


def test_the_pointer_reads_a_plot_over_time(app):
    driver = app("party-base")
    driver.pause_at(80)

    QTest.mouseMove(driver.canvas, point_on_diagnostics(driver, time=30))

    assert driver.run_view.view_state.pointer
    words = " ".join(text for text, _ in driver.run_view.crosshair.lines())
    q_vv = hk.Simulation(driver.scenario).run(30).diagnostics().q_vv
    assert f"{q_vv:.2f}" in words


def test_a_click_on_a_plot_over_time_seeks(app):
    driver = app("party-base")
    driver.pause_at(80)
    driver.click(driver.canvas, point_on_diagnostics(driver, time=30))
    wait_until(lambda: driver.snapshot.time == pytest.approx(30, abs=0.3))


def test_pointing_at_a_radius_slider_shows_that_radius(app):
    driver = app(small("consensus-2d"))
    driver.pause_at(5)
    rows = driver.control_tabs.model.rows
    before = driver.run_view.grab().toImage()

    hover_over(driver, rows["r_pv"])
    wait_until(lambda: driver.run_view.view_state.pointed_radius == "r_pv")
    assert driver.run_view.grab().toImage() != before

    hover_over(driver, rows["mu_pv"])
    wait_until(lambda: driver.run_view.view_state.pointed_radius is None)
