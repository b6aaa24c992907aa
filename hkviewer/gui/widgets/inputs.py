"""Combo boxes and text fields that carry Python values."""

import re
from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent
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


def parsed(text: str) -> Any:
    """Return the number in `text`, or else the text, for validation to refuse by name.

    Spaces and underscores are ignored. A comma is a decimal point, unless it groups the thousands
    of a whole number, as in "10,000".
    """
    plain = re.sub(r"[\s_]", "", text).replace("−", "-")
    thousands = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", plain)
    plain = plain.replace(",", "" if thousands else ".")
    for kind in (int, float):
        try:
            return kind(plain)
        except ValueError:
            continue
    return text


def parsed_list(text: str) -> list[Any]:
    """Return the values listed in `text`, each read by `parsed`. Outer brackets are ignored.

    Semicolons and spaces separate values. So does a comma that is followed by a space or clearly
    parts decimals: "0.2,0.5" is two numbers, but "0,5" is one.
    """
    return [
        parsed(word)
        for word in re.split(r"[;\s]+|,\s+|(?<=\.\d),|,(?=\d*\.)", text.strip(" ()[]"))
        if word
    ]


def shown(value: Any, digits: int = 6) -> str:
    """Return `value` as text for a field, with floats to `digits` significant digits.

    A list or a tuple is joined with commas, and None gives empty text.
    """
    if isinstance(value, tuple | list):
        return ", ".join(shown(item, digits) for item in value)
    return (
        f"{value:.{digits}g}" if isinstance(value, float) else "" if value is None else str(value)
    )


class LineEdit(QLineEdit):
    """A field that follows the run, except while it is being typed in.

    Attributes:
        entered: The signal, with the text, that a person changed it and pressed Enter or left.
    """

    entered = Signal(str)
    _just_entered = False

    def __init__(self, value: Any = None, name: str = "") -> None:
        """Show `value` at first. `name` is what screen readers call the field."""
        super().__init__(shown(value))
        self.setAccessibleName(name)
        self.editingFinished.connect(self._finish)

    def event(self, event: QEvent) -> bool:
        """Straight after Enter, Space goes back to playing and pausing."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            if self._just_entered and event.key() == Qt.Key.Key_Space:
                event.ignore()
                return True
            self._just_entered = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        elif event.type() in (QEvent.Type.FocusOut, QEvent.Type.MouseButtonPress):
            self._just_entered = False
        return super().event(event)

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.entered.emit(self.text())

    def follow(self, value: Any, digits: int = 6) -> None:
        """Show `value` to `digits` significant digits, unless the field is being typed in."""
        text = shown(value, digits)
        if text != self.text() and not (self.hasFocus() and self.isModified()):
            selected = self.hasSelectedText()
            self.setText(text)
            self.setCursorPosition(0)
            if selected:
                self.selectAll()

    @property
    def number(self) -> Any:
        """The number in the field, or its text if that is no number."""
        return parsed(self.text())
