"""The window's fields read numbers in the person's locale, and ask about ambiguous ones."""

from pathlib import Path

import pytest
from PySide6.QtCore import QLocale, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QLabel, QPushButton

import hkviewer as hk
from hkviewer.gui.sweep.range_form import SweepForm
from hkviewer.gui.talk.talk_panel import TalkPanel
from hkviewer.gui.widgets.layouts import column
from hkviewer.gui.widgets.number_edit import NumberEdit
from tests.gui.driver import LEFT, dialog_of, drop, wait_until
from tests.gui.test_importing import click_row
from tests.helpers import small


def speak(locale):
    QLocale.setDefault(QLocale(locale))


def paused(app, scenario="party-base"):
    d = app(small(scenario))
    d.pause()
    return d


def type_into(entry, text):
    entry.setFocus()
    entry.selectAll()
    QTest.keyClicks(entry, text)


def click_in_next_question(text):
    def click():
        box = QApplication.activeModalWidget()
        buttons = {button.text(): button for button in box.buttons()}
        QTest.mouseClick(buttons.get(text, box.escapeButton()), LEFT)

    QTimer.singleShot(0, click)


@pytest.fixture
def dialog(qtbot):
    """A dialog with a field that shows 2, and a default button that accepts it."""
    made = QDialog()
    qtbot.addWidget(made)
    made.entry = NumberEdit(2, "Strength")
    made.entered = []
    made.entry.entered.connect(lambda: made.entered.append(made.entry.number))
    made.button = QPushButton("Go", default=True)
    made.button.clicked.connect(made.accept)
    made.setLayout(column(made.entry, made.button))
    made.show()
    made.activateWindow()
    wait_until(made.isActiveWindow)
    return made


@pytest.mark.parametrize(
    ("answer", "entered", "text"),
    [("1.5", [1.5], "1.5"), ("1500", [1500], "1500"), ("Cancel", [], "2")],
)
def test_enter_asks_once_and_presses_no_default_button(dialog, answer, entered, text):
    type_into(dialog.entry, "1,500")
    click_in_next_question(answer)
    QTest.keyClick(dialog.entry, Qt.Key.Key_Return)
    assert dialog.entered == entered
    assert dialog.entry.text() == text
    assert dialog.isVisible()


def test_clicking_elsewhere_asks_and_leaves_no_button_held_down(dialog):
    type_into(dialog.entry, "1,500")
    click_in_next_question("1.5")
    QTest.mousePress(dialog.button, LEFT)
    assert dialog.entered == [1.5]
    assert not dialog.button.isDown()
    QTest.mouseClick(dialog.button, LEFT)
    assert not dialog.isVisible()


def test_closing_the_window_asks_nothing(dialog, answers):
    type_into(dialog.entry, "1,500")
    dialog.close()
    QApplication.processEvents()
    assert dialog.entered == []


def test_a_text_waits_while_another_window_is_used_and_is_asked_about_later(dialog, answers, qtbot):
    type_into(dialog.entry, "1,500")
    other = QDialog()
    qtbot.addWidget(other)
    other.show()
    other.activateWindow()
    wait_until(other.isActiveWindow)
    dialog.entry.show_value(3)
    dialog.activateWindow()
    wait_until(dialog.entry.hasFocus)
    answers.append("1500")
    QTest.keyClick(dialog.entry, Qt.Key.Key_Tab)
    assert dialog.entered == [1500]


def test_a_text_that_is_still_ambiguous_gives_no_number(dialog):
    type_into(dialog.entry, "1,500")
    with pytest.raises(hk.InputError, match=r"“Strength” could mean 1\.5, or 1500"):
        _ = dialog.entry.number


def test_ten_point_000_voters_are_asked_about_in_english(app, answers):
    d = paused(app)
    answers.append("10000")
    d.type(d.unfold(d.control_tabs.model.setup).entries["voters.count"], "10.000")
    assert d.scenario.voters.count == 10_000


@pytest.mark.parametrize(("locale", "shown"), [("C", "1,000 voters"), ("de_DE", "1.000 voters")])
def test_the_status_bar_groups_thousands_as_the_locale_does(app, locale, shown):
    speak(locale)
    d = app()
    d.pause()
    d.settle()
    assert any(shown in each.text() for each in d.window.findChildren(QLabel))


def test_cancelling_the_question_changes_nothing(app, answers):
    d = paused(app)
    entry = d.control_tabs.model.rows["mu_vv"].entry
    before = entry.text()
    answers.append("Cancel")
    d.type(entry, "1,500")
    assert not d.window.document.modified
    assert entry.text() == before


