"""CSV and TSV files as people really save them.

Rows stream past, and only wanted cells are kept.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import (
    HEAD_ROWS,
    NUMBER_LIKE,
    Table,
    TableRequest,
    find_header,
    names_all,
)
from hkviewer.files.survey.readers.rows import Header, collect, read_header
from hkviewer.progress import Progress
from hkviewer.storage import marked_encoding

_SEPARATORS = "\t;|, "
_SAMPLE = 4_000_000
_END = "\ue000end"
"""A last line of our own. If it turns up inside a cell, that cell's quote was never closed."""


def _reader(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _layout(sample: str, request: TableRequest) -> tuple[str, list[list[str]]]:
    """The separator under which the rows agree best with their header, and the first rows."""
    declared = re.match(r'"?sep=(.)', sample, re.IGNORECASE)
    scored = []
    for separator in declared[1] if declared and declared[1] in _SEPARATORS else _SEPARATORS:
        try:
            rows = list(islice(_reader(io.StringIO(sample, newline=""), separator), HEAD_ROWS))
        except csv.Error:
            continue
        header = find_header(rows, request.names)
        width = len(rows[header]) if rows else 0
        widths = Counter(len(row) for row in rows[header + 1 :] if any(row))
        agreement = max(widths[width], 0.9 * widths[width + 1]) / max(widths.total(), 1)
        named = bool(rows) and names_all(rows[header], request.names)
        as_r_writes = re.match(r'"[^"]*" "', sample)
        split = width > 1 and bool(named or as_r_writes or separator != " ")
        worded = bool(rows) and any(re.search(r"[^\W\d]", cell) for cell in rows[header])
        if split or separator != " ":
            scored.append(((named, worded, split, agreement), separator, rows))
    _, separator, rows = max(scored, key=lambda entry: entry[0], default=((), ",", []))
    return separator, rows


def _has_row_names(sample: str, body: list[list[str]], width: int, separator: str) -> bool:
    """R heads each row with its name, and gives that column no cell in the header."""
    body = [row for row in body if any(row)][: -1 if len(sample) == _SAMPLE else None]
    names = [row[0] for row in body]
    if not body or len(set(names)) < len(names) or any(len(row) != width + 1 for row in body):
        return False
    counted = names == [str(number + 1) for number in range(len(names))]
    quoted = all(re.search(rf'[\r\n]"{re.escape(name)}"', sample) for name in names[:3])
    if not any(row[-1].strip() for row in body):  # Or else each line just ends in a separator.
        return counted and quoted and f'"1"{separator}"' not in sample
    # Unquoted decimal commas, or a heading that is missing, also make one cell too many.
    if not all(re.fullmatch(r"[\w.-]+", name) for name in names):
        return quoted and bool(re.search(rf"[{separator}]-?\d", sample.partition("\n")[2]))
    return separator != "," or quoted or (counted and len(names) > 2)


def _shape(text: str) -> str:
    return re.sub(r"\d+", "0", text.strip(' "'))


def _swallows_rows(row: list[str], width: int, separator: str) -> bool:
    """Whether lines inside the cells of `row` look like rows of their own."""
    inner = [line for cell in row for line in cell.splitlines()[1:]]
    full = [cells for line in inner if len(cells := line.split(separator)) >= max(width, 2)]
    alike = "0" in _shape(row[0]) and any(_shape(cells[0]) == _shape(row[0]) for cells in full)
    numbered = any(NUMBER_LIKE.fullmatch(cell) for cells in full for cell in cells)
    return alike or len(inner) > 50 or (numbered and len(full) == len(inner) > 1)


def _body(
    reader: Any, width: int, separator: str, source: str, heard: Callable[[], None]
) -> Iterator[tuple[int, list[str]]]:
    """Yield each row of `reader` with its first line, and refuse what is ambiguous."""
    line = reader.line_num + 1
    for count, row in enumerate(reader):
        if row == [_END]:
            return
        unclosed = bool(row) and row[-1].endswith(_END)
        if unclosed:
            row[-1] = row[-1].removesuffix(_END).rstrip()
        if reader.line_num > line and (
            (unclosed and len(row[-1].splitlines()) > 1) or _swallows_rows(row, width, separator)
        ):
            raise InputError(
                f'line {line} opens a quote (") that is not closed.',
                source=source,
                mend="Close it.",
            )
        if len(row) > width and any(cell.strip() for cell in row[width:]):
            raise InputError(
                f"line {line} has {len(row)} cells, but the header has "
                f"{width}, so the columns are ambiguous.",
                source=source,
                mend="Put cells that hold the separator in quotes, or name every column.",
            )
        yield line, [] if len(row) == 1 and not row[0].strip(" \t\x1a") else row
        line = reader.line_num + 1
        if count % 4096 == 0:
            heard()


def _read(path: Path, request: TableRequest, encoding: str, progress: Progress) -> Table:
    source, size = request.source, path.stat().st_size
    with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, newline="") as lines:
        sample = lines.read(_SAMPLE)
        if sample[:4000].count("\0") > max(len(sample[:4000]) // 400, 3):
            mend = "Use a CSV file, a workbook, or a file from Stata, SPSS or R."
            raise InputError("this is not a table.", source=source, mend=mend)
        separator, head = _layout(sample, request)
        header = read_header(head, request.names)
        start = header.row + header.extra + 1
        if shifted := _has_row_names(sample, head[start:], len(header.names), separator):
            header = Header(header.row, header.extra, ["", *header.names])
        lines.seek(0)
        reader = _reader(chain(lines, [_END]), separator)
        for _ in range(start):
            line, row = reader.line_num + 1, next(reader, [""])
            if "".join(row).endswith(_END) and row != [_END]:
                problem = f'line {line} opens a quote (") that is not closed.'
                raise InputError(problem, source=source, mend="Close it.")
        body = _body(
            reader, len(header.names), separator, source, lambda: progress(raw.tell(), size)
        )
        table = collect(header, body, request)
    table.separator = separator
    if shifted:
        table.notes.append("The first cell of each row was taken for its name, as R writes it.")
    return table


def read_text_table(path: Path, request: TableRequest, progress: Progress) -> Table:
    """Return what `request` asks for from the text file at `path`. `progress` hears of bytes.

    The separator and the header are found from the first rows. The encoding is the one that the
    file shows, or else the request's, or else the first of UTF-8, cp1252 and Latin-1 that fits.

    Raises:
        InputError: The file is empty, malformed or in another encoding, or lacks a column.
    """
    with path.open("rb") as raw:
        encoding = marked_encoding(raw.read(400)) or request.encoding
    try:
        for guess in [encoding] if encoding else ["utf-8", "cp1252", "latin-1"]:
            try:
                table = _read(path, request, guess, progress)
            except UnicodeError:
                continue
            if not encoding and guess != "utf-8":
                table.notes.append(
                    f"{Path(request.source).name} is not Unicode, and was read as {guess}. "
                    "If names look wrong, give its encoding."
                )
            return table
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
    raise InputError(
        f"it is damaged, or is not {encoding} text.",
        source=request.source,
        mend="Save it again as UTF-8.",
    )
