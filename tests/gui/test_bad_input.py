"""A value that cannot be used gets a message in the window's own words, and changes nothing."""

import pytest

from tests.helpers import small


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        ("r_vv", "-1", "negative"),
        ("r_vv", "nan", "NaN"),
        ("mu_vv", "200", "unstable"),
        ("voters.count", "6,000,000", "5,000,000"),
    ],
)
def test_bad_input_gets_a_message_and_the_run_survives(app, field, text, cause):
    driver = app()
    setup = driver.unfold(driver.control_tabs.model.setup)
    if field in setup.entries:
        entry = setup.entries[field]
    else:
        entry = driver.control_tabs.model.rows[field].entry

    driver.type(entry, text)

    assert driver.notice.isVisible()
    assert cause in driver.notice.message_label.text()
    assert not driver.window.document.modified
    driver.run_on(5)


def test_the_message_calls_a_parameter_by_its_label(app):
    driver = app(small())
    driver.type(driver.control_tabs.model.rows["r_pv"].entry, "-1")
    assert driver.notice.message_label.text().startswith("“How far parties reach” is -1")


def test_the_message_does_not_speak_of_quotes_that_nobody_typed(app):
    driver = app(small())
    driver.pause()
    driver.type(driver.control_tabs.model.rows["mu_pv"].entry, "abc")
    assert driver.notice.message_label.text().endswith("Write it like 0.5.")


def test_a_position_of_the_wrong_length_is_refused(app, answers):
    driver = app(small())
    driver.pause()
    panel = driver.tab(driver.control_tabs.parties)
    panel.select_next(1)
    driver.settle()

    driver.type(panel.position, "0.25,1")

    assert driver.notice.isVisible()
    assert not driver.window.document.modified
