"""The window's fields read and show numbers in the person's locale.

A test that takes the fixture `answers` without using it checks that no question is asked.
"""

from pathlib import Path

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from hkviewer.gui.sweep.range_form import SweepForm
from tests.gui.driver import click_row, dialog_of, drop, intercept_exports, type_into, wait_until
from tests.helpers import small


def use_locale(name):
    QLocale.setDefault(QLocale(name))


def paused(app, preset="party-base"):
    driver = app(small(preset))
    driver.pause()
    return driver


@pytest.mark.parametrize(("locale", "shown"), [("C", "1,000 voters"), ("de_DE", "1.000 voters")])
def test_the_status_bar_groups_thousands_as_the_locale_does(app, locale, shown):
    use_locale(locale)
    driver = app()
    driver.pause()
    driver.settle()
    assert any(shown in label.text() for label in driver.window.findChildren(QLabel))


def test_the_model_tab_reads_and_shows_german(app, answers):
    use_locale("de_DE")
    driver = paused(app)
    model = driver.control_tabs.model

    driver.unfold(model.setup)
    driver.type(model.setup.entries["voters.count"], "1.000")
    driver.type(model.rows["mu_vv"].entry, "1,500")
    driver.unfold(model.other_models)
    driver.type(model.other_models.rings, "0,25 1,125; 1 -0,2")

    assert driver.scenario.voters.count == 1000
    assert driver.scenario.model.mu_vv == 1.5
    assert driver.scenario.model.influence == ((0.25, 1.125), (1, -0.2))
    assert model.rows["mu_vv"].entry.text() == "1,5"
    assert model.other_models.rings.text() == "0,25 1,125; 1 -0,2"


@pytest.mark.parametrize(("locale", "text"), [("en_US", "0.25,1"), ("de_DE", "0,25; 1")])
def test_a_position_on_the_compass_is_two_numbers(app, answers, locale, text):
    use_locale(locale)
    driver = paused(app, "consensus-2d")
    panel = driver.tab(driver.control_tabs.parties)
    panel.select_next(1)
    driver.settle()

    driver.type(panel.position, text)

    assert driver.place_of(driver.scenario.parties[0].name) == (0.25, 1)


def test_a_threshold_may_have_its_percent_sign(app, answers):
    use_locale("fr_FR")
    driver = paused(app)
    election = driver.tab(driver.control_tabs.election)
    driver.type(election.threshold, "2,5 %")
    assert driver.scenario.election.threshold == 0.025


def test_a_range_of_voters_in_a_sweep_is_in_whole_numbers(qtbot, answers):
    use_locale("de_DE")
    form = SweepForm()
    qtbot.addWidget(form)
    form.fill_in(small())
    key, start, stop, _ = form.rows[0]
    key.choose("run.dt")
    QTest.keyClick(key, Qt.Key.Key_Up)  # The number of voters is listed just above.

    type_into(start, "1.000")
    type_into(stop, "11.000")

    assert list(form.sweep_of(small()).axes[0]) == list(range(1000, 12000, 1000))


@pytest.mark.parametrize(
    ("locale", "text", "times"),
    [("de_DE", "1,5", (1.5,)), ("de_DE", "0; 1,5", (0, 1.5)), ("en_US", "0,1,2", (0, 1, 2))],
)
def test_the_times_of_a_still_are_read_in_the_locale(app, answers, locale, text, times):
    use_locale(locale)
    driver = paused(app, "consensus-2d")
    driver.key("Ctrl+E")
    dialog = dialog_of(driver)
    requests = intercept_exports(dialog)
    driver.pick(dialog.format, "PNG picture")

    type_into(dialog.times, text)
    answers.append("still.png")
    driver.click(dialog.export)

    assert requests[0].options.times == times


def test_a_survey_takes_its_scale_and_its_count_in_german(app, answers):
    use_locale("de_DE")
    Path("poll.csv").write_text("q\n1\n2\n3\n4\n")
    driver = paused(app)
    drop(driver, "poll.csv")
    survey = dialog_of(driver)
    wait_until(survey.questions.isVisible)
    click_row(driver, survey.questions, 0)

    type_into(survey.editors["q"].high, "4,500")
    type_into(survey.count, "1.000")
    wait_until(survey.confirm.isEnabled)

    assert survey.editors["q"].scale[1] == 4.5
    assert survey.imported.scenario.voters.count == 1000
    survey.reject()
