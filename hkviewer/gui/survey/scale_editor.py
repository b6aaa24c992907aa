"""The scale of one question: its two ends, or its answers in order."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QWidget

from hkviewer.errors import InputError
from hkviewer.files.survey.answers import digits_in
from hkviewer.files.survey.questions import Question
from hkviewer.files.survey.words import end_of, is_no_answer
from hkviewer.gui.widgets.layouts import button, column, label, row, widget_with
from hkviewer.gui.widgets.number_edit import NumberEdit

_ANSWER = Qt.ItemDataRole.UserRole
_MOST_ANSWERS = 60


def _first_order(question: Question) -> list[str]:
    """The proposed order; or else the likely answers, with numbers rising between two ends."""
    if question.order:
        return list(question.order)

    def place(answer: str) -> float:
        try:
            return float((digits_in(answer) or "").replace(",", "."))
        except ValueError:
            return (end_of(answer) or 2) * 1e99

    common = (answer for answer, _ in question.answers.most_common(_MOST_ANSWERS))
    return sorted((answer for answer in common if not is_no_answer(answer)), key=place)


class ScaleEditor(QWidget):
    """It starts from what is proposed for its question, and emits `changed` after each change."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.touched, self.title, self.proposal = False, label(role="heading"), label(role="note")
        self.low = NumberEdit(name="Scale from")
        self.high = NumberEdit(name="Scale to")
        self.left_out = label(role="note")
        self.numbers = widget_with(
            column(row(label("From"), self.low, label("to"), self.high), self.left_out)
        )
        self.answers = QListWidget()
        self.answers.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.answers.setAccessibleName("Answers, in order")
        self.answers.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.up = button("Up", lambda: self._move(-1), "Move the selected answer up.")
        self.down = button("Down", lambda: self._move(1), "Move the selected answer down.")
        self.words = widget_with(row(self.answers, column(self.up, self.down, None)))
        self.reverse, self.by_hand = QCheckBox("Reverse"), QCheckBox("Order the answers myself")
        options = row(self.reverse, self.by_hand, None)
        self.setLayout(column(self.title, self.proposal, self.numbers, self.words, options))
        for signal in (
            self.low.textEdited,
            self.high.textEdited,
            self.reverse.clicked,
            self.by_hand.clicked,
            self.answers.itemChanged,
            self.answers.model().rowsMoved,
        ):
            signal.connect(self._edited)

    def take_up(self, question: Question) -> None:
        """Show `question`, with the scale that is proposed for it unless that has been changed."""
        self.question = question
        self.title.setText(question.wording[:200])
        order = self._listed(ticked=True) if self.touched else _first_order(question)
        if not self.touched:
            self.by_hand.setChecked(not question.ends)
            for entry, end in zip((self.low, self.high), question.ends or (0, 10), strict=True):
                entry.show_value(end)
        rest = [a for a, _ in question.answers.most_common(_MOST_ANSWERS) if a not in order]
        self.answers.blockSignals(True)
        self.answers.clear()
        for answer in (*order, *rest):
            item = QListWidgetItem(f"{answer}  ({question.answers[answer]:,})", self.answers)
            item.setData(_ANSWER, answer)
            item.setCheckState(
                Qt.CheckState.Checked if answer in order else Qt.CheckState.Unchecked
            )
        self.answers.blockSignals(False)
        shown = min(max(self.answers.count(), 4), 9)
        self.answers.setFixedHeight(shown * max(self.answers.sizeHintForRow(0), 16) + 6)
        self._refresh()

    def _listed(self, ticked: bool) -> list[str]:
        items = map(self.answers.item, range(self.answers.count()))
        return [
            i.data(_ANSWER) for i in items if (i.checkState() == Qt.CheckState.Checked) == ticked
        ]

    def _move(self, direction: int) -> None:
        old = self.answers.currentRow()
        if old >= 0 and 0 <= old + direction < self.answers.count():
            self.answers.insertItem(old + direction, self.answers.takeItem(old))
            self.answers.setCurrentRow(old + direction)
            self._edited()

    def _edited(self, *_: Any) -> None:
        self.touched = True
        self._refresh()
        self.changed.emit()

    def _refresh(self) -> None:
        question, by_hand = self.question, self.by_hand.isChecked()
        self.numbers.setVisible(not by_hand)
        self.words.setVisible(by_hand)
        self.by_hand.setVisible(bool(question.ends))
        how = "Drag the answers into order, and untick any to leave out."
        if not by_hand:
            self.proposal.setText("This scale is proposed from the answers. Check its ends.")
        else:
            known = "This order is proposed." if question.order else "Their order is not known."
            self.proposal.setText(how if self.touched else f"{known} {how}")
        outside = self._outside_the_ends()
        self.left_out.setText(f"Left out as missing: {', '.join(outside[:6])}." if outside else "")

    def _outside_the_ends(self) -> list[str]:
        """Return the answers that the ends leave out, with their counts, if the ends are clear."""
        try:
            ends = self.low.number, self.high.number
        except InputError:  # The dialog reports this when it reads `scale`.
            return []
        if str in map(type, ends):
            return []
        return [
            f"{value:g} ({count:,})"
            for value, count in self.question.numbers.most_common()
            if not min(ends) <= value <= max(ends)
        ]

    @property
    def scale(self) -> Any:
        """The ends or the answers, as `import_survey` takes them; or else InputError."""
        by_hand = self.by_hand.isChecked()
        scale = self._listed(ticked=True) if by_hand else [self.low.number, self.high.number]
        if len(scale) < 2:
            raise InputError(
                f"“{self.question.name}” needs a scale", mend="tick two or more answers."
            )
        if not by_hand and str in map(type, scale):
            raise InputError(f"“{self.question.name}” needs a scale", mend="give two numbers.")
        return scale[:: -1 if self.reverse.isChecked() else 1]
