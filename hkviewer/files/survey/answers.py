"""Reading the cells of a column as numbers, however they are written.

The hard case is the comma. It may mark decimals (1,5), group thousands (1,234), or separate the
boxes that one person ticked (1,3). The rest of the column usually tells which.

"Digits" here are the whole text of a number, with its sign, points, commas and exponent.
"""

import math
import re
from collections.abc import Collection, Iterable
from numbers import Real
from typing import Any, NamedTuple
from unicodedata import normalize

from hkviewer.errors import InputError, option
from hkviewer.files.survey.columns import Table, tidy

_BLANKS = {
    "",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "null",
    "none",
    "-",
    "–",  # An en dash.
    "#n/a",
    "<na>",
    "\\n",  # Databases write NULL as \N. Cells are compared in lower case.
    "missing",
}
_STATA_MISSING = re.compile(r"\.[a-z]?")
"""Stata writes a missing value as ".", or as ".a" to ".z"."""

_LETTER = r"[^\W\d]"
"""A letter of any alphabet: a character of a word that is not a digit."""
_UNSIGNED = r"(?:\d[\d.,]*\d|[.,]?\d+)"
"""As in "1.234,5", with any marks between digits; or as in "7" and ".5"."""
_DIGITS = rf"[-+]?{_UNSIGNED}(?:[eE][-+]?\d+)?"

_PLAIN = re.compile(rf"'?({_DIGITS})\.?")
"""As in "5"; "5.", with a full stop; and "'5", which is how a spreadsheet keeps a cell as text."""
_PERCENT = re.compile(rf"({_DIGITS}) ?%")
_NUMBER_FIRST = re.compile(
    rf"""
    [(\[]? ({_DIGITS})
    (?: [.:)\]] [ ]? {_LETTER} .*           # "88. Don't know", "(5) Centre"
      | [ ]? [-–=]? [ ]? \(? {_LETTER} \D*  # "0 - Left", "10 (Right)"; not "3 or 4" or "1-2"
      | [.:)\]] [ ] .*                      # "2. 18 to 24"
    )
    """,
    re.VERBOSE,
)
_NUMBER_LAST = re.compile(rf"{_LETTER}\D*?[(\[]({_DIGITS})[)\]]")
"""As in "Very liberal (1)"."""
_SPACE_IN_THOUSANDS = re.compile(r"(?<=\d)[ '’](?=\d{3}\b)")
"""The space in 1 234, or the apostrophe in 1'234."""
_THOUSANDS = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
"""By mark, a whole number whose thousands that mark groups, such as 1,234,567."""

_TICKS = re.compile(r"\d{1,2}( ?[,;|] ?\d{1,2})+")
"""As in "1; 4" and "2,3,5"."""
_WORDED_TICKS = re.compile(
    r"""
      \d+ [.:)]? [ ]? \D+  [,;] [ ]?  \d+ [ ]? [-–.:)] [ ]? \D .*  # "1 - Low, 3 - Mid"
    | \D+ \(\d+\)  [ ]? [,;]  .* \(\d+\)                           # "Low (1), Mid (3)"
    """,
    re.VERBOSE,
)
_COMMA_PAIR = re.compile(r"\d+,\d+")
"""As in "1,3", which may be two ticked boxes or a decimal."""


class ColumnNumbers(NamedTuple):
    """What the distinct cells of a column mean."""

    values: dict[Any, float]
    """The number in each cell that has one."""
    multiple_answers: set[Any]
    """The cells in which several boxes are ticked."""


def is_blank(cell: Any) -> bool:
    """Return whether `cell` is empty, or is one of the ways of writing NA."""
    text = tidy(cell)
    return text.casefold() in _BLANKS or bool(_STATA_MISSING.fullmatch(text))


def digits_in(text: str) -> str | None:
    """Return the number that `text` stands for, with its points and commas as written; or None."""
    # NFKC makes full-width digits and no-break spaces plain, but leaves the typographic minus.
    text = normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    text = _SPACE_IN_THOUSANDS.sub("", text)
    for pattern in (_PLAIN, _PERCENT, _NUMBER_FIRST, _NUMBER_LAST):
        if match := pattern.fullmatch(text):
            return match[1]
    return None


def numbers_in(
    table: Table, name: str, decimal: str | None, ends: tuple[float, float] | None = None
) -> ColumnNumbers:
    """Read the distinct cells of a column as numbers, also those such as "10 Right" and "50%".

    `decimal` is the decimal mark, "." or ",", or None to tell it from the column.

    `ends` are the least and the greatest answer of the column's scale. With them, ticked boxes are
    recognised, and on a scale within ±1, 50% is read as 0.5. Without them, as for a column of
    weights, neither is done. A guess about ticked boxes goes into the table's notes.

    Raises:
        InputError: No mark is given, and a comma could mean more than one thing.
    """
    cells = set(table.columns[name])
    texts = {cell: tidy(cell) for cell in cells}
    values: dict[Any, float] = {
        cell: float(cell) for cell in cells if isinstance(cell, Real) and not math.isnan(cell)
    }

    multiple_answers: set[Any] = set()
    percent_is_fraction = False
    if ends:
        multiple_answers = _multiple_answers(table, name, texts, decimal, ends)
        low, high = ends
        percent_is_fraction = max(abs(low), abs(high)) <= 1

    digits_by_cell = {}
    for cell in cells - multiple_answers - values.keys():
        if digits := digits_in(texts[cell]):
            digits_by_cell[cell] = digits
    mark = decimal or _decimal_mark(table, name, digits_by_cell.values())

    for cell, digits in digits_by_cell.items():
        value = _parse_digits(digits, mark)
        if value is None:
            continue
        if percent_is_fraction and texts[cell].endswith("%"):
            value /= 100
        values[cell] = value
    return ColumnNumbers(values, multiple_answers)


