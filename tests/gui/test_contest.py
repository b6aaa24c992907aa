"""The game, in which the person's party competes with Laver's strategies."""

import numpy as np
import pytest

import hkviewer as hk
from tests.gui.driver import wait_until


def test_your_turn_scores_a_drag(app):
    driver = app("your-turn")
    driver.pause()
    before = driver.snapshot.measurements.shares[0]

    driver.drag("You", 0.4, 0.45)

    assert driver.run_view.pane.scoreboard.isVisible()
    assert driver.snapshot.measurements.shares[0] > before + 0.2


@pytest.mark.parametrize("name", ["party-base", "germany", "radicals"])
def test_any_voters_can_be_played_for(app, name):
    driver = app(hk.load(name))
    start = hk.Simulation(driver.scenario).voters

    def game_is_under_way():
        snapshot = driver.snapshot
        return snapshot and snapshot.scenario is driver.scenario and snapshot.time > 3

    driver.window.commands["contest"].trigger()
    wait_until(game_is_under_way)

    names = [party.name for party in driver.scenario.parties]
    assert names == ["You", "Hunter", "Aggregator", "Predator"]
    assert "scoreboard" in driver.run_view.view_state.layers
    assert np.array_equal(driver.snapshot.state.voters, start)
