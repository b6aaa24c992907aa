"""The scenario being worked on: where it came from, and its undo history."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from hkviewer.gui.state.history import Change, UndoableDocument
from hkviewer.scenario.scenario import Scenario


class Document(UndoableDocument):
    """The open scenario. An edit replaces it as a whole, and can be undone.

    Attributes:
        opened: Emitted when another scenario has been opened.
        edited: Emitted after an edit, an undo or a redo.
        preset: The name of the preset that was opened, or None.
    """

    opened = Signal()
    edited = Signal()

    def __init__(self, parent: QObject, scenario: Scenario) -> None:
        super().__init__(parent)
        self.scenario = scenario
        self.preset: str | None = None

    def open(
        self,
        scenario: Scenario,
        path: Path | None = None,
        preset: str | None = None,
        saved: bool = True,
    ) -> None:
        """Switch to another scenario, with an empty undo history."""
        self.scenario = scenario
        self.path = path
        self.preset = preset
        self._start_history(saved=saved)
        self.opened.emit()

    def change(self, scenario: Scenario, text: str, gesture: object = None) -> None:
        """Make `scenario` the current one, as an edit that the Undo command calls `text`.

        Edits in a row with the same `gesture`, other than None, are undone as one.
        """
        edit = Change(text, self._restore, before=self.scenario, after=scenario, gesture=gesture)
        self.history.push(edit)

    def _restore(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.edited.emit()
