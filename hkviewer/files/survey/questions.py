"""A column as a question: the answers that were given, and the scale that they seem to be on."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from hkviewer.errors import InputError, Name
from hkviewer.files.survey.answers import is_blank, numbers_in
from hkviewer.files.survey.coding import relabelled
from hkviewer.files.survey.columns import Table, folded, tidy
from hkviewer.files.survey.words import end_of, is_no_answer, usual_order

_USUAL = ((1, 5), (1, 7), (0, 10), (-1, 1), (-2, 2), (-3, 3), (-5, 5), (-10, 10), (0, 100))
_MISSING_CODES = {
    11: (55, 66, 77, 88, 96, 97, 98, 99),
    100: (555, 666, 777, 888, 996, 997, 998, 999, 7777, 8888, 9998, 9999),
}
"""They are taken for codes if no other answer is above the key."""


@dataclass(frozen=True)
class Question:
    """One column of a survey.

    Attributes:
        name: The column's name.
        wording: What was asked, if the file says; or else the name.
        answers: How often each was given, as the file spells it or labels it. Blanks are left out.
        numbers: How often each number was given.
        ends: The proposed ends of its scale, if its answers are numbers.
        order: The proposed order of its answers, if they are words on a known scale.
    """

    name: str
    wording: str
    answers: Counter[str]
    numbers: Counter[float]
    ends: tuple[float, float] | None = None
    order: tuple[str, ...] = ()

    @property
    def bars(self) -> list[int]:
        """The heights of a small histogram of it, along its proposed scale if it has one."""
        if not self.ends:
            return [self.answers[a] for a in self.order] or sorted(self.answers.values())[::-1][:12]
        low, high = self.ends
        whole = all(value.is_integer() for value in self.numbers) and high - low < 12
        bars = [0] * (int(high - low) + 1 if whole else 12)
        for value, count in self.numbers.items():
            if low <= value <= high:
                bars[min(int((value - low) / (high - low) * len(bars)), len(bars) - 1)] += count
        return bars

    @property
    def usable(self) -> bool:
        """Whether it looks like a question with a scale, and not like a name or a comment."""
        if self.ends:
            return self.ends[1] - self.ends[0] <= 200 and not self._counts_rows
        return bool(self.order) or 2 <= len(self.answers) <= min(12, self.answers.total() / 2)

    @property
    def _counts_rows(self) -> bool:
        return (
            len(self.numbers) > 11
            and len(self.numbers) == self.numbers.total()
            and all(value.is_integer() for value in self.numbers)
        )


def _ends(values: set[float], wording: str) -> tuple[float, float]:
    """The likeliest scale of `values`, without the usual codes for a missing answer."""
    for limit, codes in _MISSING_CODES.items():
        rest = values - {
            code for each in _MISSING_CODES.values() for code in each if code >= codes[0]
        }
        values = rest if rest and max(rest) <= limit else values
    if (rest := {v for v in values if v >= 0}) and all(
        v <= -6 and v % 1 == 0 for v in values - rest
    ):
        values = rest
    low, high = math.floor(min(values)), math.ceil(max(values))
    told = [int(word) for word in re.findall(r"(?<![\w.])-?\d{1,3}\b(?![.,]\d)", wording)][-2:]
    stated = [(min(told), max(told))] if len(told) == 2 and max(told) > min(told) + 1 else []
    fitting = (ends for ends in (*stated, *_USUAL) if ends[0] <= low and high <= ends[1])
    likely = next(fitting, (low, max(high, low + 1)))
    sparse = not stated and 2 * (high - low) < likely[1] - likely[0] and high > low
    return (float(low), float(high)) if sparse else (float(likely[0]), float(likely[1]))


def question_in(table: Table, name: str, decimal: str | None = None) -> Question:
    """Return the column `name` of `table` as a question. `decimal` is the mark, if it is known."""
    counts, labels = Counter(table.columns[name]), table.labels.get(name, {})
    wording, spelt, answers = table.wording.get(name) or name, dict[str, str](), Counter[str]()
    for cell, count in counts.items():
        if not is_blank(cell):
            shown = tidy(labels.get(cell, cell))
            answers[spelt.setdefault(shown.casefold(), shown)] += count
    try:
        values: dict[Any, float] = numbers_in(table, name, decimal)[0] | relabelled(labels)
    except InputError:  # The import itself will ask for the decimal mark.
        values = numbers_in(table, name, ",")[0]
    numbers = Counter[float]()
    for cell, value in values.items():
        if math.isfinite(value) and counts[cell] and not is_no_answer(labels.get(cell)):
            numbers[value] += counts[cell]
    meant = sum(count for answer, count in answers.items() if not is_no_answer(answer))
    named = {end_of(a): answers[a] for a in answers if end_of(a) and not labels}
    if (
        numbers
        and 2 * (numbers.total() + sum(named.values())) > meant
        and 5 * numbers.total() > meant
    ):
        low, high = min(numbers), max(v for v in numbers if v < 50 or v == min(numbers))
        beyond = {low - 1 if side < 0 else high + 1 for side in named if side}
        offered = {values.get(c, c) for c, text in labels.items() if not is_no_answer(text)}
        known = {*numbers, *beyond, *(float(v) for v in offered if isinstance(v, int | float))}
        ends = _ends(known, wording)
        numbers.update({ends[side > 0]: count for side, count in named.items() if side})
        return Question(name, wording, answers, numbers, ends)
    levels = [level for level in table.levels.get(name, ()) if not is_no_answer(level)]
    order = [spelt.get(folded(a), a) for a in usual_order([*answers, *levels])]
    if 2 * sum(answers[answer] for answer in order) <= meant:
        order = levels if levels != sorted(levels) and len(levels) <= 20 else []
    return Question(name, wording, answers, numbers, order=tuple(order))


def proposed_scale(table: Table, name: str, decimal: str | None) -> tuple[Any, ...]:
    """Return the ends or the order that the column `name` of `table` seems to have, with a note.

    `decimal` is the mark, if it is known. If there is no likely scale, it raises InputError.
    """
    question = question_in(table, name, decimal)
    if ends := question.ends:
        table.notes.append(f"The scale of '{name}' was proposed: {ends[0]:g} to {ends[1]:g}.")
        return ends
    if question.order:
        table.notes.append(f"The order of '{name}' was proposed: {' | '.join(question.order)}.")
        return question.order
    common = question.answers.most_common(8)
    found = ", ".join(f"“{answer[:40]}” ({count})" for answer, count in common) or "none"
    example = "|".join(answer[:40] for answer, _ in common if not is_no_answer(answer))
    raise InputError(
        f"the order of the answers in '{name}' is not known. They are: {found}.",
        source=table.source,
        mend=(
            "List them in order",
            Name(f', like --column "{name}={example}" (in Python, as a list)', "columns", ""),
            ".",
        ),
    )
