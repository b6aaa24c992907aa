"""The scenario being worked on: where it came from, and its undo history."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from hkviewer.scenario.scenario import Scenario


class _Change(QUndoCommand):
    def __init__(self, document: "Document", after: Scenario, text: str, gesture: object) -> None:
        super().__init__(text.replace("&", "&&"))
        self.document, self.gesture = document, gesture
        self.before, self.after = document.scenario, after

    def redo(self) -> None:
        self.document.become(self.after)

    def undo(self) -> None:
        self.document.become(self.before)

    def id(self) -> int:
        return -1 if self.gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if isinstance(other, _Change) and other.gesture == self.gesture:
            self.after = other.after
            return True
        return False


class Document(QObject):
    opened = Signal()
    edited = Signal()

    def __init__(self, parent: QObject, scenario: Scenario) -> None:
        super().__init__(parent)
        self.scenario = scenario
        self.path: Path | None = None
        """The scenario file that Save writes to."""
        self.preset: str | None = None
        self.history = QUndoStack(self, undoLimit=1000)

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    def open(
        self,
        scenario: Scenario,
        path: Path | None = None,
        preset: str | None = None,
        saved: bool = True,
    ) -> None:
        self.scenario, self.path, self.preset = scenario, path, preset
        self.history.clear()
        if not saved:
            self.history.resetClean()
        self.opened.emit()

    def change(self, scenario: Scenario, text: str, gesture: object = None) -> None:
        """Changes in a row that name the same `gesture` are undone as one."""
        self.history.push(_Change(self, scenario, text, gesture))

    def become(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.edited.emit()
