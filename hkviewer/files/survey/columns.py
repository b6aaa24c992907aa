"""What every kind of table file is read into."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

from hkviewer.errors import InputError, suggest

HEAD_ROWS = 200
"""The header is looked for among this many rows."""
NUMBER_LIKE = re.compile(r"[-+−]?[\d.,]+ ?%?")


@dataclass
class Table:
    """The raw cells of some columns of a table. Its length is the number of rows.

    Attributes:
        source: What messages call it, such as its file's path.
        names: Of all columns in the file.
        columns: Those that were asked for, under the names by which they were asked for.
        separator: What separates the cells of a text file. It is empty for other kinds.
        notes: Sentences for the user on guesses made in reading it.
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
        return len(next(iter(self.columns.values()), ()))

    def words(self, name: str) -> Sequence[Any]:
        """Return the cells of the column `name`, with each code's label in its place."""
        labels = self.labels.get(name)
        return [labels.get(c, c) for c in self.columns[name]] if labels else self.columns[name]

    def place_of(self, row: int) -> str:
        """Return where the `row`, counted from 0, is: such as "line 7"."""
        return f"line {self.lines[row]}" if self.lines else f"row {row + 1}"

    def only(self, keep: Sequence[Any]) -> "Table":
        """Return a table of just the rows for which `keep` is true."""
        columns = {name: list(compress(cells, keep)) for name, cells in self.columns.items()}
        return replace(self, columns=dict(columns), lines=list(compress(self.lines, keep)))


@dataclass(frozen=True)
class TableRequest:
    """What to read.

    Attributes:
        names: The columns; with none, all.
        limit: The most rows, or None for all.
        encoding: That of text which does not show its own. If it is None, it is guessed.
        source: What messages call the file. `read_table` fills it in.
    """

    names: tuple[str, ...] = ()
    limit: int | None = None
    encoding: str | None = None
    source: str = ""


class MissingColumn(InputError):
    """A table lacks a column that was asked for, which another table in its file may have."""


def tidy(cell: Any) -> str:
    """Return `cell` as text, without the padding and quotes that programs put around it.

    None and NaN give empty text, and a whole number has no decimals.
    """
    if cell is None or (isinstance(cell, str) and not cell):  # Sheets are mostly padding.
        return ""
    if isinstance(cell, float) and cell != cell:
        return ""
    text = str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
    text = " ".join(re.sub("[\ufeff\u200b\0]", "", unicodedata.normalize("NFC", text)).split())
    text = text[1:] if text.startswith('="') else text
    return text[1:-1].strip() if len(text) > 1 and text[0] == text[-1] in "'\"" else text


def folded(cell: Any) -> str:
    """Return `cell` as tidy text with its case folded, for comparing."""
    return tidy(cell).casefold()


def loose(name: Any) -> str:
    """Return a column's `name` without its case, spaces, underscores, points and hyphens."""
    return re.sub(r"[\s_.\-]+", "", folded(name))


def find_columns(source: str, names: Sequence[str], wanted: Sequence[str]) -> dict[str, int]:
    """Return the index of each `wanted` column among the header's `names`, by its wanted name.

    An exact name wins; else case, spaces, underscores, points and hyphens may differ. If none is
    wanted, every column that has a name is returned.

    Raises:
        InputError: A column is missing or ambiguous. The message starts with `source`.
    """
    if not wanted:
        return {name: names.index(name) for name in names if name}
    places = {}
    for name in wanted:
        found = [i for i, other in enumerate(names) if other == tidy(name)]
        found = found or [
            i for i, other in enumerate(names) if other and loose(other) == loose(name)
        ]
        if not found:
            raise MissingColumn(
                f"there is no column '{name}'.",
                source=source,
                mend=suggest(name, filter(None, names)),
            )
        if len(found) > 1:
            raise InputError(
                f"it is ambiguous which column '{name}' means: columns "
                f"{' and '.join(str(i + 1) for i in found)} have that name.",
                source=source,
                mend="Rename one of them.",
            )
        places[name] = found[0]
    return places


def names_all(row: Sequence[Any], wanted: Sequence[str]) -> bool:
    """Return whether `row` has every `wanted` name, loosely spelt. False if none is wanted."""
    return bool(wanted) and set(map(loose, wanted)) <= set(map(loose, row))


def find_header(rows: Sequence[Sequence[Any]], wanted: Sequence[str]) -> int:
    """Return the index of the header among `rows`, the first rows of a table.

    It is the fullest row that names every `wanted` column, and the first of equals. Failing that,
    it is the first row above the numbers that is about as full as any there.
    """
    cells = [[text for text in map(tidy, row) if text] for row in rows]
    numbers = [sum(bool(NUMBER_LIKE.fullmatch(text)) for text in row) for row in cells]
    naming = [i for i, row in enumerate(rows) if names_all(row, wanted)]
    if naming:
        return max(naming, key=lambda i: len(cells[i]))
    data = next(
        (i for i, row in enumerate(cells) if numbers[i] and 4 * numbers[i] >= len(row)), len(rows)
    )
    above = range(data) if any(cells[:data]) else range(len(rows))
    fullest = max((len(cells[i]) for i in above), default=0)
    candidates = [i for i in above if len(cells[i]) >= max(fullest - (fullest > 2), 1)] or [0]
    return candidates[-1] if fullest == 1 and data < len(rows) else candidates[0]
