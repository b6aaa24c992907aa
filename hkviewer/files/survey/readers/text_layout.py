"""Guessing from the start of a text file how it is laid out: its separator and its header."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

from hkviewer.files.survey.columns import has_all_names, has_letter
from hkviewer.files.survey.readers.header import HEAD_ROWS, Header, find_row_of_names, read_header

SAMPLE_LENGTH = 4_000_000
"""The layout is guessed from this many characters."""
_SEPARATORS = ("\t", ";", "|", ",", " ")
"""Of those that fit equally well, the first is taken."""
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)', re.IGNORECASE)
"""Excel reads a first line such as sep=; as naming the separator."""
_QUOTED_AND_SPACED = re.compile(r'"[^"]*" "')
"""How a header starts when R writes it with spaces: "name" "age"."""


class Layout(NamedTuple):
    separator: str
    header: Header
    has_row_names: bool
    """Whether each row starts with a name, as R writes it. The header then has a blank added."""


class _Fit(NamedTuple):
    """How well a separator fits a file. Fits compare as tuples, so earlier fields matter more."""

    has_wanted_names: bool
    header_has_words: bool
    splits_header: bool
    agreement: float
    """The share of rows that are as wide as the header."""


def csv_reader(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def guess_layout(sample: str, wanted: Sequence[str]) -> Layout:
    """Return the layout of a file that starts with `sample`, and should have the `wanted` names."""
    separator, head = _best_separator(sample, wanted)
    header = read_header(head, wanted)
    has_row_names = _has_row_names(sample, head[header.body_start :], len(header.names), separator)
    if has_row_names:
        header = Header(header.row, header.extra_rows, names=["", *header.names])
    return Layout(separator, header, has_row_names)


def _best_separator(sample: str, wanted: Sequence[str]) -> tuple[str, list[list[str]]]:
    """Return the separator that fits best, and the first rows as it splits them."""
    best_separator = ","
    best_rows: list[list[str]] = []
    best_fit = None
    for separator in _possible_separators(sample):
        reader = csv_reader(io.StringIO(sample, newline=""), separator)
        try:
            rows = list(islice(reader, HEAD_ROWS))
        except csv.Error:
            continue

        fit = _fit_of(rows, wanted)
        if separator == " " and not _is_separated_by_spaces(sample, fit):
            continue
        if best_fit is None or fit > best_fit:
            best_separator = separator
            best_rows = rows
            best_fit = fit
    return best_separator, best_rows


def _possible_separators(sample: str) -> Sequence[str]:
    declared = _DECLARED_SEPARATOR.match(sample)
    if declared and declared[1] in _SEPARATORS:
        return [declared[1]]
    return _SEPARATORS


def _fit_of(rows: list[list[str]], wanted: Sequence[str]) -> _Fit:
    header_index = find_row_of_names(rows, wanted)
    names = rows[header_index] if rows else []
    width = len(names)

    row_widths = Counter(len(row) for row in rows[header_index + 1 :] if any(row))
    # Rows with one cell more count nearly as well: that cell may be the row's name, or empty.
    agreeing_rows = max(row_widths[width], 0.9 * row_widths[width + 1])
    return _Fit(
        has_wanted_names=has_all_names(names, wanted),
        header_has_words=any(has_letter(name) for name in names),
        splits_header=width > 1,
        agreement=agreeing_rows / max(row_widths.total(), 1),
    )


def _is_separated_by_spaces(sample: str, fit: _Fit) -> bool:
    """Return whether spaces separate the cells. They split any sentence, so more must show it."""
    if not fit.splits_header:
        return False
    return fit.has_wanted_names or bool(_QUOTED_AND_SPACED.match(sample))


def _has_row_names(sample: str, body: list[list[str]], header_width: int, separator: str) -> bool:
    """Return whether each row starts with its name, which has no cell in the header, as in R."""
    rows = [row for row in body if any(row)]
    if len(sample) == SAMPLE_LENGTH:
        rows = rows[:-1]  # The sample may end in the middle of a row.
    if not rows or any(len(row) != header_width + 1 for row in rows):
        return False
    names = [row[0] for row in rows]
    if len(set(names)) < len(names):
        return False

    are_row_numbers = names == [str(number) for number in range(1, len(names) + 1)]
    # Parsing has removed the quotes, so the first few names are looked up in the raw text.
    are_quoted = all(re.search(rf'[\r\n]"{re.escape(name)}"', sample) for name in names[:3])

    last_column_is_empty = not any(row[-1].strip() for row in rows)
    if last_column_is_empty:
        # Each line may just end in a separator, so only R's default style is believed.
        next_cell_is_quoted = f'"1"{separator}"' in sample
        return are_row_numbers and are_quoted and not next_cell_is_quoted

    # Unquoted decimal commas, or a heading that is missing, also make one cell too many.
    are_single_words = all(re.fullmatch(r"[\w.-]+", name) for name in names)
    if not are_single_words:
        _, _, after_first_line = sample.partition("\n")
        has_unquoted_number = bool(re.search(rf"[{separator}]-?\d", after_first_line))
        return are_quoted and has_unquoted_number
    if separator == ",":
        return are_quoted or (are_row_numbers and len(names) > 2)
    return True
