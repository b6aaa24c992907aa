"""Reading a sweep's table after Excel, R or pandas has saved it again.

They may change its encoding, its separator, the order and spelling of its columns, and how numbers,
booleans and missing values are written.
"""

import csv
import io
import re
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from itertools import islice, zip_longest
from typing import NamedTuple

from hkviewer.errors import brief
from hkviewer.storage import detect_encoding

_BLANK = {"", "na", "nan", "n/a", "#n/a", "#nv", "null", "none", "<na>", "missing"}
_TRUE = {"true", "t", "1", "1.0", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"}
_TRUE |= {"sant", "sann", "sand", "tosi", "prawda", "pravda", "igaz", "истина", "doğru"}
_SEPARATORS = (",", ";", "\t", "|", " ")
_GREATEST_EXPONENT = 400
"""A power of ten beyond this, up or down, is far outside the range of a float."""
_HEADER_ROWS = 10
_HEADER_CHARACTERS = 100_000
"""The header is looked for within this many rows and characters of the start."""


def is_blank(text: str) -> bool:
    """Return whether `text` is empty, or a word for a missing value such as NA."""
    return text.strip().casefold() in _BLANK


def is_true(text: str) -> bool:
    """Return whether `text` means true. Spreadsheets write it in the user's language."""
    return text.strip().casefold() in _TRUE


def decimal_in(text: str) -> Decimal:
    """Return the finite number in `text`, which may have a decimal point or comma.

    Raises:
        ValueError: It holds anything else.
    """
    try:
        value = Decimal(text.strip().replace(",", ".").replace("−", "-"))
    except InvalidOperation:
        raise ValueError(f"{brief(text)} is not a number") from None
    if not value.is_finite() or abs(value.adjusted()) > _GREATEST_EXPONENT:
        raise ValueError(f"{brief(text)} is not a number")
    return value


def last_digit(value: Decimal) -> float:
    """Return the place value of the last digit that is not 0, such as 0.01 for 1.250.

    Rounding cannot have moved the number by more than that.
    """
    exponent = value.normalize().as_tuple().exponent
    return float(f"1e{exponent}")


def _decoded(raw: bytes) -> str:
    """Decode as the file's start indicates, or else as UTF-8, or failing that as Windows-1252."""
    encoding = detect_encoding(raw[:400])
    try:
        return raw.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        return raw.decode(encoding or "cp1252", errors="replace")


def _comparable(name: str) -> str:
    """Return a column's name without the differences that R brings in.

    R turns `share:Party 3` into `share.Party.3`. It may also leave a garbled byte order mark in
    front of the first name.
    """
    dotted = re.sub(r"\W", ".", name.strip().casefold())
    return dotted.removeprefix("ï..").removeprefix("x...")


def _numbered_rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    return enumerate(reader, start=1)


def _has_content(cells: list[str]) -> bool:
    return any(cell.strip() for cell in cells)


class _Header(NamedTuple):
    """A row that may be the header, if the file has this separator."""

    separator: str
    line: int
    names: list[str]
    known_count: int
    """How many of the expected names it has."""


def _best_header(text: str, separator: str, known: list[str]) -> _Header:
    """Return the first of the opening rows with the most `known` names, or an empty header."""
    expected = {_comparable(name) for name in known}
    opening_rows = islice(_numbered_rows(text[:_HEADER_CHARACTERS], separator), _HEADER_ROWS)
    candidates = []
    for line, cells in opening_rows:
        if _has_content(cells):
            matches = expected & {_comparable(cell) for cell in cells}
            candidates.append(_Header(separator, line, cells, known_count=len(matches)))
    if not candidates:
        return _Header(separator, line=0, names=[], known_count=0)
    return max(candidates, key=lambda header: header.known_count)


def _restored_name(name: str, known: list[str], taken: list[str]) -> str:
    """Return the `known` name of which `name` is a respelling, unless it is already `taken`."""
    if name in known:
        return name
    for candidate in known:
        if candidate not in taken and _comparable(candidate) == _comparable(name):
            return candidate
    return name


def _column_names(header: list[str], known: list[str]) -> list[str]:
    """Return the header's names, restored to their known spelling and made distinct."""
    columns: list[str] = []
    for written in header:
        name = _restored_name(written, known, taken=[*columns, *header])
        while name in columns:
            name += " "
        columns.append(name)
    return columns


class Row(NamedTuple):
    """A row of a table. `line` counts all rows of the file from 1, as a spreadsheet does."""

    line: int
    cells: dict[str, str]
    is_last: bool


class Rows:
    """The rows of a CSV file that are not empty. If it is not such a file, csv.Error is raised.

    Attributes:
        columns: The names of the columns.
        cut_short: Whether the file ends without a line break.
    """

    def __init__(self, raw: bytes, known: list[str]) -> None:
        """Find the encoding, separator and header of `raw`, the bytes of the file.

        The header is whichever of the first ten rows has most of the `known` column names. Columns
        that are spelt nearly like one of those get that name.
        """
        self._text = _decoded(raw).rstrip("\x1a\0")  # Ctrl+Z and NUL can trail a file's text.
        self.cut_short = not self._text.endswith(("\n", "\r"))
        candidates = [_best_header(self._text, separator, known) for separator in _SEPARATORS]
        self._header = max(candidates, key=lambda header: header.known_count)
        self.columns = _column_names(self._header.names, known)

    def _by_column(self, line: int, cells: list[str]) -> dict[str, str]:
        """Return the cells by their column. A short row is filled up with empty ones."""
        width = len(self.columns)
        # R's write.table starts each row with its number, and has no header for that column.
        starts_with_row_number = len(cells) == width + 1 and cells[0].isdecimal() and cells[-1]
        if starts_with_row_number:
            cells = cells[1:]
        if any(cells[width:]):
            raise csv.Error(f"row {line} has more cells than the header")
        return dict(zip_longest(self.columns, cells[:width], fillvalue=""))

    def __iter__(self) -> Iterator[Row]:
        # Each row is held back until the next is found, because only that shows it is not the last.
        previous: Row | None = None
        for line, cells in _numbered_rows(self._text, self._header.separator):
            if line <= self._header.line or not _has_content(cells):
                continue
            if previous:
                yield previous
            previous = Row(line, self._by_column(line, cells), is_last=False)
        if previous:
            yield previous._replace(is_last=True)
