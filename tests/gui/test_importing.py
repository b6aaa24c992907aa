"""From a survey to a scenario, through the import dialog."""

from pathlib import Path

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import hkviewer as hk
from tests.gui.driver import click_row, dialog_of, drop, wait_until
from tests.helpers import small

TAXES = "Taxes should rise"
VOTING = "How often do you vote?"
POLL = """Timestamp\tTaxes should rise\tHow often do you vote?
1/2/2031 10:00\tAgree\tAlways
1/2/2031 10:01\tStrongly disagree\tNever
1/2/2031 10:02\tagree \tAlways
1/2/2031 10:03\tNeutral\tSometimes
1/2/2031 10:04\tAgree\tNever
1/2/2031 10:05\tAgree\tAlways
"""
CHECK_BOX_X = 9


@pytest.fixture
def driver(app):
    return app(small())


def report_of(dialog):
    wait_until(dialog.confirm.isEnabled)
    return dialog.imported.report


def paste_poll(driver):
    """Open the import dialog, paste the class poll into it, and return the dialog."""
    driver.key("Ctrl+I")
    dialog = dialog_of(driver)
    QApplication.clipboard().setText(POLL)
    driver.click(dialog.paste)
    wait_until(dialog.questions.isVisible)
    QApplication.clipboard().clear()
    return dialog


def import_both_questions(driver):
    dialog = paste_poll(driver)
    click_row(driver, dialog.questions, 0)
    click_row(driver, dialog.questions, 1)
    wait_until(dialog.confirm.isEnabled)
    driver.click(dialog.confirm)
    driver.settle()


def test_the_dialog_starts_by_asking_for_a_table(driver):
    driver.key("Ctrl+I")
    dialog = dialog_of(driver)
    assert dialog.start_page.isVisible()
    assert not dialog.questions.isVisible()
    dialog.reject()


def test_a_familiar_scale_of_words_is_proposed(driver):
    dialog = paste_poll(driver)

    click_row(driver, dialog.questions, 0)

    taxes = dialog.editors[TAXES]
    assert "proposed" in taxes.proposal.text()
    assert taxes.answers.item(1).text() == "Agree  (4)"
    assert report_of(dialog).means == {TAXES: pytest.approx(16 / 6)}
    dialog.reject()


def test_the_answers_to_the_question_chosen_last_are_put_in_order_by_hand(driver):
    dialog = paste_poll(driver)
    click_row(driver, dialog.questions, 0)
    click_row(driver, dialog.questions, 1)
    voting = dialog.editors[VOTING]
    assert voting.scale == ["Always", "Never", "Sometimes"]
    assert not dialog.editors[TAXES].isVisible()

    click_row(driver, voting.answers, 2)
    driver.click(voting.up)
    driver.click(voting.reverse)

    assert report_of(dialog).means[VOTING] == pytest.approx(13 / 6)
    dialog.reject()


def test_a_poll_of_two_questions_reaches_the_compass(driver):
    import_both_questions(driver)
    assert driver.run_view.pane.compass.isVisible()
    assert driver.scenario.voters.count == 6


def test_an_imported_poll_stays_out_of_an_exported_figure(driver, answers):
    import_both_questions(driver)
    driver.activate()
    driver.key("Ctrl+Shift+E")
    export = dialog_of(driver)
    assert export.privacy.isVisible()

    answers.append("a.png")
    driver.click(export.export)
    driver.wait_for_exports()

    with pytest.raises(hk.InputError, match="no scenario"):
        hk.load("a.png")


def open_long_survey(driver):
    """Drop a survey whose German rows come last, and choose its question "lr" by a search."""
    austrians = "AT,0\n" * 1500
    germans = "DE,10\nDE,88\nDE,4\n"
    Path("survey.csv").write_text("land,lr\n" + austrians + germans)
    drop(driver, "survey.csv")
    dialog = dialog_of(driver)
    wait_until(dialog.questions.isVisible)

    QTest.keyClicks(dialog.search, "LR")
    matching_rows = [row for row in (0, 1) if not dialog.questions.item(row).isHidden()]
    click_row(driver, dialog.questions, matching_rows[0])
    wait_until(lambda: "88 (1)" in dialog.editors["lr"].left_out.text())
    return dialog


def keep_only_germany(driver, filter_row, land_column):
    """Set a filter to the column "land", which is that far down its list, and to the value DE."""
    for _ in range(land_column):
        driver.key("Down", filter_row.column)
    wait_until(lambda: filter_row.value.count() == 2)
    driver.key("Down", filter_row.value)


def test_the_scale_of_a_long_survey_leaves_out_a_code_for_no_answer(driver):
    dialog = open_long_survey(driver)
    assert dialog.editors["lr"].scale == [0, 10]
    dialog.reject()


def test_a_filtered_survey_is_joined_by_the_ticked_parties(driver, answers):
    dialog = open_long_survey(driver)
    parties = dialog.parties
    Path("parties.csv").write_text("party,land,lr\nRed,DE,2\nBlue,DE,8\nGrey,DE,5\nGone,AT,1\n")
    driver.unfold(dialog.filter_and_weights)
    driver.unfold(parties)
    answers.append("parties.csv")
    driver.click(parties.choose)
    wait_until(lambda: parties.list.count() == 4)

    keep_only_germany(driver, dialog.filter, land_column=1)
    keep_only_germany(driver, parties.filter, land_column=2)
    wait_until(lambda: parties.list.count() == 3)
    click_row(driver, parties.list, 2, x=CHECK_BOX_X)  # Untick Grey.
    QTest.keyClicks(parties.positions["lr"].low, "0")
    QTest.keyClicks(parties.positions["lr"].high, "16")

    report = report_of(dialog)
    assert report.means == {"lr": 7}
    assert report.parties == ["Red", "Blue"]

    driver.click(dialog.confirm)
    assert driver.scenario.parties[1].position == (0.5,)
