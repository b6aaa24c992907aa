"""A field asks what was meant when its text, such as 1,500, could be either of two numbers."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QPushButton

import hkviewer as hk
from hkviewer.gui.widgets.layouts import column
from hkviewer.gui.widgets.number_edit import NumberEdit
from tests.gui.driver import LEFT, click_in_next_question, type_into, wait_until
from tests.helpers import small


class OneFieldDialog(QDialog):
    """Has a field that shows 2, and a default button. `entered` lists the numbers entered."""

    def __init__(self):
        super().__init__()
        self.entered = []
        self.entry = NumberEdit(2, "Strength")
        self.entry.entered.connect(self._note_number)
        self.button = QPushButton("Go", default=True)
        self.button.clicked.connect(self.accept)
        self.setLayout(column(self.entry, self.button))

    def _note_number(self):
        self.entered.append(self.entry.number)


def show_and_activate(qtbot, dialog):
    qtbot.addWidget(dialog)
    dialog.show()
    dialog.activateWindow()
    wait_until(dialog.isActiveWindow)


@pytest.fixture
def dialog(qtbot):
    dialog = OneFieldDialog()
    show_and_activate(qtbot, dialog)
    return dialog


@pytest.fixture
def driver(app):
    driver = app(small())
    driver.pause()
    return driver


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
    show_and_activate(qtbot, other)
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


def test_ten_point_000_voters_are_asked_about_in_english(driver, answers):
    setup = driver.unfold(driver.control_tabs.model.setup)
    answers.append("10000")
    driver.type(setup.entries["voters.count"], "10.000")
    assert driver.scenario.voters.count == 10_000


def test_cancelling_the_question_changes_nothing(driver, answers):
    entry = driver.control_tabs.model.rows["mu_vv"].entry
    before = entry.text()

    answers.append("Cancel")
    driver.type(entry, "1,500")

    assert not driver.window.document.modified
    assert entry.text() == before


def test_the_length_of_a_scene_is_asked_about(driver, answers):
    driver.key("Ctrl+T")
    panel = driver.window.talk_panel
    answers.append("1.5")
    driver.type(panel.entries["seconds"], "1,500")
    assert driver.window.talks.document.scene.seconds == 1.5
