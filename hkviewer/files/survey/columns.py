"""The table that every kind of file is read into, and the tidying and matching of its cells."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

from hkviewer.errors import InputError, suggest

NUMBER_LIKE = re.compile(r"[-+−]?[\d.,]+ ?%?")
"""As in "7", "−1,5" and "50 %"."""
_LETTER = re.compile(r"[^\W\d]")
"""A letter of any alphabet: a character of a word that is not a digit."""
_INVISIBLE = re.compile("[\ufeff\u200b\0]")
"""A byte-order mark, a space of zero width, or NUL."""


@dataclass
class Table:
    """The raw cells of some columns of a table. Its length is the number of rows.

    Attributes:
        source: What messages call the table, such as its file's path.
        names: The names of all columns in the file.
        columns: The columns that were asked for, under the names by which they were asked for.
        separator: What separates the cells of a text file. It is empty for other kinds.
        notes: Sentences for the user on guesses made in reading the table.
        wording: By column, the question that was asked, where the file gives it.
        labels: By column, the words that its codes stand for.
        levels: By column, all of its possible answers in the file's own order.
        lines: For a text file or a sheet, the line on which each row starts.
    """

    source: str
    names: list[str]
    columns: dict[str, Sequence[Any]]
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    wording: dict[str, str] = field(default_factory=dict)
    labels: dict[str, dict[Any, str]] = field(default_factory=dict)
    levels: dict[str, list[str]] = field(default_factory=dict)
    lines: Sequence[int] = ()

    def __len__(self) -> int:
        return max(map(len, self.columns.values()), default=0)

    def labelled_cells(self, name: str) -> Sequence[Any]:
        """Return the cells of the column `name`, with each code replaced by its label."""
        cells = self.columns[name]
        labels = self.labels.get(name)
        if not labels:
            return cells
        return [labels.get(cell, cell) for cell in cells]

    def place_of(self, row: int) -> str:
        """Return what a message calls a `row` that is counted from 0, such as "line 7"."""
        if self.lines:
            return f"line {self.lines[row]}"
        return f"row {row + 1}"

    def select_rows(self, keep: Sequence[bool]) -> "Table":
        """Return a table of just the rows for which `keep` is true. It shares this one's notes."""
        columns: dict[str, Sequence[Any]] = {
            name: list(compress(cells, keep)) for name, cells in self.columns.items()
        }
        return replace(self, columns=columns, lines=list(compress(self.lines, keep)))


@dataclass(frozen=True)
class TableRequest:
    """What to read from a table.

    Attributes:
        names: The wanted columns. If there are none, all columns are read.
        limit: The most rows to read, or None for all.
        encoding: The encoding of text that does not show its own. If it is None, it is guessed.
        source: What messages call the file. `read_table` fills it in.
    """

    names: tuple[str, ...] = ()
    limit: int | None = None
    encoding: str | None = None
    source: str = ""


class MissingColumn(InputError):
    """A table lacks a column that was asked for. Another table in the same archive may have it."""


def tidy(cell: Any) -> str:
    """Return `cell` as text, without the padding and quotes that programs put around it.

    None and NaN give empty text, and a whole number has no decimals.
    """
    if cell is None or (isinstance(cell, str) and not cell):  # Sheets are mostly empty cells.
        return ""
    if isinstance(cell, float):
        if math.isnan(cell):
            return ""
        if cell.is_integer():
            return str(int(cell))

    text = unicodedata.normalize("NFC", str(cell))
    text = _INVISIBLE.sub("", text)
    text = " ".join(text.split())
    if text.startswith('="'):  # A formula such as ="007" makes a spreadsheet keep a cell as text.
        text = text.removeprefix("=")
    is_quoted = len(text) > 1 and text[0] in "'\"" and text[-1] == text[0]
    return text[1:-1].strip() if is_quoted else text


def folded(cell: Any) -> str:
    """Return `cell` as tidy text with its case folded, for comparing."""
    return tidy(cell).casefold()


def loose_name(name: Any) -> str:
    """Return a column's `name` without its case, spaces, underscores, points and hyphens."""
    return re.sub(r"[\s_.\-]+", "", folded(name))


def filled_texts(cells: Iterable[Any]) -> list[str]:
    """Return the tidy text of each cell that is not empty."""
    return [text for text in map(tidy, cells) if text]


def printable(text: str) -> str:
    """Return `text` without the characters that cannot be printed."""
    return "".join(filter(str.isprintable, text))


def has_letter(text: str) -> bool:
    return bool(_LETTER.search(text))


def count_numbers(texts: Iterable[str]) -> int:
    """Return how many of `texts` look like a number."""
    return sum(1 for text in texts if NUMBER_LIKE.fullmatch(text))


def find_columns(source: str, names: Sequence[str], wanted: Sequence[str]) -> dict[str, int]:
    """Return the index of each `wanted` column among the header's `names`, by its wanted name.

    An exact name wins; else case, spaces, underscores, points and hyphens may differ. If no column
    is wanted, every column that has a name is returned.

    Raises:
        InputError: A column is missing or ambiguous. The message starts with `source`.
    """
    if not wanted:
        return {name: names.index(name) for name in names if name}
    return {name: _find_column(source, names, name) for name in wanted}


def _find_column(source: str, names: Sequence[str], wanted: str) -> int:
    exact_name = tidy(wanted)
    matches = [index for index, name in enumerate(names) if name == exact_name]
    if not matches:
        loose_wanted = loose_name(wanted)
        matches = [
            index for index, name in enumerate(names) if name and loose_name(name) == loose_wanted
        ]

    if not matches:
        raise MissingColumn(
            f"there is no column '{wanted}'.",
            source=source,
            mend=suggest(wanted, [name for name in names if name]),
        )
    if len(matches) > 1:
        numbers = " and ".join(str(index + 1) for index in matches)
        raise InputError(
            f"it is ambiguous which column '{wanted}' means: columns {numbers} have that name.",
            source=source,
            mend="Rename one of them.",
        )
    return matches[0]


def has_all_names(row: Sequence[Any], wanted: Sequence[str]) -> bool:
    """Return whether `row` has every `wanted` name, loosely spelt. False if none is wanted."""
    if not wanted:
        return False
    return set(map(loose_name, wanted)) <= set(map(loose_name, row))
