"""From the cells of a column to numbers, with a reason for each cell that is none."""

import math
import re
from collections.abc import Iterable
from numbers import Real
from typing import Any
from unicodedata import normalize

import numpy as np

from hkviewer.errors import InputError, option
from hkviewer.files.survey.columns import Table, tidy

BLANK, NOT_A_NUMBER = "blank or NA", "not a number"
_MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "null",
    "none",
    "-",
    "–",
    "#n/a",
    "<na>",
    "\\n",
    "missing",
}
_DIGITS = r"[-+]?(?:\d[\d.,]*\d|[.,]?\d+|\d)(?:[eE][-+]?\d+)?"
_PLAIN = re.compile(rf"'?({_DIGITS})\.?")
# "88. Don't know", "(5) Centre", "0 - Left", "10 Right"; but not "3 or 4" or "1-2".
_LABELLED = re.compile(
    rf"[(\[]?({_DIGITS})(?:[.:)\]] ?[^\W\d].*| ?[-–=]? ?\(?[^\W\d]\D*|[.:)\]] .*)"
)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


def _digits(text: str) -> str | None:
    text = re.sub(r"(?<=\d)[ '’](?=\d{3}\b)", "", normalize("NFKC", text).replace("−", "-"))
    found = _PLAIN.fullmatch(text) or _LABELLED.fullmatch(text)
    return found[1] if found else None


def _decimal_mark(table: Table, name: str, texts: Iterable[str]) -> str:
    """The column's own evidence decides; 1,234 alone could mean two things."""
    certain, doubtful = set(), {}
    for text in texts:
        marks = [mark for mark in ".," if mark in text]
        if len(marks) == 2:
            certain.add(max(marks, key=text.rfind))
        elif marks and _GROUPED[marks[0]].fullmatch(text):
            doubtful[marks[0]] = text
        else:
            certain.update(marks)
    if len(certain) == 1:
        return certain.pop()
    if "," not in doubtful:
        return "."
    if table.separator == ";" and "." not in doubtful:
        return ","
    raise InputError(
        f"in the column '{name}', it is ambiguous whether the comma in {doubtful[',']} "
        "marks decimals or thousands.",
        source=table.source,
        mend=("Give ", option("the decimal mark", "--decimal"), "."),
    )


def _value(digits: str, decimal: str) -> float:
    other = "," if decimal == "." else "."
    if _GROUPED[other].fullmatch(digits.partition(decimal)[0]):
        digits = digits.replace(other, "")
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        return math.nan


def numbers_in(table: Table, name: str, decimal: str | None) -> tuple[np.ndarray, np.ndarray]:
    """Read the column `name` of `table` as numbers, also from cells such as "10 Right".

    `decimal` is the decimal mark, "." or ",", or None to tell it from the column.

    Returns:
        The values, with NaN where there is none; and a mask of the cells that are blank or NA.

    Raises:
        InputError: No mark is given, and a comma could mark decimals or thousands.
    """
    cells = table.columns[name]
    values: dict[Any, float] = {}
    blank, written = set(), {}
    for cell in set(cells):
        if isinstance(cell, Real) and cell == cell:
            values[cell] = float(cell)
        elif (text := tidy(cell)).casefold() in _MISSING or re.fullmatch(r"\.[a-z]?", text):
            blank.add(cell)
        elif digits := _digits(text):
            written[cell] = digits
    mark = decimal or _decimal_mark(table, name, written.values())
    values |= {cell: _value(digits, mark) for cell, digits in written.items()}
    numbers = np.array([values.get(cell, math.nan) for cell in cells], dtype=float)
    return numbers, np.array([cell in blank for cell in cells], dtype=bool)
