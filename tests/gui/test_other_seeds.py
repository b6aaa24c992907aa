"""Run → Is This Run Typical? draws the same scenario with other seeds, as a band."""

import pytest
from PySide6.QtCore import QPointF

from tests.gui.driver import wait_until
from tests.helpers import small


@pytest.fixture
def driver(app):
    """A window at the end of a short run, whose band is complete."""
    driver = app(small(**{"run.duration": 2}))
    driver.pause_at(2)
    band_runner = driver.window.band_runner
    driver.key("T")
    wait_until(lambda: band_runner.band and not band_runner.running)
    return driver


def point_on_an_outlier(driver):
    """Return a point on the first outlier of the second curve of diagnostics."""
    chart = driver.run_view.pane.diagnostics
    _, spread = chart.spreads()[1]
    _, values = spread.outliers[0]
    times = driver.window.band_runner.band.times
    sample = 60
    return QPointF(float(chart.px(times[sample])), float(chart.py(values[sample]))).toPoint()


def test_the_band_and_its_summary_last_until_an_edit(driver):
    assert "30 other seeds" in driver.notice.message_label.text()
    assert "Most votes" in driver.notice.message_label.text()

    driver.drag("Left", 0.5)
    assert not driver.window.band_runner.band
    assert not driver.notice.isVisible()


def test_outliers_are_watched_by_a_click_or_in_turn_by_a_key(driver):
    point = point_on_an_outlier(driver)
    seed = driver.run_view.pane.diagnostics.outlier_at(QPointF(point))
    assert seed != 1

    driver.click(driver.canvas, point)
    driver.settle()
    assert driver.scenario.run.seed == seed
    assert driver.run_view.view_state.band

    driver.key("Shift+T")
    driver.pause()
    assert driver.scenario.run.seed != seed
