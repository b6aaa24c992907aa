"""Finding the value of each answer on its scale, whether the cell has a number, a code or words.

A code is a number that the file gives a label, as Stata and SPSS do: 1 may stand for "Agree".
"""

import re
from collections import Counter
from collections.abc import Collection
from difflib import get_close_matches
from typing import Any

from hkviewer.errors import InputError
from hkviewer.files.survey.answers import is_blank, numbers_in
from hkviewer.files.survey.columns import Table, folded, has_letter, tidy
from hkviewer.files.survey.scales import Scale
from hkviewer.files.survey.stray_words import place_stray_words
from hkviewer.files.survey.words import is_no_answer, is_refusal, is_scale_word

# The reasons why a cell has no value, as the import's report words them.
BLANK = "blank or NA"
NOT_A_NUMBER = "not a number"
SEVERAL_ANSWERS = "several answers"
NOT_LISTED = "not on the list of answers"
NO_ANSWER = "labelled as no answer"

Coding = dict[Any, float | str]
"""For each distinct cell, its value, or else the reason why it has none."""

_NUMERIC_LABEL = re.compile(r"[-+−]?\d+([.,]\d+)?")
"""As in "7", "−2" and "0,5"."""
_MAX_SPELLING_CHECKS = 200
_MISSPELLING_SIMILARITY = 0.88


def coding_of(table: Table, scale: Scale, decimal: str | None) -> Coding:
    """Return the value of each cell in the column of `scale`. Guesses go into the table's notes.

    `decimal` is the decimal mark, or None to tell it from the column.

    Raises:
        InputError: A comma is ambiguous, words that seem part of a numbered scale cannot be placed
            on it, or a listed answer seems misspelt.
    """
    if scale.labels:
        return _code_listed_answers(table, scale)
    return _code_numbers(table, scale, decimal)


def numbers_from_labels(labels: dict[Any, str]) -> dict[Any, float]:
    """Return the number that each code stands for, if codes are labelled with other numbers.

    A scale of 0 to 10 may be stored as the codes 1 to 11, for example. The result is empty unless
    two or more labels are numbers, and some differ from their codes.
    """
    numbers: dict[Any, float] = {}
    for code, label in labels.items():
        text = tidy(label)
        if isinstance(code, int | float) and _NUMERIC_LABEL.fullmatch(text):
            numbers[code] = float(text.replace(",", ".").replace("−", "-"))

    offsets = {number - code for code, number in numbers.items()}
    if len(numbers) < 2 or offsets == {0}:
        return {}

    if len(offsets) == 1:
        # All are shifted alike, so the ends, whose labels may be words, are shifted too.
        offset = offsets.pop()
        end_codes = (min(numbers) - 1, max(numbers) + 1)
        for code in end_codes:
            if code in labels and not is_no_answer(labels[code]):
                numbers[code] = code + offset
    return numbers


def _code_numbers(table: Table, scale: Scale, decimal: str | None) -> Coding:
    """Code a column whose scale is given by its two ends."""
    values, multiple_answers = numbers_in(table, scale.name, decimal, scale.ends)
    counts = Counter(table.columns[scale.name])

    coding: Coding = {}
    for cell in counts.keys() - values:
        coding[cell] = BLANK if is_blank(cell) else NOT_A_NUMBER
    coding.update(values)
    for cell in multiple_answers:
        coding[cell] = SEVERAL_ANSWERS
    coding.update(_changes_from_labels(table, scale, values))
    coding.update(_changes_from_stray_words(table, scale, coding, counts))
    return coding


def _changes_from_labels(table: Table, scale: Scale, values: dict[Any, float]) -> Coding:
    """Return the codes whose label is another number or a refusal, with what they then mean."""
    labels = table.labels.get(scale.name, {})
    changes: Coding = {}

    numbers = numbers_from_labels(labels)
    if numbers:
        codes_fit = all(scale.holds(code) for code in numbers)
        labels_fit = all(scale.holds(number) for number in numbers.values())
        if codes_fit and not labels_fit:
            choice = "The codes fit the scale, and were used."
        else:
            choice = "The labels were used."
            changes = {code: numbers.get(code, NOT_A_NUMBER) for code in values if code in labels}
        table.notes.append(
            f"In '{scale.name}', the codes {_span(numbers.keys())} are labelled "
            f"{_span(numbers.values())}. {choice}"
        )

    for code, value in values.items():
        # A refusal whose code lies off the scale is dropped for that reason instead.
        if is_refusal(labels.get(code)) and (scale.holds(value) or code in changes):
            changes[code] = NO_ANSWER
    return changes


