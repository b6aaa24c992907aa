"""The scenario being worked on: where it came from, and its undo history."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from hkviewer.gui.state.history import Change
from hkviewer.scenario.scenario import Scenario


class Document(QObject):
    """The open scenario. An edit replaces it as a whole, and can be undone.

    Attributes:
        opened: The signal that another scenario has been opened.
        edited: The signal of an edit, an undo or a redo.
        scenario: The scenario as it is now.
        path: The scenario file that Save writes to, or None if Save must ask.
        preset: The name of the preset that was opened, or None.
        history: The undo stack, of up to 1,000 edits.
    """

    opened = Signal()
    edited = Signal()

    def __init__(self, parent: QObject, scenario: Scenario) -> None:
        """Hold `scenario` with no file and no history, owned by the Qt object `parent`."""
        super().__init__(parent)
        self.scenario = scenario
        self.path: Path | None = None
        self.preset: str | None = None
        self.history = QUndoStack(self, undoLimit=1000)

    @property
    def modified(self) -> bool:
        """Whether there are changes that have not been saved."""
        return not self.history.isClean()

    def open(
        self,
        scenario: Scenario,
        path: Path | None = None,
        preset: str | None = None,
        saved: bool = True,
    ) -> None:
        """Take up another scenario, clear the history, and emit `opened`.

        Args:
            scenario: The new scenario.
            path: The file that Save is to write to, if any.
            preset: The name of the preset that it is, if any.
            saved: False makes it count as modified from the start.
        """
        self.scenario, self.path, self.preset = scenario, path, preset
        self.history.clear()
        if not saved:
            self.history.resetClean()
        self.opened.emit()

    def change(self, scenario: Scenario, text: str, gesture: object = None) -> None:
        """Make `scenario` the current one, as an edit that the Undo command calls `text`.

        Changes in a row that name the same `gesture`, other than None, are undone as one.
        """
        self.history.push(Change(self.become, self.scenario, scenario, text, gesture))

    def become(self, scenario: Scenario) -> None:
        """Swap in `scenario` and emit `edited`, leaving the history alone. Undo and redo use it."""
        self.scenario = scenario
        self.edited.emit()
