"""A large file is read in the background, and the last thing that was asked for wins."""

import threading
from pathlib import Path

import numpy as np
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog

import hkviewer as hk
from hkviewer.gui import file_actions
from tests.gui.driver import drop, wait_until
from tests.helpers import FIXTURES, small


class SlowFile:
    """A large file whose reading ends only when `finish` is called."""

    def __init__(self, monkeypatch):
        padding = "#" * 600_000
        self.path = Path("large.toml")
        self.path.write_text(small(title="Large").to_toml() + padding)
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
        wait_until(lambda: "Reading large.toml" in driver.notice.message_label.text())

    def finish(self, driver):
        self._may_end.set()
        wait_until(lambda: not driver.window.file_actions._reader.task)


def test_a_large_file_is_read_in_the_background(app):
    positions = np.random.default_rng(0).random((40_000, 1))
    large = small().replace({"voters.positions": positions})
    large.save("a.toml")
    driver = app()

    driver.window.file_actions.open("a.toml")
    assert "Reading a.toml" in driver.notice.message_label.text()
    assert driver.scenario == hk.load("party-base")

    wait_until(lambda: driver.scenario == large)
    assert driver.window.document.path.name == "a.toml"
    assert not driver.notice.isVisible()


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
    # The order matters: a scene and presenting need the talk that is opened before them.
    requests = {
        "a preset": lambda: window.file_actions.open("spoiler"),
        "the game": window.commands["contest"].trigger,
        "a sweep's cell": lambda: window.file_actions.open_unsaved(small(), saved=True),
        "a recovery": lambda: window.file_actions.recover(Path("orphan.toml")),
        "full screen": window.commands["full-screen"].trigger,
        "a talk": lambda: window.file_actions.open(FIXTURES / "talk-1.toml"),
        "a scene": window.talks.show_scene,
        "presenting": window.commands["present"].trigger,
        "the notice's Stop": lambda: driver.click(driver.notice.offer_button),
        "an import": window.commands["import"].trigger,
    }

    for name, request in requests.items():
        large.begin(driver)
        request()
        wanted = driver.scenario
        large.finish(driver)

        assert driver.scenario is wanted, name
        assert driver.notice.isHidden() or "Reading" not in driver.notice.message_label.text(), name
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