def _parse_digits(digits: str, decimal: str) -> float | None:
    """Return the number that `digits` spell, or None.

    The mark that is not `decimal` groups thousands if it can, and otherwise marks decimals too. So
    with a decimal point, "1,234" is 1234, but "1,5" is 1.5.
    """
    thousands_mark = "," if decimal == "." else "."
    whole_part, _, _ = digits.partition(decimal)
    if _THOUSANDS[thousands_mark].fullmatch(whole_part):
        digits = digits.replace(thousands_mark, "")
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        return None


def _decimal_mark(table: Table, name: str, numbers: Iterable[str]) -> str:
    """Tell the decimal mark from the digits of a column's `numbers`, or raise InputError."""
    certain_marks = set()  # Those that must mark decimals somewhere, as in 1,5 and 1.234,5.
    doubtful_examples = {}  # By mark, a number such as 1,234, in which it may group thousands.
    for digits in numbers:
        marks = [mark for mark in ".," if mark in digits]
        if len(marks) == 2:
            last_mark = max(marks, key=digits.rfind)
            certain_marks.add(last_mark)
        elif marks and _THOUSANDS[marks[0]].fullmatch(digits):
            doubtful_examples[marks[0]] = digits
        else:
            certain_marks.update(marks)

    if len(certain_marks) == 1:
        return certain_marks.pop()

    # Neither mark is certain, or both are. The choice then matters only where thousands may be
    # grouped, since `_parse_digits` reads both 1.5 and 1,5 under either mark.
    if "," not in doubtful_examples:
        return "."
    if table.separator == ";" and "." not in doubtful_examples:
        return ","  # Spreadsheets separate cells by semicolons where the comma marks decimals.
    raise InputError(
        f"in the column '{name}', it is ambiguous whether the comma in {doubtful_examples[',']} "
        "marks decimals or thousands.",
        source=table.source,
        mend=("Give ", option("the decimal mark", "--decimal"), "."),
    )


def _multiple_answers(
    table: Table, name: str, texts: dict[Any, str], decimal: str | None, ends: tuple[float, float]
) -> set[Any]:
    """Return the cells in which several boxes are ticked. `texts` holds each cell's tidy text.

    A pair such as "1,3" may be two boxes, or may be 1.3. If nothing tells which, a note is added to
    the table, or InputError is raised.
    """
    surely_ticked = set()
    pairs = set()
    for cell, text in texts.items():
        if _WORDED_TICKS.fullmatch(text):
            surely_ticked.add(cell)
        elif _TICKS.fullmatch(text):
            if _COMMA_PAIR.fullmatch(text):
                pairs.add(cell)
            else:
                surely_ticked.add(cell)

    maybe_ticked = {cell for cell in pairs if _could_be_two_boxes(texts[cell], ends)}
    pairs_are_decimals = not maybe_ticked or decimal == ","
    if pairs_are_decimals:
        return surely_ticked

    commas_separate_boxes = decimal == "." or any("," in texts[cell] for cell in surely_ticked)
    if commas_separate_boxes:
        return surely_ticked | maybe_ticked

    # The pairs are left to be read as decimals. One such as "3,1" would show that this is right.
    nothing_shows_decimals = maybe_ticked == pairs and _is_column_of_whole_numbers(texts.values())
    if nothing_shows_decimals:
        _note_or_refuse_pairs(table, name, pairs)
    return surely_ticked


def _could_be_two_boxes(pair: str, ends: tuple[float, float]) -> bool:
    """Return whether a `pair` such as "1,3" names two answers on the scale, in rising order."""
    first, second = pair.split(",")
    low, high = ends
    has_leading_zero = second.startswith("0")  # "1,05" is a decimal, not the boxes 1 and 5.
    return low <= int(first) < int(second) <= high and not has_leading_zero


def _is_column_of_whole_numbers(texts: Collection[str]) -> bool:
    """Return whether some of `texts` are whole numbers, and none has a decimal point."""
    has_whole_number = any(text.isdecimal() for text in texts)
    has_decimal_point = any(re.search(r"\d\.\d", text) for text in texts)
    return has_whole_number and not has_decimal_point


def _note_or_refuse_pairs(table: Table, name: str, pairs: set[Any]) -> None:
    """Deal with cells such as "1,3" when nothing in their column tells what they mean.

    If decimals are likely, a note says that they were read so. Otherwise InputError is raised.
    """
    cells = table.columns[name]
    first_row = min(row for row, cell in enumerate(cells) if cell in pairs)
    example = tidy(cells[first_row])

    all_are_halves = all(tidy(cell).endswith(",5") for cell in pairs)
    if table.separator == ";" or all_are_halves:
        table.notes.append(
            f"In '{name}', {example} was read as a decimal. If it is two ticked boxes, give a "
            "point as the decimal mark."
        )
        return
    raise InputError(
        f"in the column '{name}', {table.place_of(first_row)}, it is ambiguous whether {example} "
        "is a decimal or two ticked boxes.",
        source=table.source,
        mend=("Give ", option("the decimal mark", "--decimal"), ": a point leaves such rows out."),
    )
