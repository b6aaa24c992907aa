"""A combo box and a text field that can be refreshed while a person is using them."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit


class ComboBox(QComboBox):
    """A combo box whose items are (text, value) pairs. A value can be any Python object."""

    def __init__(self, items: Iterable[tuple[str, Any]] = ()) -> None:
        super().__init__()
        self._items: list[tuple[str, Any]] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(5)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.set_items(items)

    def set_items(self, items: Iterable[tuple[str, Any]]) -> None:
        """Replace the items. The chosen value stays chosen if `choose` can find it among them."""
        new_items = list(items)
        if new_items == self._items:
            return
        had_items = bool(self._items)
        chosen = self.value

        self._items = new_items
        self.clear()
        self.addItems([text for text, _ in new_items])
        if had_items:
            self.choose(chosen)

    @property
    def value(self) -> Any:
        """The value of the chosen item, or None if no item is chosen."""
        index = self.currentIndex()
        if not 0 <= index < len(self._items):
            return None
        _, value = self._items[index]
        return value

    def choose(self, value: Any) -> None:
        """Select the item that carries `value`, unless there is none or the list is open."""
        values = [item_value for _, item_value in self._items]
        if value in values and not self.view().isVisible():
            self.setCurrentIndex(values.index(value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling a panel must not change the run.


def _is_undo_or_redo(event: QKeyEvent) -> bool:
    keys = QKeySequence.StandardKey
    return event.matches(keys.Undo) or event.matches(keys.Redo)


class LineEdit(QLineEdit):
    """A text field that shows a changing value, except while a person is typing in it.

    Attributes:
        entered: A signal with the text, when a person has changed it and presses Enter or leaves.
    """

    entered = Signal(str)
    _last_key_was_enter = False

    def __init__(self, name: str = "") -> None:
        """`name` is what screen readers call the field."""
        super().__init__()
        self.setAccessibleName(name)
        self.editingFinished.connect(self._finish_editing)
        self.installEventFilter(self)

    def show_value(self, value: Any) -> None:
        """Show the text `value`, or nothing for None, unless a person is typing in the field."""
        text = value or ""
        being_typed_in = self.hasFocus() and self.isModified()
        if text == self.text() or being_typed_in:
            return

        was_selected = self.hasSelectedText()
        self.setText(text)
        self.setCursorPosition(0)
        if was_selected:
            self.selectAll()

    def _finish_editing(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.entered.emit(self.text())

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        # Before each key press, Qt asks whether the field wants the key. If the field ignores
        # that question, the key goes to the window's shortcuts.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            if self._is_for_the_window(event):
                event.ignore()
                return True
            self._last_key_was_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        elif event.type() in (QEvent.Type.FocusOut, QEvent.Type.MouseButtonPress):
            self._last_key_was_enter = False
        return False

    def _is_for_the_window(self, event: QKeyEvent) -> bool:
        """Space straight after Enter plays the run. Undo acts on the run, except in mid-typing."""
        if event.key() == Qt.Key.Key_Space and self._last_key_was_enter:
            return True
        return _is_undo_or_redo(event) and not self.isModified()
