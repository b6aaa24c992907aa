"""The window stays usable when steps are slow."""

from tests.gui.driver import wait_until
from tests.helpers import small


def test_a_step_that_would_take_hours_holds_nothing_up(app):
    driver = app(small(**{"space.dimensions": 16, "voters.count": 400_000}))
    wait_until(lambda: driver.player.step > 0)

    driver.key("Ctrl+Down")  # Open the first preset.
    driver.run_on(5)

    assert driver.window.document.preset == "party-base"


def test_the_mesh_is_offered_when_exact_is_slow(app, monkeypatch):
    monkeypatch.setattr("hkviewer.gui.status_bar._SLOW_STEP_SECONDS", 0)
    driver = app(small("sandbox-2d", **{"voters.count": 20_000}))
    wait_until(driver.notice.offer_button.isVisible)
    assert "exact" in driver.window.status.engine.text()

    driver.click(driver.notice.offer_button)
    driver.settle()
    assert "mesh" in driver.window.status.engine.text()
