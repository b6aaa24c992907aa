"""Following one voter, with its path and the forces on it."""

import numpy as np
import pytest

import hkviewer as hk
from tests.gui.driver import wait_until
from tests.helpers import small


@pytest.fixture
def driver(app):
    driver = app(small("consensus-2d"))
    driver.pause_at(5)
    return driver


def follow_a_voter(driver):
    """Click the voter furthest from any party, so as to hit no party, and return its index."""
    state = driver.snapshot.state
    distances = np.linalg.norm(state.voters[:, None] - state.parties, axis=2)
    voter = int(distances.min(axis=1).argmax())
    driver.click(driver.canvas, driver.point(*state.voters[voter]))
    wait_until(lambda: driver.snapshot.influence and driver.player.complete)
    return voter


def test_a_clicked_voter_shows_its_path_and_the_forces_on_it(driver):
    voter = follow_a_voter(driver)

    sim = hk.Simulation(driver.scenario)
    assert driver.snapshot.details[-1].trace.path[0] == pytest.approx(sim.voters[voter])
    sim.step(driver.snapshot.step)
    assert driver.snapshot.influence.forces["mu_vv"] == pytest.approx(sim.forces().vv[voter])


def test_v_follows_the_next_voter(driver):
    voter = follow_a_voter(driver)
    driver.key("V")
    wait_until(lambda: driver.snapshot.influence.agent == (voter + 1) % 200)


def test_escape_stops_following(driver):
    follow_a_voter(driver)
    driver.key("Esc")
    wait_until(lambda: driver.snapshot.influence is None)
