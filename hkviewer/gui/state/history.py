"""Undo for documents whose contents each edit replaces as a whole."""

from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import QObject
from PySide6.QtGui import QUndoCommand, QUndoStack

Contents = TypeVar("Contents")

# Qt tries to merge two commands in a row if they have the same id, unless that is -1.
_NEVER_MERGES = -1
_MAY_MERGE = 1


class UndoableDocument(QObject):
    """What the open scenario and the open talk have in common.

    Attributes:
        path: The file that Save writes to, or None if Save must ask for one.
        history: The undo stack. It is clean when nothing is unsaved.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self.history = QUndoStack(self, undoLimit=1000)

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    def _start_history(self, saved: bool) -> None:
        """Forget all edits. A document that is not `saved` counts as modified from the start."""
        self.history.clear()
        if not saved:
            self.history.resetClean()


class Change(QUndoCommand, Generic[Contents]):
    """One entry in an undo history. The edit is made when the entry is pushed onto its stack.

    `restore` is called with `after` to make or redo the edit, and with `before` to undo it.
    Edits in a row with the same `gesture`, other than None, are undone together.
    """

    def __init__(
        self,
        text: str,
        restore: Callable[[Contents], None],
        before: Contents,
        after: Contents,
        gesture: object,
    ) -> None:
        super().__init__(text.replace("&", "&&"))  # In a menu, a single & marks a mnemonic.
        self._restore = restore
        self._before = before
        self._after = after
        self._gesture = gesture

    def redo(self) -> None:
        self._restore(self._after)

    def undo(self) -> None:
        self._restore(self._before)

    def id(self) -> int:
        return _NEVER_MERGES if self._gesture is None else _MAY_MERGE

    def mergeWith(self, other: QUndoCommand) -> bool:
        if isinstance(other, Change) and other._gesture == self._gesture:
            self._after = other._after
            return True
        return False
