"""The Model tab's folded section "Other models": rings of influence, and what divides the pull."""

import pytest

from tests.helpers import shown_by, small, state_of


@pytest.fixture
def driver(app):
    driver = app(small())
    driver.pause_at(2)
    return driver


@pytest.fixture
def section(driver):
    return driver.unfold(driver.control_tabs.model.other_models)


def test_a_named_shape_fills_in_its_rings(driver, section):
    driver.pick(section.shape, "Backfire")
    assert section.picture.rings == ((0.25, 1), (1, -0.2))
    assert section.rings.text() == "0.25, 1; 1, -0.2"


def test_typed_rings_and_a_divisor_change_the_run_as_in_a_replay(driver, section):
    driver.pick(section.divisor, "Neighbours")
    driver.type(section.rings, "0.5, 2; 1, 0.3")

    model = driver.snapshot.state.setup.model
    assert model.normalise == "neighbours"
    assert model.influence == ((0.5, 2), (1, 0.3))
    assert section.shape.currentText() == "Your own"

    driver.scrub(6)
    assert shown_by(driver.snapshot) == state_of(driver.scenario, driver.snapshot.step)


def test_rings_that_are_not_numbers_are_refused(driver, section):
    before = driver.scenario
    driver.type(section.rings, "wide")
    assert driver.scenario == before
    assert driver.notice.isVisible()


def test_the_theory_tab_mentions_the_division_by_neighbours(driver, section):
    driver.pick(section.divisor, "Neighbours")
    theory = driver.tab(driver.control_tabs.theory)
    assert "divided by their neighbours" in theory.field_note.text()
