"""From a survey to a scenario, through the dialog."""

from pathlib import Path

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import hkviewer as hk
from tests.gui.driver import dialog_of, drop, wait_until

POLL = """Timestamp\tTaxes should rise\tHow often do you vote?
1/2/2031 10:00\tAgree\tAlways
1/2/2031 10:01\tStrongly disagree\tNever
1/2/2031 10:02\tagree \tAlways
1/2/2031 10:03\tNeutral\tSometimes
1/2/2031 10:04\tAgree\tNever
1/2/2031 10:05\tAgree\tAlways
"""


def click_row(d, widget, row, x=80):
    d.click(widget.viewport(), QPoint(x, widget.visualItemRect(widget.item(row)).center().y()))


def report_of(dialog):
    wait_until(dialog.confirm.isEnabled)
    return dialog.imported.report


def test_a_pasted_class_poll_reaches_the_compass_and_stays_out_of_a_figure(app, answers):
    d = app()
    d.key("Ctrl+I")
    dialog = dialog_of(d)
    assert dialog.start_page.isVisible() and not dialog.questions.isVisible()
    QApplication.clipboard().setText(POLL)
    d.click(dialog.paste)
    wait_until(dialog.questions.isVisible)
    QApplication.clipboard().clear()
    click_row(d, dialog.questions, 0)
    taxes = dialog.editors["Taxes should rise"]
    assert "proposed" in taxes.proposal.text() and taxes.answers.item(1).text() == "Agree  (4)"
    assert report_of(dialog).means == {"Taxes should rise": pytest.approx(16 / 6)}
    click_row(d, dialog.questions, 1)
    voting = dialog.editors["How often do you vote?"]
    assert voting.scale == ["Always", "Never", "Sometimes"] and not taxes.isVisible()
    click_row(d, voting.answers, 2)
    d.click(voting.up)
    d.click(voting.reverse)
    assert report_of(dialog).means["How often do you vote?"] == pytest.approx(13 / 6)
    d.click(dialog.confirm)
    d.settle()
    assert d.run_view.pane.compass.isVisible() and d.scenario.voters.count == 6
    d.activate()
    d.key("Ctrl+Shift+E")
    export = dialog_of(d)
    assert export.privacy.isVisible()
    answers.append("a.png")
    d.click(export.export)
    wait_until(lambda: not d.window.exports.jobs.busy)
    with pytest.raises(hk.InputError, match="no scenario"):
        hk.load("a.png")


def test_a_long_survey_is_filtered_and_joined_by_ticked_parties(app, answers):
    rows = ["AT,0\n"] * 1500 + ["DE,10\n", "DE,88\n", "DE,4\n"]
    Path("s.csv").write_text("land,lr\n" + "".join(rows))
    Path("p.csv").write_text("party,land,lr\nRed,DE,2\nBlue,DE,8\nGrey,DE,5\nGone,AT,1\n")
    d = app()
    drop(d, "s.csv")
    dialog = dialog_of(d)
    wait_until(dialog.questions.isVisible)
    QTest.keyClicks(dialog.search, "LR")
    click_row(
        d, dialog.questions, next(i for i in (0, 1) if not dialog.questions.item(i).isHidden())
    )
    wait_until(lambda: "88 (1)" in dialog.editors["lr"].left_out.text())
    assert dialog.editors["lr"].scale == [0, 10]
    answers.append("p.csv")
    d.unfold(dialog.rows)
    d.click(d.unfold(dialog.parties).choose)
    wait_until(lambda: dialog.parties.list.count() == 4)
    for chosen, presses in ((dialog.filter, 1), (dialog.parties.filter, 2)):
        for _ in range(presses):
            d.key("Down", chosen.column)
        wait_until(lambda chosen=chosen: chosen.value.count() == 2)
        d.key("Down", chosen.value)
    wait_until(lambda: dialog.parties.list.count() == 3)
    click_row(d, dialog.parties.list, 2, x=9)
    QTest.keyClicks(dialog.parties.positions["lr"].low, "0")
    QTest.keyClicks(dialog.parties.positions["lr"].high, "16")
    found = report_of(dialog)
    assert (found.means, found.parties) == ({"lr": 7}, ["Red", "Blue"])
    d.click(dialog.confirm)
    assert d.scenario.parties[1].position == (0.5,)
