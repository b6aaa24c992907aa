"""The window says when a force is too strong for the time step, and which force it is."""

from tests.helpers import small

UNSTABLE_FROM_TIME_4 = [{"time": 4, "set": {"model.mu_vp": 150}}]


def test_an_unstable_event_is_announced_until_it_is_deleted(app):
    driver = app(small(events=UNSTABLE_FROM_TIME_4))
    status = driver.window.status.unstable
    assert driver.notice.isVisible()
    assert "time 4" in driver.notice.message_label.text()
    assert "Vote chasing" in driver.notice.message_label.text()
    assert status.text() == "Unstable from t = 4"

    driver.window.editor.delete_events((0,))
    driver.pause()
    assert not status.isVisible()
    assert not driver.notice.isVisible()


def test_an_unstable_value_is_announced_when_it_is_typed(app):
    driver = app(small())
    status = driver.window.status.unstable
    driver.pause()

    driver.type(driver.control_tabs.model.rows["mu_pp"].entry, "500")

    assert status.isVisible()
    assert "Urge to stand out" in driver.notice.message_label.text()
