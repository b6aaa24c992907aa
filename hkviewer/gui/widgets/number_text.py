"""Reading and writing numbers as people type them. This module knows nothing of widgets.

A comma can be a decimal mark, group thousands or separate two numbers. A point and a space can each
do two of those jobs. A text is read with every choice of jobs, and a mark keeps one job throughout.
What the field wants, and then the locale, rule readings out. If several remain, only the person
can say which was meant.
"""

import math
import re
import unicodedata
from collections.abc import Container, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from itertools import product

from PySide6.QtCore import QLocale

Reading = tuple[float, ...]
"""The numbers that a text may stand for. Those typed as digits alone are ints."""

_ARABIC_DECIMAL_MARK = "\N{ARABIC DECIMAL SEPARATOR}"
_PLAIN_MARKS = {
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "\N{IDEOGRAPHIC FULL STOP}": ".",
    "\N{IDEOGRAPHIC COMMA}": ",",
    "\N{ARABIC COMMA}": ",",
    "\N{ARABIC SEMICOLON}": ";",
    # These only ever group digits, as Python's underscore does.
    "'": "_",
    "\N{RIGHT SINGLE QUOTATION MARK}": "_",
    "\N{ARABIC THOUSANDS SEPARATOR}": "_",
    "\N{NO-BREAK SPACE}": "_",
    "\N{NARROW NO-BREAK SPACE}": "_",
    "\N{THIN SPACE}": "_",
}
_UNGROUPED = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,4})?")
_IN_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(_\d{3})+(\.\d*)?")
_IN_LAKHS = re.compile(r"[-+]?[1-9]\d?(_\d{2})+_\d{3}(\.\d*)?")
_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity)")
_LARGEST_INT = 10**30


@dataclass(frozen=True)
class Wanted:
    """What a field takes.

    Attributes:
        whole: Whether its numbers must be whole.
        counts: How many numbers it can take.
        in_rows: Whether it takes any number of rows, with semicolons between them. Then `counts`
            applies to each row.
    """

    whole: bool = False
    counts: Container[int] = (1,)
    in_rows: bool = False


class _Job(Enum):
    DECIMAL = auto()
    GROUP = auto()
    SEPARATE = auto()


@dataclass(frozen=True)
class _Style:
    """The job that each mark does in one way of reading."""

    point: _Job
    comma: _Job
    space: _Job

    def job_of(self, mark: str) -> _Job:
        return self.comma if mark == "," else self.point


_STYLES = [
    _Style(point, comma, space)
    for point, comma, space in product(
        (_Job.DECIMAL, _Job.GROUP), _Job, (_Job.SEPARATE, _Job.GROUP)
    )
    if (point, comma) != (_Job.GROUP, _Job.GROUP)
]


def decimal_mark(locale: QLocale) -> str:
    """Return the decimal mark that goes with the digits 0 to 9 in `locale`: a comma or a point."""
    return "," if locale.decimalPoint() == "," else "."


def _plain_character(character: str) -> str:
    if character in _PLAIN_MARKS:
        return _PLAIN_MARKS[character]
    if character.isdecimal():
        return str(unicodedata.decimal(character))
    if unicodedata.category(character) == "Cf":  # Such as the marks of writing direction.
        return ""
    if unicodedata.east_asian_width(character) == "F":  # Full-width punctuation and letters.
        return unicodedata.normalize("NFKC", character)
    return character


def _plain(text: str, locale: QLocale) -> str:
    """Return `text` with the digits and signs of ASCII, in lower case and without brackets."""
    text = text.lower().replace(locale.exponential().lower(), "e")
    group_mark = locale.groupSeparator()
    if group_mark not in ("", ".", ",", " "):
        text = text.replace(group_mark, "_")
    text = "".join(map(_plain_character, text.strip()))
    return text.lower().strip(" ()[]")


def _number(word: str, style: _Style, whole: bool) -> float | None:
    """Return the number that `word` is in `style`, or None if it is none."""
    if _NOT_FINITE.fullmatch(word):
        return float(word)  # Validation refuses these by name.
    marks = {
        ".": "." if style.point is _Job.DECIMAL else "_",
        ",": "." if style.comma is _Job.DECIMAL else "_",
        _ARABIC_DECIMAL_MARK: ".",
    }
    word = word.translate(str.maketrans(marks))
    if not any(form.fullmatch(word) for form in (_UNGROUPED, _IN_THOUSANDS, _IN_LAKHS)):
        return None
    exact = Decimal(word)
    digits_alone = "." not in word and "e" not in word
    if (whole or digits_alone) and abs(exact) < _LARGEST_INT and exact == int(exact):
        return int(exact)
    if exact != 0 and float(exact) == 0:
        return None  # It is too small for a float, and must not pass for 0.
    return float(exact)


