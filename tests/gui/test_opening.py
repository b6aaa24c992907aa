"""Each file goes to the right part of the window, and the last thing asked for wins."""

import gzip
import threading
from pathlib import Path

import pandas as pd
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog

from hkviewer.files.file_kinds import is_table
from hkviewer.gui import file_actions
from tests.gui.driver import dialog_of, drop, wait_until
from tests.helpers import FIXTURES, small

POLL = "taxes,crime\n1,2\n4,5\n3,3\n"


class SlowFile:
    """A large file whose reading ends only when `finish` is called."""

    def __init__(self, monkeypatch):
        self.path = Path("large.toml")
        self.path.write_text(small(title="Large").to_toml() + "#" * 600_000)
        self._may_end = threading.Event()
        self._read = file_actions.read_scenario
        monkeypatch.setattr(file_actions, "read_scenario", self._read_slowly)

    def _read_slowly(self, source):
        if Path(source).name == self.path.name:
            self._may_end.wait(30)
        return self._read(source)

    def begin(self, driver):
        self._may_end.clear()
        drop(driver, self.path)
        wait_until(lambda: "Reading large.toml" in driver.notice.words.text())

    def finish(self, driver):
        self._may_end.set()
        wait_until(lambda: not driver.window.file_actions._reader.task)


def test_a_large_file_opens_if_nothing_else_is_asked_for(app, monkeypatch):
    driver = app(small())
    large = SlowFile(monkeypatch)
    large.begin(driver)
    large.finish(driver)
    assert driver.scenario.title == "Large"


def test_a_large_file_never_replaces_what_was_asked_for_after_it(app, monkeypatch):
    driver = app(small())
    window = driver.window
    large = SlowFile(monkeypatch)
    small(title="Recovered").save("orphan.toml")
    requests = {
        "a preset": lambda: window.file_actions.open("spoiler"),
        "the game": window.commands["contest"].trigger,
        "a sweep's cell": lambda: window.file_actions.open_unsaved(small(), saved=True),
        "a recovery": lambda: window.file_actions.recover(Path("orphan.toml")),
        "full screen": window.commands["full-screen"].trigger,
        "a talk": lambda: window.file_actions.open(FIXTURES / "talk-1.toml"),
        "a scene": window.talks.show_scene,
        "presenting": window.commands["present"].trigger,
        "the notice's Stop": lambda: driver.click(driver.notice.offer),
        "an import": window.commands["import"].trigger,
    }
    for name, request in requests.items():
        large.begin(driver)
        request()
        wanted = driver.scenario
        large.finish(driver)
        assert driver.scenario is wanted, name
        assert driver.notice.isHidden() or "Reading" not in driver.notice.words.text(), name
        window.presenter.leave()


def test_a_large_file_waits_while_a_question_is_open(app, monkeypatch):
    driver = app(small())
    large = SlowFile(monkeypatch)
    large.begin(driver)
    question = QDialog(driver.window, modal=True)
    question.show()
    large.finish(driver)
    QTest.qWait(1)
    assert driver.scenario.title != "Large"
    question.close()
    wait_until(lambda: driver.scenario.title == "Large")


def test_a_survey_leads_to_the_import_by_open_by_open_recent_and_by_a_drop(app, answers):
    Path("poll.csv").write_text(POLL)
    driver = app(small())
    recent_menu = driver.window.file_actions.recent_menu

    def open_recent():
        recent_menu.aboutToShow.emit()
        recent_menu.actions()[0].trigger()

    answers.append("poll.csv")
    for way in (lambda: driver.key("Ctrl+O"), open_recent, lambda: drop(driver, "poll.csv")):
        way()
        dialog = dialog_of(driver)
        wait_until(dialog.questions.isVisible)
        assert dialog.survey.path.name == "poll.csv"
        dialog.close()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("POLL.CSV", POLL.encode()),
        ("poll.txt", POLL.encode("utf-16")),
        ("poll.data", POLL.encode()),
        ("poll", POLL.replace(",", "\t").encode()),
        ("one column.csv", b"taxes\n1\n2\n"),
        ("scale.csv", b"taxes=1 to 5,crime\n1,2\n"),
        ("poll.csv.gz", gzip.compress(POLL.encode(), mtime=0)),
        ("empty.sav", b""),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_table_is_recognised(name, content):
    Path(name).write_bytes(content)
    assert is_table(Path(name))


def test_a_table_in_a_binary_format_is_recognised_without_its_suffix():
    pd.DataFrame({"taxes": [1, 2]}).to_stata("download", version=118)
    assert is_table(Path("download"))


@pytest.mark.parametrize("name", ["mine.txt", "mine.dat", "mine", "mine.toml"])
def test_a_scenario_is_no_table_whatever_its_name(name):
    Path(name).write_text("# Notes, first\n\n" + small().to_toml())
    assert not is_table(Path(name))


@pytest.mark.parametrize("name", ["stamp-1.png", "recording-1.h5", "talk-1.toml"])
def test_what_hkviewer_writes_is_no_table(name):
    assert not is_table(FIXTURES / name)
