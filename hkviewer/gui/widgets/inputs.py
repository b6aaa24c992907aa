"""Combo boxes and text fields that carry Python values."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
)


class ComboBox(QComboBox):
    """A combo box whose items carry any Python value."""

    def __init__(self, items: Iterable[tuple[str, Any]] = ()) -> None:
        """Offer `items`, which are (text, value) pairs."""
        super().__init__()
        self._items: list[tuple[str, Any]] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(5)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.offer(items)

    def offer(self, items: Iterable[tuple[str, Any]]) -> None:
        """Replace the choices with the (text, value) pairs `items`.

        The chosen value stays chosen if it is among them, unless the list is open.
        """
        if (items := list(items)) != self._items:
            chosen, self._items = self.value if self._items else object(), items
            self.clear()
            self.addItems([text for text, _ in items])
            self.choose(chosen)

    @property
    def value(self) -> Any:
        """The value of the chosen item, or None if there is none."""
        return (
            self._items[self.currentIndex()][1]
            if 0 <= self.currentIndex() < len(self._items)
            else None
        )

    def choose(self, value: Any) -> None:
        """Select the item that carries `value`, unless there is none or the list is open."""
        values = [value for _, value in self._items]
        if value in values and not self.view().isVisible():
            self.setCurrentIndex(values.index(value))

    def wheelEvent(self, event: Any) -> None:
        event.ignore()  # Scrolling a panel must not change the run.


def _is_undo_or_redo(event: QKeyEvent) -> bool:
    keys = QKeySequence.StandardKey
    return event.matches(keys.Undo) or event.matches(keys.Redo)


class LineEdit(QLineEdit):
    """A text field that follows the run, except while it is being typed in.

    Attributes:
        entered: The signal, with the text, that a person changed it and pressed Enter or left.
    """

    entered = Signal(str)
    _just_entered = False

    def __init__(self, name: str = "") -> None:
        """Make a blank field. `name` is what screen readers call it."""
        super().__init__()
        self.setAccessibleName(name)
        self.editingFinished.connect(self._finish)
        self.installEventFilter(self)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        """Leave some keys to the window: Space straight after Enter, and Undo unless typing."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            plays = self._just_entered and event.key() == Qt.Key.Key_Space
            undoes_a_change = _is_undo_or_redo(event) and not self.isModified()
            if plays or undoes_a_change:
                event.ignore()
                return True
            self._just_entered = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        elif event.type() in (QEvent.Type.FocusOut, QEvent.Type.MouseButtonPress):
            self._just_entered = False
        return False

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.entered.emit(self.text())

    def show_value(self, value: Any) -> None:
        """Show the text `value`, unless the field is being typed in."""
        text = value or ""
        if text != self.text() and not (self.hasFocus() and self.isModified()):
            selected = self.hasSelectedText()
            self.setText(text)
            self.setCursorPosition(0)
            if selected:
                self.selectAll()
