import gc
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QLocale
from PySide6.QtWidgets import QApplication

from hkviewer.gui import dialogs
from tests.gui.driver import Driver


@pytest.fixture(autouse=True)
def english_numbers():
    """Fields show and read numbers alike on every developer's computer."""
    QLocale.setDefault(QLocale("en_US"))
    yield
    QLocale.setDefault(QLocale.system())


@pytest.fixture
def app(qtbot):
    """Opens windows, and checks that none of their widgets outlives them."""
    drivers = []
    gc.collect()
    gc.disable()  # As in the app: a collection on the worker could destroy Qt objects.
    before = len(QApplication.topLevelWidgets())

    def open_window(scenario="party-base"):
        drivers.append(Driver(scenario))
        return drivers[-1]

    yield open_window
    while drivers:
        drivers.pop().close()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.enable()
    gc.collect()
    assert len(QApplication.topLevelWidgets()) <= before, QApplication.topLevelWidgets()


@pytest.fixture
def answers(monkeypatch):
    """What the person says to the next modal questions and file dialogs, in order."""
    queue = []

    def choose(_parent, _question, *options):
        assert queue[0] in options
        return queue.pop(0)

    monkeypatch.setattr(dialogs, "ask", choose)
    monkeypatch.setattr(dialogs, "ask_path", lambda *_: Path(queue.pop(0)).absolute())
    yield queue
    assert not queue
