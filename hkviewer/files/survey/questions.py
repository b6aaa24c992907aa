"""A column as a question: the answers that were given, and the scale that they seem to be on."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from hkviewer.errors import InputError, Name
from hkviewer.files.survey.answers import is_blank, numbers_in
from hkviewer.files.survey.coding import numbers_from_labels
from hkviewer.files.survey.columns import Table, folded, tidy
from hkviewer.files.survey.words import (
    HIGH_SIDE,
    LOW_SIDE,
    is_no_answer,
    side_named_by,
    usual_order,
)

_USUAL_SCALES = ((1, 5), (1, 7), (0, 10), (-1, 1), (-2, 2), (-3, 3), (-5, 5), (-10, 10), (0, 100))
"""The first of these that holds all the answers is proposed."""

# Numbers that surveys commonly use for "don't know" and the like.
_SHORT_MISSING_CODES = {55, 66, 77, 88, 96, 97, 98, 99}
_LONG_MISSING_CODES = {555, 666, 777, 888, 996, 997, 998, 999, 7777, 8888, 9998, 9999}
_BELOW_MISSING_CODES = 50
"""A number below this is none of those codes."""

_WHOLE_NUMBER = re.compile(r"(?<![\w.])-?\d{1,3}\b(?![.,]\d)")
"""A number of up to three digits that is no part of a word or of a decimal."""

_MAX_BARS = 12
_MAX_USABLE_SCALE_LENGTH = 200
_MAX_USABLE_ANSWERS = 12
_MAX_LEVELS = 20
_MAX_QUOTED_ANSWERS = 8
_MAX_QUOTED_LENGTH = 40


@dataclass(frozen=True)
class Question:
    """One column of a survey.

    Attributes:
        name: The column's name.
        wording: What was asked, if the file says; or else the name.
        answers: How often each answer was given, as the file spells or labels it. Blanks are left
            out.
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
        """The heights of a small histogram: along the proposed scale, or else tallest first."""
        if self.ends:
            low, high = self.ends
            return self._histogram(low, high)
        if self.order:
            return [self.answers[answer] for answer in self.order]
        return [count for _, count in self.answers.most_common(_MAX_BARS)]

    def _histogram(self, low: float, high: float) -> list[int]:
        bar_count = _MAX_BARS
        if self._all_whole and high - low < _MAX_BARS:
            bar_count = int(high - low) + 1

        bars = [0] * bar_count
        for value, count in self.numbers.items():
            if low <= value <= high:
                index = int((value - low) / (high - low) * bar_count)
                bars[min(index, bar_count - 1)] += count
        return bars

    @property
    def usable(self) -> bool:
        """Whether it looks like a question with a scale, not like an id, a name or a comment."""
        if self.ends:
            low, high = self.ends
            return high - low <= _MAX_USABLE_SCALE_LENGTH and not self._looks_like_ids
        if self.order:
            return True
        distinct = len(self.answers)
        answers_recur = self.answers.total() >= 2 * distinct
        return 2 <= distinct <= _MAX_USABLE_ANSWERS and answers_recur

    @property
    def _all_whole(self) -> bool:
        return all(value.is_integer() for value in self.numbers)

    @property
    def _looks_like_ids(self) -> bool:
        """Whether each row has its own whole number, and there are more than 0 to 10 can give."""
        distinct = len(self.numbers)
        return distinct > 11 and distinct == self.numbers.total() and self._all_whole


def proposed_scale(table: Table, name: str, decimal: str | None) -> tuple[Any, ...]:
    """Return the ends or the order that a column seems to have, and say so in the table's notes.

    `decimal` is the decimal mark, if it is known. With no likely scale, InputError is raised.
    """
    question = question_in(table, name, decimal)
    if question.ends:
        low, high = question.ends
        table.notes.append(f"The scale of '{name}' was proposed: {low:g} to {high:g}.")
        return question.ends
    if question.order:
        table.notes.append(f"The order of '{name}' was proposed: {' | '.join(question.order)}.")
        return question.order
    raise _unknown_order_error(question, table.source)