def _row(text: str, style: _Style, whole: bool) -> Reading | None:
    """Return the numbers that `text` lists in `style`, or None if it is no such list."""
    if style.space is _Job.GROUP:
        text = re.sub(r"(?<=\d) (?=\d)", "_", text)
    if style.comma is _Job.SEPARATE:
        if re.search(r",0\d", text):  # Neither "1,000" nor "0,05" is a list.
            return None
        text = re.sub(r"(?<=.),", " ", text)
    words = re.sub(r";|,\s", " ", text).split()
    numbers = []
    for word in words:
        number = _number(word, style, whole)
        if number is None:
            return None
        numbers.append(number)
    return tuple(numbers)


def _reading(text: str, style: _Style, wanted: Wanted) -> Reading | None:
    """Return what `text` is in `style`, or None unless that is as many numbers as are wanted."""
    rows = text.strip("; ").split(";") if wanted.in_rows else [text]
    numbers: list[float] = []
    for row in rows:
        found = _row(row, style, wanted.whole)
        if found is None or len(found) not in wanted.counts:
            return None
        numbers.extend(found)
    return tuple(numbers)


def _preferred(styles: list[_Style], better: list[_Style]) -> list[_Style]:
    """Return those of `styles` that are among the `better` ones, or all if none is."""
    return [style for style in styles if style in better] or styles


def readings(text: str, wanted: Wanted, locale: QLocale) -> list[Reading]:
    """Return all that a person in `locale` may mean by `text`, in a field that takes `wanted`.

    There is no reading if the text is not as many numbers as are wanted. A fraction where a whole
    number is wanted is returned all the same, so that validation can say what is wrong with it.
    """
    text = _plain(text, locale)
    found = {}
    for style in _STYLES:
        reading = _reading(text, style, wanted)
        if reading is not None:
            found[style] = reading
    styles = list(found)

    own_mark = decimal_mark(locale)
    other_mark = "." if own_mark == "," else ","
    if wanted.whole:
        # Where the point is the decimal mark, "10,000" is not ten, and "10,00" is a slip.
        if text.endswith("00") and text.rstrip("0").endswith(other_mark):
            styles = [style for style in styles if style.job_of(other_mark) is _Job.GROUP]
        whole = [style for style in styles if all(isinstance(x, int) for x in found[style])]
        styles = _preferred(styles, whole)
    else:
        local = [style for style in styles if style.job_of(own_mark) is _Job.DECIMAL]
        styles = _preferred(styles, local)
    if not locale.groupSeparator().isspace():
        styles = _preferred(styles, [style for style in styles if style.space is _Job.SEPARATE])

    # Compared as text, since NaN does not equal itself.
    distinct = {written(found[style], locale): found[style] for style in styles}
    return sorted(distinct.values(), key=lambda reading: (len(reading), reading))


def _written_number(number: float, locale: QLocale, digits: int | None) -> str:
    if isinstance(number, int):
        return str(number)
    text = repr(float(number)).removesuffix(".0")
    if digits is not None:
        text = f"{number:.{digits}g}"
    return text.replace(".", decimal_mark(locale))


def written(
    numbers: Sequence[float], locale: QLocale, digits: int | None = None, row_length: int = 0
) -> str:
    """Return `numbers` as text that has just one reading in `locale`. Digits are never grouped.

    Args:
        numbers: What to write.
        locale: Gives the decimal mark.
        digits: The significant digits of a float; by default, all that it has.
        row_length: How many numbers make a row, if they come in rows.
    """
    words = [_written_number(number, locale, digits) for number in numbers]
    decimal_comma = decimal_mark(locale) == ","
    if not row_length:
        return ("; " if decimal_comma else ", ").join(words)
    within_row = " " if decimal_comma else ", "
    starts = range(0, len(words), row_length)
    return "; ".join(within_row.join(words[start : start + row_length]) for start in starts)


def grouped(count: int, locale: QLocale) -> str:
    """Return `count` with its thousands grouped by a mark that is no decimal mark in `locale`."""
    return locale.toString(count) if decimal_mark(locale) == "," else f"{count:,}"


def _described_number(number: float, locale: QLocale) -> str:
    text = written([number], locale)
    if re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", text):  # It still looks like thousands.
        return f"{text} (between {math.floor(number)} and {math.ceil(number)})"
    return text


def described(reading: Reading, locale: QLocale) -> str:
    """Return `reading` in words that nobody can mistake, whether or not `locale` is their own."""
    return " and ".join(_described_number(number, locale) for number in reading)
