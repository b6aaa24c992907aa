"""A sweep's table as Excel, R or pandas leave it: any separator, encoding and order of columns."""

import csv
import io
import re
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from itertools import zip_longest

from hkviewer.errors import brief
from hkviewer.storage import marked_encoding

_BLANK = {"", "na", "nan", "n/a", "#n/a", "#nv", "null", "none", "<na>", "missing"}
_TRUE = {"true", "t", "1", "1.0", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"}
_TRUE |= {"sant", "sann", "sand", "tosi", "prawda", "pravda", "igaz", "истина", "doğru"}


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
    if not value.is_finite() or abs(value.adjusted()) > 400:
        raise ValueError(f"{brief(text)} is not a number")
    return value


def last_digit(value: Decimal) -> float:
    """Return the place value of the last digit of `value` that is not 0.

    That is as much as rounding may have moved it.
    """
    return float(f"1e{value.normalize().as_tuple().exponent}")


def _decoded(raw: bytes) -> str:
    try:
        return raw.decode(marked_encoding(raw[:400]) or "utf-8")
    except UnicodeDecodeError:
        return raw.decode(marked_encoding(raw[:400]) or "cp1252", errors="replace")


def _folded(name: str) -> str:
    """R turns `share:Party 3` into `share.Party.3`, and may put an X in front of the first name."""
    return re.sub(r"\W", ".", name.strip().casefold()).removeprefix("ï..").removeprefix("x...")


class Rows:
    """The rows of a CSV file, each a mapping from column to text. Raises csv.Error for non-text."""

    def __init__(self, raw: bytes, known: list[str]) -> None:
        """Find the encoding, separator and header of `raw`, the bytes of the file.

        The header is whichever of the first ten rows has most of the `known` column names. Columns
        that are spelt nearly like one of those get that name.
        """
        self._text = _decoded(raw).rstrip("\x1a\0")
        self.cut_short = not self._text.endswith(("\n", "\r"))
        """Whether the last line has no end."""
        found = [self._find_header(separator, known) for separator in ",;\t| "]
        _, self._separator, self._header_line, header = max(found, key=lambda each: each[0])
        self.columns: list[str] = []
        for name in header:
            alike = [each for each in known if _folded(each) == _folded(name)]
            unused = [each for each in alike if each not in self.columns and each not in header]
            name = unused[0] if unused and name not in known else name
            while name in self.columns:
                name += " "
            self.columns.append(name)

    def _reader(self, separator: str) -> Iterator[list[str]]:
        return csv.reader(io.StringIO(self._text, newline=""), delimiter=separator)

    def _find_header(self, separator: str, known: list[str]) -> tuple[int, str, int, list[str]]:
        """(known names in it, separator, row number, cells) of the best among the first rows."""
        wanted, head = set(map(_folded, known)), io.StringIO(self._text[:100_000], newline="")
        rows = zip(range(1, 11), csv.reader(head, delimiter=separator), strict=False)
        scored = [(len(wanted & set(map(_folded, row))), separator, n, row) for n, row in rows]
        filled = [each for each in scored if any(cell.strip() for cell in each[3])]
        return max(filled, key=lambda each: each[0], default=(0, separator, 0, []))

    def __iter__(self) -> Iterator[tuple[int, dict[str, str], bool]]:
        """(row number, cells, whether it is the last) for each row that is not empty."""
        waiting = None
        for line, row in enumerate(self._reader(self._separator), 1):
            if line > self._header_line and any(cell.strip() for cell in row):
                if waiting:
                    yield *waiting, False
                if len(row) == len(self.columns) + 1 and row[0].isdecimal() and row[-1]:
                    del row[0]  # R's write.table has no header for the rows' names.
                if any(row[len(self.columns) :]):
                    raise csv.Error(f"row {line} has more cells than the header")
                waiting = (
                    line,
                    dict(zip_longest(self.columns, row[: len(self.columns)], fillvalue="")),
                )
        if waiting:
            yield *waiting, True
