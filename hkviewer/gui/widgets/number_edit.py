"""Fields for numbers. They follow the person's locale, and ask where a text has two readings."""

from collections.abc import Callable, Container, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QLocale, QObject, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QApplication

from hkviewer.errors import InputError
from hkviewer.gui import dialogs
from hkviewer.gui.widgets.inputs import LineEdit
from hkviewer.gui.widgets.number_text import Reading, Wanted, described, readings, written

ANY_COUNT = range(1, 1000)
_USUAL_DIGITS = 12
"""Enough for what anyone types, and too few to show rounding errors."""


class _PressBlocker(QObject):
    """Drops the mouse press that is being delivered, and then removes itself."""

    def __init__(self, application: QObject) -> None:
        super().__init__(application)
        application.installEventFilter(self)
        self._application = application
        QTimer.singleShot(0, self, self._remove)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.MouseButtonPress:
            return False
        self._remove()
        return True

    def _remove(self) -> None:
        self._application.removeEventFilter(self)
        self.deleteLater()


class _NumericEdit(LineEdit):
    """What the fields share: showing numbers, and asking which reading of a text is meant.

    The question comes when the person presses Enter or leaves the field. The answer replaces the
    text before `entered` is emitted. Cancelling puts the earlier text back, and emits nothing.
    If the whole window loses the focus or closes, nothing is asked, and the text waits as it is.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name=name)
        self._earlier_text = ""
        self._asking = False
        self._has_asked = False
        self._leaving_window = False

    def _wanted(self) -> Wanted:
        raise NotImplementedError

    def _written(self, numbers: Sequence[float], digits: int | None = None) -> str:
        return written(numbers, QLocale(), digits)

    def _readings(self) -> list[Reading]:
        return readings(self.text(), self._wanted(), QLocale())

    def _only_reading(self) -> Reading | None:
        """Return the text's reading, or None if it has none. Several raise InputError."""
        found = self._readings()
        if len(found) > 1:
            choices = ", or ".join(described(reading, QLocale()) for reading in found)
            raise InputError(
                f"“{self.text().strip()}” in “{self.accessibleName()}” could mean {choices}.",
                mend="Press Enter in that field to choose.",
            )
        return found[0] if found else None

    @property
    def _undecided(self) -> bool:
        """Whether the person has typed a text with several readings, and not yet chosen one."""
        return self.isModified() and len(self._readings()) > 1

    def _show_numbers(self, numbers: Sequence[float], digits: int) -> None:
        self._earlier_text = self._written(numbers, digits)
        if not self._undecided:
            super().show_value(self._earlier_text)

    @property
    def blank(self) -> bool:
        """Whether the field holds nothing but spaces."""
        return not self.text().strip()

    def _finish(self) -> None:
        if self._asking or not self.isModified():
            return
        if self._undecided:
            if self._leaving_window:
                return
            chosen = self._ask()
            self.setText(self._earlier_text if chosen is None else self._written(chosen))
            self.textEdited.emit(self.text())
            if chosen is None:
                return
        self.setModified(False)
        self._earlier_text = self.text()
        self.entered.emit(self.text())

    def _ask(self) -> Reading | None:
        """Return the reading that the person chooses, or None if they cancel."""
        choices = {described(reading, QLocale()): reading for reading in self._readings()}
        question = f"What do you mean by “{self.text().strip()}” in “{self.accessibleName()}”?"
        self._asking = True
        try:
            answer = dialogs.ask(self.window(), question, *choices, "Cancel")
        finally:
            self._asking = False
        self._has_asked = True
        return choices.get(answer)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._has_asked = False
        super().keyPressEvent(event)
        if self._has_asked:
            event.accept()  # That Enter must not go on to press a dialog's default button.

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._has_asked = False
        self._leaving_window = event.reason() == Qt.FocusReason.ActiveWindowFocusReason
        super().focusOutEvent(event)
        if self._undecided and event.reason() != Qt.FocusReason.PopupFocusReason:
            self._finish()  # Qt reports an edit only once, and this one was left waiting.
        self._leaving_window = False
        application = QApplication.instance()
        if self._has_asked and event.reason() == Qt.FocusReason.MouseFocusReason and application:
            # The button was released during the question, so the press would never end.
            _PressBlocker(application)


class NumberEdit(_NumericEdit):
    """A field for one number."""

    def __init__(
        self, value: float | None = None, name: str = "", whole: bool = False, unit: str = ""
    ) -> None:
        """Show `value` at first.

        Args:
            value: A number, or None for a blank field.
            name: What questions and screen readers call the field.
            whole: Whether it wants a whole number. Its owner may change this attribute.
            unit: A sign that may be typed beside the number, such as "%".
        """
        super().__init__(name)
        self.whole = whole
        self._unit = unit
        self.show_value(value)

    def _wanted(self) -> Wanted:
        return Wanted(whole=self.whole)

    def _readings(self) -> list[Reading]:
        text = self.text().strip().strip(self._unit)
        return readings(text, self._wanted(), QLocale())

    def show_value(self, value: float | None, digits: int = _USUAL_DIGITS) -> None:
        """Show `value` to `digits` significant digits, unless the field is being typed in."""
        self._show_numbers([] if value is None else [value], digits)

    @property
    def number(self) -> Any:
        """The number in the field, or else its text, for validation to refuse by name.

        Raises:
            InputError: The text has several readings, and the person has not yet chosen one.
        """
        reading = self._only_reading()
        return reading[0] if reading else self.text()


class NumberListEdit(_NumericEdit):
    """A field for a list of numbers, such as a position."""

    def __init__(self, name: str, counts: Callable[[], Container[int]]) -> None:
        """Make a blank field called `name`. `counts` returns how many numbers it can take."""
        super().__init__(name)
        self._counts = counts

    def _wanted(self) -> Wanted:
        return Wanted(counts=self._counts())

    def show_value(self, value: Sequence[float] | None, digits: int = _USUAL_DIGITS) -> None:
        """Show the numbers in `value` to `digits` digits, unless the field is being typed in."""
        self._show_numbers(value or [], digits)

    @property
    def numbers(self) -> list[Any]:
        """The numbers in the field. Validation must check how many there are.

        If the text is not a list of numbers, it is the only item, for validation to refuse by name.

        Raises:
            InputError: The text has several readings, and the person has not yet chosen one.
        """
        if self.blank:
            return []
        if reading := self._only_reading():
            return list(reading)
        of_wrong_length = readings(self.text(), Wanted(counts=ANY_COUNT), QLocale())
        return list(of_wrong_length[0]) if of_wrong_length else [self.text()]


class NumberPairsEdit(_NumericEdit):
    """A field for pairs of numbers, with semicolons between the pairs."""

    def _wanted(self) -> Wanted:
        return Wanted(counts=(2,), in_rows=True)

    def _written(self, numbers: Sequence[float], digits: int | None = None) -> str:
        return written(numbers, QLocale(), digits, row_length=2)

    def show_value(self, value: Sequence[tuple[float, float]], digits: int = _USUAL_DIGITS) -> None:
        """Show the pairs in `value` to `digits` digits, unless the field is being typed in."""
        self._show_numbers([number for pair in value for number in pair], digits)

    @property
    def pairs(self) -> list[tuple[float, float]] | None:
        """The pairs in the field, or None if its text is something else.

        Raises:
            InputError: The text has several readings, and the person has not yet chosen one.
        """
        if self.blank:
            return []
        reading = self._only_reading()
        if reading is None:
            return None
        return list(zip(reading[::2], reading[1::2], strict=True))
