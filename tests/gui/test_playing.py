"""Playing, stepping, seeking and restarting a run."""

from tests.gui.driver import wait_until
from tests.helpers import shown_by, small, state_of


def restart_and_play_to_the_end(driver):
    for _ in range(5):
        driver.key("=")  # Faster.
    driver.key("R")
    wait_until(lambda: driver.player.at_end)
    driver.settle()


def test_the_keys_step_forward_and_back_to_exact_states(app):
    driver = app(small())
    driver.run_on(5)
    driver.pause()
    start = driver.snapshot.step

    for keys, step in ((".", start + 1), (",", start), (",", start - 1)):
        driver.key(keys)
        driver.settle()
        assert driver.snapshot.step == step
        assert shown_by(driver.snapshot) == state_of(driver.scenario, step)


def test_a_restarted_run_stops_at_its_end(app):
    driver = app(small())
    driver.run_on(5)
    driver.pause()
    restart_and_play_to_the_end(driver)
    assert shown_by(driver.snapshot) == state_of(small(), 500)


def test_a_run_plays_on_past_its_end(app):
    driver = app(small())
    restart_and_play_to_the_end(driver)
    driver.key("Space")
    driver.run_on(100)


def test_a_new_seed_plays_at_once(app):
    driver = app(small())
    driver.key("N")
    assert driver.scenario.run.seed != 1
    assert driver.player.playing


def test_a_restart_forgets_the_future_and_its_coarse_plots(app):
    driver = app(small())
    driver.pause()
    driver.player.seek(30_000)
    driver.settle()

    driver.key("R")
    wait_until(lambda: driver.snapshot.step < 500)

    assert driver.snapshot.furthest == driver.snapshot.step
    assert driver.snapshot.horizon == 500
    assert len(driver.snapshot.trace.steps) == driver.snapshot.step + 1
