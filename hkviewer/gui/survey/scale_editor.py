"""The import dialog's editor for the scale of one question.

A scale is either two numbers, its ends, or a list of answers in order.
"""

from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QWidget

from hkviewer.errors import InputError
from hkviewer.files.survey.answers import digits_in
from hkviewer.files.survey.questions import Question
from hkviewer.files.survey.words import is_no_answer, side_named_by
from hkviewer.gui.widgets.layouts import button, column, label, row, widget_with
from hkviewer.gui.widgets.list_items import set_ticked, ticked_items_of
from hkviewer.gui.widgets.number_edit import NumberEdit

_ANSWER_ROLE = Qt.ItemDataRole.UserRole
"""Under this role, an item holds its answer without the count."""

_DEFAULT_ENDS = (0, 10)
_MAX_ANSWERS = 60
_MAX_LEFT_OUT_SHOWN = 6
_MIN_VISIBLE_ROWS = 4
_MAX_VISIBLE_ROWS = 9
_BEYOND_ANY_ANSWER = 1e99
"""A sort key that is larger than any number that a survey has as an answer."""


def _commonest_answers(question: Question) -> list[str]:
    return [answer for answer, _ in question.answers.most_common(_MAX_ANSWERS)]


def _sort_key(answer: str) -> float:
    """Order answers so: a word for the left end, numbers, a word for the right end, other words."""
    digits = digits_in(answer) or ""
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        pass
    if side := side_named_by(answer):  # This is −1 for the left end, and 1 for the right.
        return side * _BEYOND_ANY_ANSWER
    return 2 * _BEYOND_ANY_ANSWER


def _initial_order(question: Question) -> list[str]:
    """Return the proposed order, or else the real answers in the likeliest order."""
    if question.order:
        return list(question.order)
    answers = [answer for answer in _commonest_answers(question) if not is_no_answer(answer)]
    return sorted(answers, key=_sort_key)


