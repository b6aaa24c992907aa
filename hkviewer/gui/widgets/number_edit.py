"""Fields for numbers, which read and show them in the person's locale.

A text such as "1,500" can have several readings, which `number_text` finds. The field then asks
which one is meant.
"""

from collections.abc import Callable, Container, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QLocale, QObject, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QApplication

from hkviewer.errors import InputError
from hkviewer.gui import dialogs
from hkviewer.gui.widgets.inputs import LineEdit
from hkviewer.gui.widgets.number_text import (
    Reading,
    Wanted,
    describe_reading,
    format_numbers,
    readings_of,
)

ANY_COUNT = range(1, 1000)
"""The `counts` of a list that may have any length."""

_DEFAULT_DIGITS = 12
"""This is enough for what anyone types, and too few to show rounding errors."""


class _PressBlocker(QObject):
    """An event filter that drops the mouse press now being delivered, and then removes itself."""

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
    """The base of the fields below. It shows numbers, and asks which reading of a text is meant.

    The question comes when the person presses Enter or leaves the field. The answer replaces the
    text before `entered` is emitted. Cancelling puts the earlier text back, and emits nothing.
    If the whole window loses the focus or closes, nothing is asked, and the text waits as it is.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name=name)
        self._earlier_text = ""
        """What cancelling the question puts back."""
        self._question_is_open = False
        self._asked_during_event = False
        """Whether the key press or loss of focus now being handled has raised the question."""
        self._leaving_window = False

    @property
    def blank(self) -> bool:
        """Whether the field holds nothing but spaces."""
        return not self.text().strip()

    def _wanted(self) -> Wanted:
        """Return what kind of numbers the field takes, and how many."""
        raise NotImplementedError

    def _text_of(self, numbers: Sequence[float], digits: int | None = None) -> str:
        return format_numbers(numbers, QLocale(), digits)

    def _readings(self) -> list[Reading]:
        return readings_of(self.text(), self._wanted(), QLocale())

    def _only_reading(self) -> Reading | None:
        """Return the text's reading, or None if it has none. Raise InputError if it has several."""
        candidates = self._readings()
        if len(candidates) > 1:
            choices = ", or ".join(describe_reading(reading, QLocale()) for reading in candidates)
            raise InputError(
                f"“{self.text().strip()}” in “{self.accessibleName()}” could mean {choices}.",
                mend="Press Enter in that field to choose.",
            )
        return candidates[0] if candidates else None

    @property
    def _ambiguous(self) -> bool:
        """Whether the person has typed a text with several readings, and not yet chosen one."""
        return self.isModified() and len(self._readings()) > 1

    def _show_numbers(self, numbers: Sequence[float], digits: int) -> None:
        self._earlier_text = self._text_of(numbers, digits)
        if not self._ambiguous:
            super().show_value(self._earlier_text)

    def _finish_editing(self) -> None:
        if self._question_is_open or not self.isModified():
            return

        if self._ambiguous:
            if self._leaving_window:
                return
            reading = self._ask_which_reading()
            if reading is None:
                self._replace_typed_text(self._earlier_text)
                return
            self._replace_typed_text(self._text_of(reading))

        self.setModified(False)
        self._earlier_text = self.text()
        self.entered.emit(self.text())

    def _replace_typed_text(self, text: str) -> None:
        self.setText(text)
        self.textEdited.emit(self.text())

    def _ask_which_reading(self) -> Reading | None:
        """Return the reading that the person chooses, or None if they cancel."""
        choices = {describe_reading(reading, QLocale()): reading for reading in self._readings()}
        question = f"What do you mean by “{self.text().strip()}” in “{self.accessibleName()}”?"
        self._question_is_open = True
        try:
            answer = dialogs.ask(self.window(), question, *choices, "Cancel")
        finally:
            self._question_is_open = False
        self._asked_during_event = True
        return choices.get(answer)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._asked_during_event = False
        super().keyPressEvent(event)
        if self._asked_during_event:
            event.accept()  # That Enter must not go on to press a dialog's default button.

    def focusOutEvent(self, event: QFocusEvent) -> None:
        reason = event.reason()
        self._asked_during_event = False

        self._leaving_window = reason == Qt.FocusReason.ActiveWindowFocusReason
        super().focusOutEvent(event)
        if self._ambiguous and reason != Qt.FocusReason.PopupFocusReason:
            self._finish_editing()  # Qt reports an edit only once, and this one was left waiting.
        self._leaving_window = False

        application = QApplication.instance()
        if application and self._asked_during_event and reason == Qt.FocusReason.MouseFocusReason:
            # The mouse button was released during the question, so the press would never end.
            _PressBlocker(application)