def _unknown_order_error(question: Question, source: str) -> InputError:
    commonest = question.answers.most_common(_MAX_QUOTED_ANSWERS)
    quoted = [f"“{answer[:_MAX_QUOTED_LENGTH]}” ({count})" for answer, count in commonest]
    listing = ", ".join(quoted) or "none"
    real_answers = [answer for answer, _ in commonest if not is_no_answer(answer)]
    answers = "|".join(answer[:_MAX_QUOTED_LENGTH] for answer in real_answers)
    example = f'--column "{question.name}={answers}"'
    return InputError(
        f"the order of the answers in '{question.name}' is not known. They are: {listing}.",
        source=source,
        mend=(
            "List them in order",
            Name(f", like {example} (in Python, as a list)", key="columns", plain=""),
            ".",
        ),
    )


def question_in(table: Table, name: str, decimal: str | None = None) -> Question:
    """Return the column `name` as a question. `decimal` is the decimal mark, if it is known."""
    cell_counts = Counter(table.columns[name])
    labels = table.labels.get(name, {})
    wording = table.wording.get(name) or name

    answers = _count_answers(cell_counts, labels)
    real_answer_count = sum(count for answer, count in answers.items() if not is_no_answer(answer))
    values = _values_of_cells(table, name, decimal)
    numbers = _count_numbers(cell_counts, labels, values)
    # In a labelled column, the ends already have numbers: their codes.
    worded_ends = {} if labels else _count_worded_ends(answers)

    if not _is_mostly_numbers(numbers, worded_ends, real_answer_count):
        order = _proposed_order(answers, table.levels.get(name, []), real_answer_count)
        return Question(name, wording, answers, numbers, order=tuple(order))

    possible_values = set(numbers)
    possible_values |= _values_of_worded_ends(numbers, worded_ends)
    possible_values |= _values_on_offer(labels, values)
    low, high = _proposed_ends(possible_values, wording)

    for side, count in worded_ends.items():
        end = low if side == LOW_SIDE else high
        numbers[end] += count
    return Question(name, wording, answers, numbers, ends=(low, high))


def _count_answers(cell_counts: Counter[Any], labels: dict[Any, str]) -> Counter[str]:
    """Count the answers as text. Those that differ only in case count under the first spelling."""
    spellings: dict[str, str] = {}
    answers = Counter[str]()
    for cell, count in cell_counts.items():
        if is_blank(cell):
            continue
        text = tidy(labels.get(cell, cell))
        spelling = spellings.setdefault(text.casefold(), text)
        answers[spelling] += count
    return answers


def _values_of_cells(table: Table, name: str, decimal: str | None) -> dict[Any, float]:
    """Return the number that each cell or code stands for, for those that stand for one."""
    try:
        values = numbers_in(table, name, decimal).values
    except InputError:  # The import itself will ask for the decimal mark.
        return numbers_in(table, name, decimal=",").values
    return values | numbers_from_labels(table.labels.get(name, {}))


def _count_numbers(
    cell_counts: Counter[Any], labels: dict[Any, str], values: dict[Any, float]
) -> Counter[float]:
    """Count the numbers that were given, without the codes that are labelled as no answer."""
    numbers = Counter[float]()
    for cell, value in values.items():
        if math.isfinite(value) and cell in cell_counts and not is_no_answer(labels.get(cell)):
            numbers[value] += cell_counts[cell]
    return numbers


def _count_worded_ends(answers: Counter[str]) -> dict[int, int]:
    """Count the answers such as "Left" that name an end of the scale, by the side of that end.

    If several answers name the same end, only the last of them is counted.
    """
    counts = {}
    for answer, count in answers.items():
        if side := side_named_by(answer):
            counts[side] = count
    return counts


def _is_mostly_numbers(
    numbers: Counter[float], worded_ends: dict[int, int], real_answer_count: int
) -> bool:
    """Return whether most answers are numbers or worded ends, and over a fifth are numbers."""
    if not numbers:
        return False
    on_scale = numbers.total() + sum(worded_ends.values())
    return 2 * on_scale > real_answer_count and 5 * numbers.total() > real_answer_count


