"""Undo for a thing that an edit replaces as a whole."""

from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QUndoCommand


class Change(QUndoCommand):
    """One entry in an undo history: the whole thing before an edit, and after it."""

    def __init__(
        self, become: Callable[[Any], None], before: Any, after: Any, text: str, gesture: object
    ) -> None:
        """Describe an edit, which is made when it is pushed onto its stack.

        Args:
            become: Puts either state in place.
            before: The state before the edit.
            after: The state after it.
            text: What the Undo command calls it.
            gesture: Edits in a row with the same one, other than None, are undone together.
        """
        super().__init__(text.replace("&", "&&"))
        self.become, self.before, self.after, self.gesture = become, before, after, gesture

    def redo(self) -> None:
        self.become(self.after)

    def undo(self) -> None:
        self.become(self.before)

    def id(self) -> int:
        return -1 if self.gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if isinstance(other, Change) and other.gesture == self.gesture:
            self.after = other.after
            return True
        return False