class NumberEdit(_NumericEdit):
    """A field for one number.

    Attributes:
        whole: Whether the field wants a whole number. Its owner may change this.
    """

    def __init__(
        self, value: float | None = None, name: str = "", whole: bool = False, unit: str = ""
    ) -> None:
        """`name` is what questions and screen readers call the field.

        `unit` is a sign that may be typed beside the number, such as "%".
        """
        super().__init__(name)
        self.whole = whole
        self._unit = unit
        self.show_value(value)

    def _wanted(self) -> Wanted:
        return Wanted(whole=self.whole)

    def _readings(self) -> list[Reading]:
        without_unit = self.text().strip().strip(self._unit)
        return readings_of(without_unit, self._wanted(), QLocale())

    def show_value(self, value: float | None, digits: int = _DEFAULT_DIGITS) -> None:
        """Show `value` to `digits` significant digits, unless a person is typing in the field."""
        numbers = [] if value is None else [value]
        self._show_numbers(numbers, digits)

    @property
    def number(self) -> Any:
        """The number in the field. Other text comes back as text, so that validation can quote it.

        Raises:
            InputError: The text has several readings, and the person has not yet chosen one.
        """
        reading = self._only_reading()
        return reading[0] if reading else self.text()


class NumberListEdit(_NumericEdit):
    """A field for a list of numbers, such as a position."""

    def __init__(self, name: str, counts: Callable[[], Container[int]]) -> None:
        """`counts` returns the lengths that the list may have at the moment."""
        super().__init__(name)
        self._counts = counts

    def _wanted(self) -> Wanted:
        return Wanted(counts=self._counts())

    def show_value(self, value: Sequence[float] | None, digits: int = _DEFAULT_DIGITS) -> None:
        """Show the numbers to `digits` significant digits, unless a person is typing here."""
        self._show_numbers(value or [], digits)

    @property
    def numbers(self) -> list[Any]:
        """The numbers in the field. The caller must still check how many there are.

        Text that is not a list of numbers is the only item, so that validation can quote it.

        Raises:
            InputError: The text has several readings, and the person has not yet chosen one.
        """
        if self.blank:
            return []
        if reading := self._only_reading():
            return list(reading)
        if of_wrong_length := readings_of(self.text(), Wanted(counts=ANY_COUNT), QLocale()):
            return list(of_wrong_length[0])
        return [self.text()]


class NumberPairsEdit(_NumericEdit):
    """A field for pairs of numbers, with semicolons between the pairs."""

    def _wanted(self) -> Wanted:
        return Wanted(counts=(2,), in_rows=True)

    def _text_of(self, numbers: Sequence[float], digits: int | None = None) -> str:
        return format_numbers(numbers, QLocale(), digits, row_length=2)

    def show_value(
        self, value: Sequence[tuple[float, float]], digits: int = _DEFAULT_DIGITS
    ) -> None:
        """Show the pairs to `digits` significant digits, unless a person is typing here."""
        numbers: list[float] = []
        for pair in value:
            numbers.extend(pair)
        self._show_numbers(numbers, digits)

    @property
    def pairs(self) -> list[tuple[float, float]] | None:
        """The pairs in the field, or None if its text is something else.

        Raises:
            InputError: The text has several readings, and the person has not yet chosen one.
        """
        if self.blank:
            return []
        numbers = self._only_reading()
        if numbers is None:
            return None
        return [(numbers[index], numbers[index + 1]) for index in range(0, len(numbers), 2)]