def _values_of_worded_ends(numbers: Counter[float], worded_ends: dict[int, int]) -> set[float]:
    """Take each end that is named in words to lie one step beyond the numbers that were given."""
    lowest = min(numbers)
    highest = max((value for value in numbers if value < _BELOW_MISSING_CODES), default=lowest)
    values = set()
    if LOW_SIDE in worded_ends:
        values.add(lowest - 1)
    if HIGH_SIDE in worded_ends:
        values.add(highest + 1)
    return values


def _values_on_offer(labels: dict[Any, str], values: dict[Any, float]) -> set[float]:
    """Return the values of the labelled answers, whether or not anybody gave them."""
    offered = set()
    for code, label in labels.items():
        value = values.get(code, code)
        if isinstance(value, int | float) and not is_no_answer(label):
            offered.add(float(value))
    return offered


def _proposed_ends(values: set[float], wording: str) -> tuple[float, float]:
    """Return the likeliest scale of `values`.

    That is the one which the question's `wording` states, or else a usual one that the values fill
    at least half of, or else the values' own range.
    """
    answers = _without_missing_codes(values)
    low = math.floor(min(answers))
    high = math.ceil(max(answers))

    stated = _stated_scale(wording)
    candidates = list(_USUAL_SCALES)
    if stated:
        candidates.insert(0, stated)

    for start, end in candidates:
        if start <= low and high <= end:
            fills_under_half = 0 < 2 * (high - low) < end - start
            if fills_under_half and not stated:
                return float(low), float(high)
            return float(start), float(end)
    return float(low), float(max(high, low + 1))


def _without_missing_codes(values: set[float]) -> set[float]:
    """Leave out the usual codes for a missing answer, where they stand apart from the rest.

    88 is a code on a scale of up to 11, but an answer on one of up to 100, where 888 is a code.
    """
    values = _without_codes(values, _SHORT_MISSING_CODES | _LONG_MISSING_CODES, rest_up_to=11)
    values = _without_codes(values, _LONG_MISSING_CODES, rest_up_to=100)

    # Negative numbers are codes if all of them are whole, and −6 or less.
    not_negative = {value for value in values if value >= 0}
    negative = values - not_negative
    if not_negative and all(value <= -6 and value % 1 == 0 for value in negative):
        return not_negative
    return values


def _without_codes(values: set[float], codes: set[int], *, rest_up_to: int) -> set[float]:
    """Leave out `codes`, but only if some values remain and none is above `rest_up_to`."""
    rest = values - codes
    if rest and max(rest) <= rest_up_to:
        return rest
    return values


def _stated_scale(wording: str) -> tuple[int, int] | None:
    """Take the last two numbers in a question for its scale, as in "… from 0 to 10?"."""
    numbers = [int(digits) for digits in _WHOLE_NUMBER.findall(wording)]
    if len(numbers) < 2:
        return None
    low, high = sorted(numbers[-2:])
    if high - low < 2:
        return None
    return low, high


def _proposed_order(answers: Counter[str], levels: list[str], real_answer_count: int) -> list[str]:
    """Return the order of a usual scale if most answers are on one, or else the file's own order.

    `levels` are the possible answers in the file's order. The result is empty if neither will do.
    """
    real_levels = [level for level in levels if not is_no_answer(level)]
    spellings = {answer.casefold(): answer for answer in answers}
    usual = usual_order([*answers, *real_levels])
    order = [spellings.get(folded(answer), answer) for answer in usual]
    on_scale = sum(answers[answer] for answer in order)
    if 2 * on_scale > real_answer_count:
        return order

    # R and pandas sort levels alphabetically unless told otherwise, so that order means nothing.
    is_alphabetical = real_levels == sorted(real_levels)
    if is_alphabetical or len(real_levels) > _MAX_LEVELS:
        return []
    return real_levels