def test_the_model_tab_reads_and_shows_german(app, answers):
    speak("de_DE")
    d = paused(app)
    model = d.control_tabs.model
    d.type(d.unfold(model.setup).entries["voters.count"], "1.000")
    d.type(model.rows["mu_vv"].entry, "1,500")
    d.type(d.unfold(model.other_models).rings, "0,25 1,125; 1 -0,2")
    assert d.scenario.voters.count == 1000
    assert d.scenario.model.mu_vv == 1.5
    assert d.scenario.model.influence == ((0.25, 1.125), (1, -0.2))
    assert model.rows["mu_vv"].entry.text() == "1,5"
    assert model.other_models.rings.text() == "0,25 1,125; 1 -0,2"


@pytest.mark.parametrize(("locale", "text"), [("en_US", "0.25,1"), ("de_DE", "0,25; 1")])
def test_a_position_on_the_compass_is_two_numbers(app, answers, locale, text):
    speak(locale)
    d = paused(app, "consensus-2d")
    panel = d.tab(d.control_tabs.parties)
    panel.select_next(1)
    d.settle()
    d.type(panel.position, text)
    assert d.place_of(d.scenario.parties[0].name) == (0.25, 1)


def test_a_position_of_the_wrong_length_is_refused(app, answers):
    d = paused(app)
    panel = d.tab(d.control_tabs.parties)
    panel.select_next(1)
    d.settle()
    d.type(panel.position, "0.25,1")
    assert d.notice.isVisible()
    assert not d.window.document.modified


def test_a_threshold_may_have_its_percent_sign(app, answers):
    speak("fr_FR")
    d = paused(app)
    d.type(d.tab(d.control_tabs.election).threshold, "2,5 %")
    assert d.scenario.election.threshold == 0.025


def test_a_range_of_voters_in_a_sweep_is_in_whole_numbers(qtbot, answers):
    speak("de_DE")
    form = SweepForm()
    qtbot.addWidget(form)
    form.fill_in(small())
    key, start, stop, _ = form.rows[0]
    key.choose("run.dt")
    QTest.keyClick(key, Qt.Key.Key_Up)
    type_into(start, "1.000")
    type_into(stop, "11.000")
    assert list(form.sweep_of(small()).axes[0]) == list(range(1000, 12000, 1000))


@pytest.mark.parametrize(
    ("locale", "text", "times"),
    [("de_DE", "1,5", (1.5,)), ("de_DE", "0; 1,5", (0, 1.5)), ("en_US", "0,1,2", (0, 1, 2))],
)
def test_the_times_of_a_still_are_read_in_the_locale(app, answers, locale, text, times):
    speak(locale)
    d = paused(app, "consensus-2d")
    d.key("Ctrl+E")
    export = dialog_of(d)
    export.requested.disconnect()
    requests = []
    export.requested.connect(requests.append)
    export.format.choose(("figure", ".png"))
    type_into(export.times, text)
    answers.append("still.png")
    d.click(export.export)
    assert requests[0].options.times == times


def test_the_length_of_a_scene_is_asked_about(app, answers):
    d = paused(app)
    d.key("Ctrl+T")
    panel = d.window.findChild(TalkPanel)
    answers.append("1.5")
    d.type(panel.entries["seconds"], "1,500")
    assert panel.document.scene.seconds == 1.5


def test_a_survey_takes_its_scale_and_its_count_in_german(app, answers):
    speak("de_DE")
    Path("poll.csv").write_text("q\n1\n2\n3\n4\n")
    d = paused(app)
    drop(d, "poll.csv")
    survey = dialog_of(d)
    wait_until(survey.questions.isVisible)
    click_row(d, survey.questions, 0)
    type_into(survey.editors["q"].high, "4,500")
    type_into(survey.count, "1.000")
    wait_until(survey.confirm.isEnabled)
    assert survey.editors["q"].scale[1] == 4.5
    assert survey.imported.scenario.voters.count == 1000
    survey.reject()


def test_undo_in_a_field_undoes_the_change_that_was_entered_there(app):
    d = paused(app)
    entry = d.control_tabs.model.rows["mu_pv"].entry
    before = d.scenario, entry.text()
    d.type(entry, "0.5")
    d.key("Ctrl+Z")
    d.settle()
    assert (d.scenario, entry.text()) == before


def test_undo_while_typing_undoes_only_the_typing(app):
    d = paused(app)
    entry = d.control_tabs.model.rows["mu_pv"].entry
    d.type(entry, "0.5")
    entered = d.scenario
    type_into(entry, "7")
    d.key("Ctrl+Z")
    assert d.scenario == entered
    assert entry.text() != "7"


def test_the_window_does_not_speak_of_quotes_that_nobody_typed(app):
    d = paused(app)
    d.type(d.control_tabs.model.rows["mu_pv"].entry, "abc")
    assert d.notice.words.text().endswith("Write it like 0.5.")