class ScaleEditor(QWidget):
    """Shows the scale that is proposed for a question, and lets a person change it.

    Attributes:
        changed: A signal that the person has changed the scale.
        by_hand: The check box that chooses a list of answers in place of two ends.
    """

    changed = Signal()

    def __init__(self) -> None:
        """Call `show_question` before anything else."""
        super().__init__()
        self._edited = False

        self.title = label(role="heading")
        self.proposal = label(role="note")
        self._ends_editor = self._build_ends_editor()
        self._order_editor = self._build_order_editor()
        self.reverse = QCheckBox("Reverse")
        self.by_hand = QCheckBox("Order the answers myself")
        options = row(self.reverse, self.by_hand, None)
        layout = column(self.title, self.proposal, self._ends_editor, self._order_editor, options)
        self.setLayout(layout)

        self.low.textEdited.connect(self._on_edited)
        self.high.textEdited.connect(self._on_edited)
        self.reverse.clicked.connect(self._on_edited)
        self.by_hand.clicked.connect(self._on_edited)
        self.answers.itemChanged.connect(self._on_edited)
        self.answers.model().rowsMoved.connect(self._on_edited)

    def _build_ends_editor(self) -> QWidget:
        self.low = NumberEdit(name="Scale from")
        self.high = NumberEdit(name="Scale to")
        self.left_out = label(role="note")
        ends = row(label("From"), self.low, label("to"), self.high)
        return widget_with(column(ends, self.left_out))

    def _build_order_editor(self) -> QWidget:
        self.answers = QListWidget()
        self.answers.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.answers.setAccessibleName("Answers, in order")
        self.answers.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.up = button("Up", lambda: self._move(-1), tip="Move the selected answer up.")
        self.down = button("Down", lambda: self._move(1), tip="Move the selected answer down.")
        return widget_with(row(self.answers, column(self.up, self.down, None)))

    # Showing

    def show_question(self, question: Question) -> None:
        """Show `question` with its proposed scale. A scale that the person has edited is kept."""
        self.question = question
        self.title.setText(question.wording[:200])
        if self._edited:
            order = self._ticked_answers()
        else:
            order = _initial_order(question)
            self.by_hand.setChecked(not question.ends)
            low, high = question.ends or _DEFAULT_ENDS
            self.low.show_value(low)
            self.high.show_value(high)
        self._list_answers(order)
        self._refresh()

    def _list_answers(self, order: list[str]) -> None:
        """List the answers in `order` with ticks, and then the question's others without."""
        others = [answer for answer in _commonest_answers(self.question) if answer not in order]
        with QSignalBlocker(self.answers):
            self.answers.clear()
            for answer in order + others:
                count = self.question.answers[answer]
                item = QListWidgetItem(f"{answer}  ({count:,})", self.answers)
                item.setData(_ANSWER_ROLE, answer)
                set_ticked(item, ticked=answer in order)

        visible_rows = min(max(self.answers.count(), _MIN_VISIBLE_ROWS), _MAX_VISIBLE_ROWS)
        row_height = max(self.answers.sizeHintForRow(0), 16)
        self.answers.setFixedHeight(visible_rows * row_height + 6)

    def _refresh(self) -> None:
        by_hand = self.by_hand.isChecked()
        self._ends_editor.setVisible(not by_hand)
        self._order_editor.setVisible(by_hand)
        self.by_hand.setVisible(bool(self.question.ends))  # Without ends, there is no choice.
        self.proposal.setText(self._advice())

        outside = self._numbers_outside_the_ends()
        if outside:
            shown = ", ".join(outside[:_MAX_LEFT_OUT_SHOWN])
            self.left_out.setText(f"Left out as missing: {shown}.")
        else:
            self.left_out.setText("")

    def _advice(self) -> str:
        if not self.by_hand.isChecked():
            return "This scale is proposed from the answers. Check its ends."
        instruction = "Drag the answers into order, and untick any to leave out."
        if self._edited:
            return instruction
        if self.question.order:
            return f"This order is proposed. {instruction}"
        return f"Their order is not known. {instruction}"

    def _numbers_outside_the_ends(self) -> list[str]:
        """Return the answers that the ends leave out, with their counts, if the ends are valid."""
        try:
            ends = self._typed_ends()
        except InputError:  # The dialog reports this when it reads `scale`.
            return []
        outside = []
        for value, count in self.question.numbers.most_common():
            if not min(ends) <= value <= max(ends):
                outside.append(f"{value:g} ({count:,})")
        return outside

    # Editing

    def _move(self, direction: int) -> None:
        """Move the selected answer one row down if `direction` is 1, or up if it is -1."""
        old_row = self.answers.currentRow()
        new_row = old_row + direction
        if old_row < 0 or not 0 <= new_row < self.answers.count():
            return
        item = self.answers.takeItem(old_row)
        self.answers.insertItem(new_row, item)
        self.answers.setCurrentRow(new_row)
        self._on_edited()

    def _on_edited(self) -> None:
        self._edited = True
        self._refresh()
        self.changed.emit()

    # Reading the scale

    @property
    def scale(self) -> list[Any]:
        """The two ends, or the answers in order, as `import_survey` takes them.

        Raises:
            InputError: An end is not a number, or fewer than two answers are ticked.
        """
        scale: list[Any]
        if self.by_hand.isChecked():
            scale = self._ticked_answers()
            if len(scale) < 2:
                raise self._needs_a_scale(mend="tick two or more answers.")
        else:
            scale = self._typed_ends()
        if self.reverse.isChecked():
            scale.reverse()
        return scale

    def _ticked_answers(self) -> list[str]:
        return [item.data(_ANSWER_ROLE) for item in ticked_items_of(self.answers)]

    def _typed_ends(self) -> list[float]:
        ends = [self.low.number, self.high.number]
        if any(isinstance(end, str) for end in ends):
            raise self._needs_a_scale(mend="give two numbers.")
        return ends

    def _needs_a_scale(self, mend: str) -> InputError:
        return InputError(f"“{self.question.name}” needs a scale", mend=mend)
