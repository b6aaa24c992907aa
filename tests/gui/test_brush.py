"""The brush paints and erases voters."""

import numpy as np
from PySide6.QtTest import QTest

from tests.gui.driver import LEFT
from tests.helpers import small


def stroke(driver, tool_button, x, y):
    """Choose a tool, and make one short stroke with it from (x, y)."""
    driver.click(tool_button)
    driver.settle()
    QTest.mousePress(driver.canvas, LEFT, pos=driver.point(x, y))
    for wiggle in range(8):
        driver.move(x + 0.003 * wiggle, y)
    driver.release()


def voters_near(driver, position):
    distances = np.linalg.norm(driver.snapshot.state.voters - position, axis=1)
    return (distances < 0.05).sum()


def test_each_stroke_erases_or_paints_as_one_edit(app):
    driver = app("sandbox-2d")
    brush = driver.unfold(driver.control_tabs.model.brush)

    stroke(driver, brush.tools["erase"], 0.3, 0.3)
    stroke(driver, brush.tools["paint"], 0.7, 0.7)
    driver.settle()

    assert voters_near(driver, (0.3, 0.3)) == 0
    assert voters_near(driver, (0.7, 0.7)) > 60
    assert driver.window.document.history.count() == 2


def test_painting_keeps_a_group_that_starts_at_an_edge_there(app):
    driver = app(small(**{"space.boundary": "reflective"}))
    groups = driver.unfold(driver.control_tabs.model.groups)
    driver.click(groups.add)
    driver.settle()
    driver.type(groups.start, "1")

    brush = driver.unfold(driver.control_tabs.model.brush)
    driver.click(brush.tools["paint"])
    driver.settle()
    driver.click(driver.canvas, driver.point(0.3))
    driver.settle()

    state = driver.snapshot.state
    assert state.count > 200
    assert (state.voters[state.groups == 0] == 1).sum() == 100
    assert not (state.voters[state.groups == 1] == 1).any()
