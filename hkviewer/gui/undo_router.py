"""Chooses what Undo and Redo act on, since the run and the talk each have a history."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack
from PySide6.QtWidgets import QWidget


class UndoRouter(QObject):
    """Prefers the history that was edited last, and leaves the talk alone while it is hidden.

    Attributes:
        changed: Emitted when either history has changed.
    """

    changed = Signal()

    def __init__(
        self, run_history: QUndoStack, talk_history: QUndoStack, talk_panel: QWidget
    ) -> None:
        super().__init__(talk_panel)
        self._run_history = run_history
        self._talk_history = talk_history
        self._talk_panel = talk_panel
        self._last_edited = run_history
        for history in (run_history, talk_history):
            history.indexChanged.connect(partial(self._note_edit, history))
            history.cleanChanged.connect(self.changed)

    def _note_edit(self, history: QUndoStack, _index: int) -> None:
        self._last_edited = history
        self.changed.emit()

    def _in_order_of_preference(self) -> list[QUndoStack]:
        if not self._talk_panel.isVisible():
            return [self._run_history]
        if self._last_edited is self._talk_history:
            return [self._talk_history, self._run_history]
        return [self._run_history, self._talk_history]

    def history_to_undo(self) -> QUndoStack:
        for history in self._in_order_of_preference():
            if history.canUndo():
                return history
        return self._run_history

    def history_to_redo(self) -> QUndoStack:
        for history in self._in_order_of_preference():
            if history.canRedo():
                return history
        return self._run_history
