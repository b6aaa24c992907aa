"""Fixtures that open windows, and that stand in for the person and for the clock."""

import gc
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QLocale
from PySide6.QtWidgets import QApplication

from hkviewer.gui import dialogs
from hkviewer.gui.state import expiry
from tests.gui.driver import Driver
from tests.gui.kept import Clock


@pytest.fixture(autouse=True)
def english_numbers():
    """Make fields show and read numbers alike on every developer's computer."""
    QLocale.setDefault(QLocale("en_US"))
    yield
    QLocale.setDefault(QLocale.system())


@pytest.fixture
def app(qtbot):
    """A function that opens a window and returns its `Driver`.

    After the test the windows are closed, and none of their widgets may outlive them.
    """
    drivers = []
    gc.collect()
    gc.disable()  # As in the app: a collection on the worker could destroy Qt objects.
    widgets_before = len(QApplication.topLevelWidgets())

    def open_window(scenario="party-base"):
        driver = Driver(scenario)
        drivers.append(driver)
        return driver

    yield open_window

    while drivers:
        drivers.pop().close()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.enable()
    gc.collect()
    assert len(QApplication.topLevelWidgets()) <= widgets_before, QApplication.topLevelWidgets()


@pytest.fixture
def answers(monkeypatch):
    """A list of what the person says to the next questions and file dialogs, in order.

    The test fails if the window asks more or fewer questions than there are answers.
    """
    queue = []

    def ask(_parent, _question, *options):
        assert queue[0] in options
        return queue.pop(0)

    def ask_path(*_arguments, **_keywords):
        return Path(queue.pop(0)).absolute()

    monkeypatch.setattr(dialogs, "ask", ask)
    monkeypatch.setattr(dialogs, "ask_path", ask_path)
    yield queue
    assert not queue


@pytest.fixture
def clock(monkeypatch):
    """A clock that the test sets, and by which kept work expires."""
    fake_clock = Clock()
    monkeypatch.setattr(expiry, "now", lambda: fake_clock.seconds)
    return fake_clock
