"""Finding the header among the first rows of a text file or a sheet.

Titles may stand above the row of names. Under it, Qualtrics and SurveyMonkey add more rows that
describe the columns, and those must not be read as people.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from hkviewer.files.survey.answers import digits_in, is_blank
from hkviewer.files.survey.columns import (
    count_numbers,
    filled_texts,
    folded,
    has_all_names,
    loose_name,
    tidy,
)
from hkviewer.files.survey.words import is_no_answer, is_scale_word

Row = Sequence[Any]

HEAD_ROWS = 200
"""The header is looked for among this many rows."""
_ROWS_BELOW = 39
"""So many rows under the names are looked at, to tell whether the header goes on."""
_SUBHEADINGS = {"response", "open-ended response"}
"""What SurveyMonkey writes under its questions."""
_IMPORT_ID = '{"ImportId"'
"""How the cells start in the last row of a header from Qualtrics."""
_MAX_QUALTRICS_ROWS = 3
"""That row is looked for among this many rows under the names."""


@dataclass
class Header:
    """The rows that stand above a table's answers.

    Attributes:
        row: The index of the row with the names.
        extra_rows: How many more rows of header follow it.
        names: The name of every column.
        wording: By the index of a column, its question as those extra rows give it.
    """

    row: int
    extra_rows: int
    names: list[str]
    wording: dict[int, str] = field(default_factory=dict)

    @property
    def body_start(self) -> int:
        """The index of the first row of answers."""
        return self.row + self.extra_rows + 1


def read_header(head: Sequence[Row], wanted: Sequence[str]) -> Header:
    """Return the header among `head`, the first rows of a table, given the `wanted` columns."""
    if not head:
        return Header(row=0, extra_rows=0, names=[])

    index = find_row_of_names(head, wanted)
    if _is_subheading_row(head, index) and not has_all_names(head[index], wanted):
        index -= 1  # The names are the questions, in the row above.
    names = _tidy_row(head[index])
    below = [_tidy_row(row) for row in head[index + 1 : index + 1 + _ROWS_BELOW]]

    header = Header(row=index, extra_rows=_count_extra_rows(names, below), names=names)
    if header.extra_rows and not _has_import_ids(below[0]):
        _add_wording(header, below[0])
    return header


def find_row_of_names(rows: Sequence[Row], wanted: Sequence[str]) -> int:
    """Return the index of the row that names the columns.

    It is the fullest row that has every `wanted` name, and the first of equals. Failing that, it is
    the first row above the numbers that is about as full as any there.
    """
    texts = [filled_texts(row) for row in rows]
    widths = [len(row_texts) for row_texts in texts]

    with_wanted_names = [index for index, row in enumerate(rows) if has_all_names(row, wanted)]
    if with_wanted_names:
        return max(with_wanted_names, key=lambda index: widths[index])

    numbers_start = _first_row_of_numbers(texts)
    searched_widths = widths[:numbers_start]
    if not any(searched_widths):
        searched_widths = widths
    fullest = max(searched_widths, default=0)
    if fullest == 0:
        return 0

    # With three or more columns, one name may be blank.
    min_width = fullest - 1 if fullest > 2 else fullest
    candidates = [index for index, width in enumerate(searched_widths) if width >= min_width]
    if fullest == 1 and numbers_start < len(rows):
        return candidates[-1]  # In a single column, a title is as full as the name under it.
    return candidates[0]


def _first_row_of_numbers(texts: list[list[str]]) -> int:
    """Return the first row in which a quarter or more of the cells are numbers, or else the end."""
    for index, row_texts in enumerate(texts):
        numbers = count_numbers(row_texts)
        if numbers and 4 * numbers >= len(row_texts):
            return index
    return len(texts)


def _tidy_row(row: Row) -> list[str]:
    return [tidy(cell) for cell in row]


def _is_subheading_row(rows: Sequence[Row], index: int) -> bool:
    """Return whether a row has SurveyMonkey's subheadings, and the row above it has some text."""
    if index == 0 or not filled_texts(rows[index - 1]):
        return False
    return any(folded(cell) in _SUBHEADINGS for cell in rows[index])


def _has_import_ids(row: list[str]) -> bool:
    return any(text.startswith(_IMPORT_ID) for text in row)


def _count_extra_rows(names: list[str], below: list[list[str]]) -> int:
    """Return how many of the rows `below` the names still belong to the header."""
    for count, row in enumerate(below[:_MAX_QUALTRICS_ROWS], start=1):
        if _has_import_ids(row):
            return count
    if below and _is_more_header(below[0], names, later_rows=below[1:]):
        return 1
    return 0


def _is_more_header(row: list[str], names: list[str], later_rows: list[list[str]]) -> bool:
    """Return whether `row`, just under the names, describes the columns rather than a person."""
    texts = {column: text for column, text in enumerate(row) if text}
    if not texts or count_numbers(texts.values()):
        return False

    # Answers recur further down their column, and headings do not.
    later_texts = {column: _texts_in_column(later_rows, column) for column in texts}
    unique_texts = [text for column, text in texts.items() if text not in later_texts[column]]
    if any(text.casefold() in _SUBHEADINGS for text in unique_texts):
        return True
    if len(unique_texts) < len(texts):
        return False

    above_numbers = [text for column, text in texts.items() if _are_numbers(later_texts[column])]
    return (
        _repeats_names(row, names)
        or _are_descriptions(above_numbers)
        or _are_mostly_questions(unique_texts)
    )


def _texts_in_column(rows: list[list[str]], column: int) -> list[str]:
    return [row[column] for row in rows if column < len(row) and row[column]]


def _are_numbers(texts: list[str]) -> bool:
    """Return whether there are some `texts`, and four in five of them look like numbers."""
    return bool(texts) and count_numbers(texts) >= 0.8 * len(texts)


def _repeats_names(row: list[str], names: list[str]) -> bool:
    """Return whether `row` repeats the names above it, as "Start Date" does under "StartDate".

    Two such cells are enough, or one in a row that has only one or two filled.
    """
    repeats = 0
    for name, text in zip(names, row, strict=False):
        if loose_name(text) and loose_name(text) == loose_name(name):
            repeats += 1
    filled = sum(1 for text in row if text)
    needed = 1 if filled <= 2 else 2
    return repeats >= needed


def _are_descriptions(texts: list[str]) -> bool:
    """Return whether `texts`, which stand above columns of numbers, cannot well be answers."""
    unexpected = [text for text in texts if not _is_usual_answer(text)]
    for text in unexpected:
        is_sentence = len(text.split()) > 4 and not digits_in(text)
        if is_sentence or "?" in text:
            return True
    all_hold_numbers = all(digits_in(text) for text in unexpected)  # Such as "10 Right".
    return len(unexpected) > 1 and not all_hold_numbers


def _is_usual_answer(text: str) -> bool:
    return is_blank(text) or is_no_answer(text) or is_scale_word(text)


def _are_mostly_questions(texts: list[str]) -> bool:
    questions = [text for text in texts if "?" in text and len(text) > 10]
    return 2 * len(questions) >= len(texts)


def _add_wording(header: Header, row: list[str]) -> None:
    """Put the questions in `row` into the header's wording, and name unnamed columns after them."""
    for column, text in enumerate(row):
        if not text or text.casefold() in _SUBHEADINGS:
            continue
        header.wording[column] = text

        # The items of a grid stand under one question, which heads only the first of them.
        while len(header.names) <= column:
            header.names.append("")
        if not header.names[column]:
            header.names[column] = text