def _span(numbers: Collection[float]) -> str:
    return f"{min(numbers):g} to {max(numbers):g}"


def _changes_from_stray_words(
    table: Table, scale: Scale, coding: Coding, counts: Counter[Any]
) -> Coding:
    """Return the cells that name an end of the scale in words, with the value of that end."""
    labels = table.labels.get(scale.name, {})
    unread_cells = [cell for cell, value in coding.items() if value == NOT_A_NUMBER]
    word_by_cell = {cell: folded(labels.get(cell, cell)) for cell in unread_cells}

    words = Counter[str]()
    heading = folded(scale.name)
    for cell, word in word_by_cell.items():
        if has_letter(word) and not is_no_answer(word) and word != heading:
            words[word] += counts[cell]
    numbers = {
        value for value in coding.values() if isinstance(value, float) and scale.holds(value)
    }

    ends = place_stray_words(table, scale, words, numbers)
    if ends:
        spellings = {word: tidy(labels.get(cell, cell)) for cell, word in word_by_cell.items()}
        readings = " and ".join(f"“{spellings[word]}” as {end:g}" for word, end in ends.items())
        table.notes.append(f"The ends of '{scale.name}' are words: it was read with {readings}.")
    return {cell: ends[word] for cell, word in word_by_cell.items() if word in ends}


def _code_listed_answers(table: Table, scale: Scale) -> Coding:
    """Code a column whose scale is a list of answers. A cell may match by its label or its code."""
    # The scale's labels are the answers that the user listed. The table's are those of its codes.
    values = {folded(answer): float(value) for value, answer in enumerate(scale.labels, start=1)}
    labels = table.labels.get(scale.name, {})

    coding: Coding = {}
    for cell in set(table.columns[scale.name]):
        word = folded(labels.get(cell, cell))
        if word in values:
            coding[cell] = values[word]
        elif folded(cell) in values:
            coding[cell] = values[folded(cell)]
        elif is_blank(cell):
            coding[cell] = BLANK
        elif _lists_several(word, values.keys()):
            coding[cell] = SEVERAL_ANSWERS
        else:
            coding[cell] = NOT_LISTED

    _check_spelling(table, scale, coding)
    return coding


def _lists_several(text: str, answers: Collection[str]) -> bool:
    parts = [part.strip() for part in re.split("[,;]", text)]
    return len(parts) > 1 and all(part in answers for part in parts)


def _check_spelling(table: Table, scale: Scale, coding: Coding) -> None:
    """Raise InputError if nobody gave a listed answer, but somebody gave one spelt much like it."""
    used_values = set(coding.values())
    unused_answers = {
        folded(answer): answer
        for value, answer in enumerate(scale.labels, start=1)
        if value not in used_values
    }
    if not unused_answers:
        return

    labels = table.labels.get(scale.name, {})
    unlisted_cells = [cell for cell, value in coding.items() if value == NOT_LISTED]
    for cell in unlisted_cells[:_MAX_SPELLING_CHECKS]:
        answer = tidy(labels.get(cell, cell))
        matches = get_close_matches(
            answer.casefold(), unused_answers, n=1, cutoff=_MISSPELLING_SIMILARITY
        )
        if matches and _could_be_misspelling(matches[0], answer):
            raise InputError(
                f"in the column '{scale.name}', nobody answered “{unused_answers[matches[0]]}”, "
                f"and “{answer}” would be dropped.",
                source=table.source,
                mend="Spell it as the file does.",
            )


def _could_be_misspelling(listed: str, given: str) -> bool:
    """Return whether two answers that look alike may be meant as the same one.

    Numbers are not, and nor are two usual answers such as "Strongly agree" and "Strongly disagree".
    """
    both_are_known = is_scale_word(listed) and is_scale_word(given)
    return not both_are_known and not listed.isdecimal()
