"""Reading CSV and TSV files as people really save them.

Rows stream past, and only the wanted cells are kept.
"""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import Table, TableRequest, count_numbers
from hkviewer.files.survey.readers.rows import collect_table
from hkviewer.files.survey.readers.text_layout import (
    SAMPLE_LENGTH,
    Layout,
    csv_reader,
    guess_layout,
)
from hkviewer.progress import Progress
from hkviewer.storage import detect_encoding

_SENTINEL = "\ue000end"
"""A last line that we add, with a private-use character so that no real line equals it.

If it turns up inside a cell, that cell's quote was never closed.
"""
_PADDING = " \t\x1a"
"""A line of only these is empty. The last is the end-of-file mark of DOS."""
_MAX_LINE_BREAKS_IN_ROW = 50
_ROWS_BETWEEN_REPORTS = 4096


def read_text_table(path: Path, request: TableRequest, progress: Progress) -> Table:
    """Read a text file. Progress is counted in bytes.

    The separator and the header are found from the first rows. The encoding is the one that the
    file shows, or else the request's, or else the first of UTF-8, cp1252 and Latin-1 that fits.

    Raises:
        InputError: The file is empty, malformed or in another encoding, or lacks a column.
    """
    with path.open("rb") as file:
        encoding = detect_encoding(file.read(400)) or request.encoding
    try:
        if encoding:
            return _read(path, request, encoding, progress)
        return _read_in_any_encoding(path, request, progress)
    except UnicodeError:
        raise InputError(
            f"it is damaged, or is not {encoding} text.",
            source=request.source,
            mend="Save it again as UTF-8.",
        ) from None
    except LookupError:
        raise InputError(
            f"there is no encoding '{encoding}'.",
            source=request.source,
            mend="Use a name such as cp1250.",
        ) from None
    except csv.Error as error:
        raise InputError(
            f"cannot read this as a table ({error}).",
            source=request.source,
            mend="Look for a quote that is not closed.",
        ) from None


def _read_in_any_encoding(path: Path, request: TableRequest, progress: Progress) -> Table:
    with suppress(UnicodeError):
        return _read(path, request, "utf-8", progress)

    try:
        encoding = "cp1252"
        table = _read(path, request, encoding, progress)
    except UnicodeError:
        encoding = "latin-1"  # Any bytes are valid in it.
        table = _read(path, request, encoding, progress)
    table.notes.append(
        f"{Path(request.source).name} is not Unicode, and was read as {encoding}. "
        "If names look wrong, give its encoding."
    )
    return table


def _read(path: Path, request: TableRequest, encoding: str, progress: Progress) -> Table:
    size = path.stat().st_size
    with path.open("rb") as file, io.TextIOWrapper(file, encoding, newline="") as lines:
        sample = lines.read(SAMPLE_LENGTH)
        if _is_binary(sample):
            raise InputError(
                "this is not a table.",
                source=request.source,
                mend="Use a CSV file, a workbook, or a file from Stata, SPSS or R.",
            )
        layout = guess_layout(sample, request.names)

        def report_progress() -> None:
            progress(file.tell(), size)

        lines.seek(0)
        reader = csv_reader(chain(lines, [_SENTINEL]), layout.separator)
        _skip_rows(reader, layout.header.body_start, request.source)
        body = _body_rows(reader, layout, request.source, report_progress)
        table = collect_table(layout.header, body, request)

    table.separator = layout.separator
    if layout.has_row_names:
        table.notes.append("The first cell of each row was taken for its name, as R writes it.")
    return table


def _is_binary(sample: str) -> bool:
    """Return whether `sample` starts with too many NULs for text: over three, and 1 in 400."""
    start = sample[:4000]
    return start.count("\0") > max(len(start) // 400, 3)


def _skip_rows(reader: Any, count: int, source: str) -> None:
    for _ in range(count):
        line = reader.line_num + 1
        row: list[str] = next(reader, [])
        if row != [_SENTINEL] and "".join(row).endswith(_SENTINEL):
            raise _unclosed_quote_error(line, source)


def _body_rows(
    reader: Any, layout: Layout, source: str, report_progress: Callable[[], None]
) -> Iterator[tuple[int, list[str]]]:
    """Yield the line on which each row starts, and the row. An ambiguous one raises InputError."""
    width = len(layout.header.names)
    line = reader.line_num + 1
    for count, row in enumerate(reader):
        if row == [_SENTINEL]:
            return

        if row and row[-1].endswith(_SENTINEL):
            # A quote that opens on the file's last line does no harm.
            row[-1] = row[-1].removesuffix(_SENTINEL).rstrip()
            if reader.line_num > line and len(row[-1].splitlines()) > 1:
                raise _unclosed_quote_error(line, source)
        spans_lines = reader.line_num > line
        if spans_lines and _has_swallowed_rows(row, width, layout.separator):
            raise _unclosed_quote_error(line, source)

        if len(row) > width and any(cell.strip() for cell in row[width:]):
            raise InputError(
                f"line {line} has {len(row)} cells, but the header has "
                f"{width}, so the columns are ambiguous.",
                source=source,
                mend="Put cells that hold the separator in quotes, or name every column.",
            )

        is_only_padding = len(row) == 1 and not row[0].strip(_PADDING)
        if is_only_padding:
            yield line, []
        else:
            yield line, row

        line = reader.line_num + 1
        if count % _ROWS_BETWEEN_REPORTS == 0:
            report_progress()


def _has_swallowed_rows(row: list[str], width: int, separator: str) -> bool:
    """Return whether lines inside the cells of `row` look like rows of their own.

    That happens if a quote is left open, and a stray quote further down closes it.
    """
    inner_lines = []
    for cell in row:
        inner_lines += cell.splitlines()[1:]
    if len(inner_lines) > _MAX_LINE_BREAKS_IN_ROW:
        return True

    split_lines = [line.split(separator) for line in inner_lines]
    full_rows = [cells for cells in split_lines if len(cells) >= max(width, 2)]

    # Rows often start with an id or a date, and then a swallowed row starts as this one does.
    first_cell = _digit_pattern(row[0])
    has_digits = "0" in first_cell
    if has_digits and any(_digit_pattern(cells[0]) == first_cell for cells in full_rows):
        return True

    all_lines_are_full = len(full_rows) == len(inner_lines)
    has_numbers = any(count_numbers(cells) for cells in full_rows)
    return len(inner_lines) > 1 and all_lines_are_full and has_numbers


def _digit_pattern(cell: str) -> str:
    """Replace each run of digits by 0, so that "1/2 10:00" and "1/2 10:01" are equal."""
    return re.sub(r"\d+", "0", cell.strip(' "'))


def _unclosed_quote_error(line: int, source: str) -> InputError:
    return InputError(
        f'line {line} opens a quote (") that is not closed.', source=source, mend="Close it."
    )
