"""Reading and writing numbers as people type them. This module knows nothing of widgets.

A comma can be a decimal mark, group thousands or separate two numbers. A point and a space can each
do two of those jobs. A convention gives each mark one job for the whole text, and the text is read
under every convention. What the field wants, and then the locale, rule readings out. If several
remain, only the person can say which was meant.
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
_ASCII_MARKS = {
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

# The forms of a number, once its decimal mark is "." and its grouping mark is "_".
_SIGN = r"[-+]?"
_DIGITS_AND_POINT = r"(\d+\.?\d*|\.\d+)"  # 1234, 1234.5 or .5
_EXPONENT = r"(e[-+]?\d{1,4})?"  # e-3, or nothing
_FRACTION = r"(\.\d*)?"  # .5, or nothing
_THOUSANDS = r"[1-9]\d{0,2}(_\d{3})+"  # 1_234_567
_LAKHS = r"[1-9]\d?(_\d{2})+_\d{3}"  # 12_34_567, as in India
_UNGROUPED = re.compile(_SIGN + _DIGITS_AND_POINT + _EXPONENT)
_IN_THOUSANDS = re.compile(_SIGN + _THOUSANDS + _FRACTION)
_IN_LAKHS = re.compile(_SIGN + _LAKHS + _FRACTION)
_NOT_FINITE = re.compile(_SIGN + "(nan|inf|infinity)")

_SPACE_BETWEEN_DIGITS = re.compile(r"(?<=\d) (?=\d)")  # As in "1 000", but not "1, 2".
_COMMA_BEFORE_LEADING_ZERO = re.compile(r",0\d")  # As in "1,000" and "0,05", but not "1,0.5".
_COMMA_AFTER_THE_START = re.compile(r"(?<=.),")  # As in "1,5", but not ",5".
_CLEAR_SEPARATOR = re.compile(r";|,\s")
"""These separate numbers under every convention."""
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")  # As in "1.125" and "12,500".

_INT_LIMIT = 10**30
"""Whole numbers of this size and more are read as floats."""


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
class _Convention:
    """The job that each mark does in one way of reading."""

    point: _Job
    comma: _Job
    space: _Job

    def job_of(self, mark: str) -> _Job:
        if mark == ".":
            return self.point
        if mark == ",":
            return self.comma
        assert mark == " "
        return self.space


def _all_conventions() -> list[_Convention]:
    point_jobs = (_Job.DECIMAL, _Job.GROUP)
    comma_jobs = (_Job.DECIMAL, _Job.GROUP, _Job.SEPARATE)
    space_jobs = (_Job.SEPARATE, _Job.GROUP)
    conventions = []
    for point, comma, space in product(point_jobs, comma_jobs, space_jobs):
        both_group = point is _Job.GROUP and comma is _Job.GROUP
        if not both_group:
            conventions.append(_Convention(point, comma, space))
    return conventions


_CONVENTIONS = _all_conventions()

_Candidates = dict[_Convention, Reading]
"""The readings of one text that have not been ruled out, by the conventions that give them."""


def decimal_mark(locale: QLocale) -> str:
    """Return the decimal mark that goes with the digits 0 to 9 in `locale`: a comma or a point."""
    return "," if locale.decimalPoint() == "," else "."


# Reading


def readings_of(text: str, wanted: Wanted, locale: QLocale) -> list[Reading]:
    """Return all that a person in `locale` may mean by `text`, in a field that takes `wanted`.

    There is no reading if the text is not as many numbers as are wanted. A fraction where a whole
    number is wanted is returned all the same, so that validation can say what is wrong with it.
    """
    text = _normalised(text, locale)
    candidates: _Candidates = {}
    for convention in _CONVENTIONS:
        reading = _read(text, convention, wanted)
        if reading is not None:
            candidates[convention] = reading

    if wanted.whole:
        candidates = _without_false_whole_numbers(candidates, text, locale)
        candidates = _prefer_whole_numbers(candidates)
    else:
        candidates = _prefer_job(candidates, decimal_mark(locale), _Job.DECIMAL)
    if not locale.groupSeparator().isspace():
        candidates = _prefer_job(candidates, " ", _Job.SEPARATE)

    # Readings are compared as text, since NaN does not equal itself.
    distinct = {format_numbers(reading, locale): reading for reading in candidates.values()}
    return sorted(distinct.values(), key=lambda reading: (len(reading), reading))


def _without_false_whole_numbers(
    candidates: _Candidates, text: str, locale: QLocale
) -> _Candidates:
    """Drop the readings that take a foreign decimal mark and some zeros for a whole number.

    Where the point is the decimal mark, "10,000" is not ten, and "10,00" is a slip.
    """
    foreign_mark = "." if decimal_mark(locale) == "," else ","
    ends_in_mark_and_zeros = text.endswith("00") and text.rstrip("0").endswith(foreign_mark)
    if not ends_in_mark_and_zeros:
        return candidates
    return _with_job(candidates, foreign_mark, _Job.GROUP)


def _with_job(candidates: _Candidates, mark: str, job: _Job) -> _Candidates:
    """Return the candidates in which `mark` does `job`."""
    return {
        convention: reading
        for convention, reading in candidates.items()
        if convention.job_of(mark) is job
    }


def _prefer_job(candidates: _Candidates, mark: str, job: _Job) -> _Candidates:
    """Return the candidates in which `mark` does `job`, or all of them if it does in none."""
    return _with_job(candidates, mark, job) or candidates


def _prefer_whole_numbers(candidates: _Candidates) -> _Candidates:
    """Return the candidates that hold only whole numbers, or all of them if none does."""
    whole: _Candidates = {}
    for convention, reading in candidates.items():
        if all(isinstance(number, int) for number in reading):
            whole[convention] = reading
    return whole or candidates


def _normalised(text: str, locale: QLocale) -> str:
    """Return `text` with the digits and signs of ASCII, in lower case and without brackets."""
    text = text.lower().replace(locale.exponential().lower(), "e")
    group_mark = locale.groupSeparator()
    if group_mark not in ("", ".", ",", " "):
        text = text.replace(group_mark, "_")
    text = "".join(_normalised_character(character) for character in text.strip())
    return text.lower().strip(" ()[]")


def _normalised_character(character: str) -> str:
    if character in _ASCII_MARKS:
        return _ASCII_MARKS[character]
    if character.isdecimal():
        return str(unicodedata.decimal(character))
    if unicodedata.category(character) == "Cf":  # Invisible ones, as for the writing direction.
        return ""
    if unicodedata.east_asian_width(character) == "F":  # Full-width punctuation and letters.
        return unicodedata.normalize("NFKC", character)
    return character


def _read(text: str, convention: _Convention, wanted: Wanted) -> Reading | None:
    """Return the numbers in `text`, or None unless it is as many numbers as are wanted."""
    rows = text.strip("; ").split(";") if wanted.in_rows else [text]
    numbers: list[float] = []
    for row in rows:
        row_numbers = _read_row(row, convention, whole=wanted.whole)
        if row_numbers is None or len(row_numbers) not in wanted.counts:
            return None
        numbers.extend(row_numbers)
    return tuple(numbers)


def _read_row(text: str, convention: _Convention, *, whole: bool) -> Reading | None:
    """Return the numbers that `text` lists, or None if it is not a list of numbers."""
    if convention.space is _Job.GROUP:
        text = _SPACE_BETWEEN_DIGITS.sub("_", text)
    if convention.comma is _Job.SEPARATE:
        if _COMMA_BEFORE_LEADING_ZERO.search(text):  # Neither "1,000" nor "0,05" is a list.
            return None
        text = _COMMA_AFTER_THE_START.sub(" ", text)
    words = _CLEAR_SEPARATOR.sub(" ", text).split()

    numbers = []
    for word in words:
        number = _read_number(word, convention, whole=whole)
        if number is None:
            return None
        numbers.append(number)
    return tuple(numbers)


def _read_number(word: str, convention: _Convention, *, whole: bool) -> float | None:
    """Return the number that `word` is, or None if it is not one.

    A whole number comes back as an int if it is typed as digits alone, or if `whole` is set.
    """
    if _NOT_FINITE.fullmatch(word):
        return float(word)  # Validation refuses these, and says why.

    python_marks = {
        ".": "." if convention.point is _Job.DECIMAL else "_",
        ",": "." if convention.comma is _Job.DECIMAL else "_",
        _ARABIC_DECIMAL_MARK: ".",
    }
    word = word.translate(str.maketrans(python_marks))
    if not any(form.fullmatch(word) for form in (_UNGROUPED, _IN_THOUSANDS, _IN_LAKHS)):
        return None

    exact = Decimal(word)
    digits_alone = "." not in word and "e" not in word
    if (whole or digits_alone) and abs(exact) < _INT_LIMIT and exact == int(exact):
        return int(exact)
    if exact != 0 and float(exact) == 0:
        return None  # It is too small for a float, and must not pass for 0.
    return float(exact)


# Writing


def format_numbers(
    numbers: Sequence[float], locale: QLocale, digits: int | None = None, row_length: int = 0
) -> str:
    """Return `numbers` as text that has just one reading in `locale`. Digits are never grouped.

    A float is rounded to `digits` significant digits, if that is given. With a `row_length`, the
    numbers come in rows of that length, with semicolons between the rows.
    """
    words = [_written_number(number, locale, digits) for number in numbers]
    decimal_comma = decimal_mark(locale) == ","
    if not row_length:
        separator = "; " if decimal_comma else ", "
        return separator.join(words)

    separator = " " if decimal_comma else ", "
    rows = []
    for start in range(0, len(words), row_length):
        rows.append(separator.join(words[start : start + row_length]))
    return "; ".join(rows)


def _written_number(number: float, locale: QLocale, digits: int | None) -> str:
    if isinstance(number, int):
        return str(number)
    in_full = repr(float(number)).removesuffix(".0")
    text = in_full if digits is None else f"{number:.{digits}g}"
    return text.replace(".", decimal_mark(locale))


def format_count(count: int, locale: QLocale) -> str:
    """Return `count` with its thousands grouped, by a mark that is not the locale's decimal one."""
    if decimal_mark(locale) == ",":
        return locale.toString(count)
    return f"{count:,}"


def describe_reading(reading: Reading, locale: QLocale) -> str:
    """Return `reading` in words that nobody can mistake, whether or not `locale` is their own."""
    return " and ".join(_described_number(number, locale) for number in reading)


def _described_number(number: float, locale: QLocale) -> str:
    text = format_numbers([number], locale)
    if _LIKE_THOUSANDS.fullmatch(text):  # "1.125" could still be taken for 1125.
        return f"{text} (between {math.floor(number)} and {math.ceil(number)})"
    return text
