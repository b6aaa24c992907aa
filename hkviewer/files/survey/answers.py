"""From the cells of a column to numbers, with a reason for each cell that is none."""

import math
import re
from collections.abc import Iterable
from numbers import Real
from typing import Any
from unicodedata import normalize

from hkviewer.errors import InputError, option
from hkviewer.files.survey.columns import Table, tidy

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
_NUMBER_LAST = re.compile(rf"[^\W\d]\D*?[(\[]({_DIGITS})[)\]]")
"""As in "Very liberal (1)"."""
_PERCENT = re.compile(rf"({_DIGITS}) ?%")
_TICKS = re.compile(r"\d{1,2}( ?[,;|] ?\d{1,2})+")
_WORDED_TICKS = re.compile(r"\d+[.:)]? ?\D+[,;] ?\d+ ?[-–.:)] ?\D.*|\D+\(\d+\) ?[,;].*\(\d+\)")


def is_blank(cell: Any) -> bool:
    """Return whether `cell` is empty, or is one of the ways of writing NA."""
    return (text := tidy(cell)).casefold() in _MISSING or bool(re.fullmatch(r"\.[a-z]?", text))


def digits_in(text: str) -> str | None:
    """Return the number that `text` stands for, as it is written there, or None."""
    text = re.sub(r"(?<=\d)[ '’](?=\d{3}\b)", "", normalize("NFKC", text).replace("−", "-"))
    patterns = (_PLAIN, _PERCENT, _LABELLED, _NUMBER_LAST)
    return next((found[1] for pattern in patterns if (found := pattern.fullmatch(text))), None)


def _several_ticks(
    table: Table, name: str, texts: dict[Any, str], decimal: str | None, ends: tuple[float, float]
) -> set[Any]:
    """The cells in which several boxes are ticked. "1,3" may be those, or may be 1.3."""
    lists = {c: re.findall(r"\d+", text) for c, text in texts.items() if _TICKS.fullmatch(text)}
    pairs = {c: ticks for c, ticks in lists.items() if re.fullmatch(r"\d+,\d+", texts[c])}
    sure = {c for c, text in texts.items() if _WORDED_TICKS.fullmatch(text)} | (
        lists.keys() - pairs
    )
    rising = {
        c for c, (a, b) in pairs.items() if ends[0] <= int(a) < int(b) <= ends[1] and b[0] != "0"
    }
    if not rising or decimal == ",":
        return sure
    if decimal == "." or any("," in texts[cell] for cell in sure):
        return sure | (pairs.keys() if rising == pairs.keys() else rising)
    whole = any(text.isdecimal() for text in texts.values())
    if rising != pairs.keys() or not whole or any(re.search(r"\d\.\d", t) for t in texts.values()):
        return sure
    row, cell = next((row, cell) for row, cell in enumerate(table.columns[name]) if cell in rising)
    if table.separator == ";" or all(b == "5" for _, b in pairs.values()):
        table.notes.append(
            f"In '{name}', {texts[cell]} was read as a decimal. If it is two ticked boxes, give a "
            "point as the decimal mark."
        )
        return sure
    raise InputError(
        f"in the column '{name}', {table.place_of(row)}, it is ambiguous whether {texts[cell]} is "
        "a decimal or two ticked boxes.",
        source=table.source,
        mend=("Give ", option("the decimal mark", "--decimal"), ": a point leaves such rows out."),
    )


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


def numbers_in(
    table: Table, name: str, decimal: str | None, ends: tuple[float, float] | None = None
) -> tuple[dict[Any, float], set[Any]]:
    """Read the distinct cells of a column as numbers, also those such as "10 Right" and "50%".

    Args:
        table: Holds the column.
        name: The column's name.
        decimal: The decimal mark, "." or ",", or None to tell it from the column.
        ends: The least and the greatest answer, if it is a question. Up to 1, 50% is 0.5.

    Returns:
        The number of each cell that has one; and the cells in which several boxes are ticked.

    Raises:
        InputError: No mark is given, and a comma could mean more than one thing.
    """
    cells = set(table.columns[name])
    values: dict[Any, float] = {
        cell: float(cell) for cell in cells if isinstance(cell, Real) and cell == cell
    }
    texts = {cell: tidy(cell) for cell in cells}
    several = _several_ticks(table, name, texts, decimal, ends) if ends else set()
    rest = cells - several - values.keys()
    written = {cell: digits for cell in rest if (digits := digits_in(texts[cell]))}
    mark = decimal or _decimal_mark(table, name, written.values())
    for cell, digits in written.items():
        share = ends and max(map(abs, ends)) <= 1 and texts[cell].endswith("%")
        if not math.isnan(value := _value(digits, mark)):
            values[cell] = value / 100 if share else value
    return dict(values), several
