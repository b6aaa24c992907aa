"""CSV and TSV files as people really save them.

Rows stream past, and only wanted cells are kept.
"""

import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import Any

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import (
    HEAD_ROWS,
    Table,
    TableRequest,
    find_columns,
    find_header,
    names_all,
    tidy,
)
from hkviewer.progress import Progress
from hkviewer.storage import marked_encoding

_SEPARATORS = "\t;|, "
_SAMPLE = 4_000_000


def _reader(lines: io.TextIOBase, separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _layout(sample: str, request: TableRequest) -> tuple[str, int]:
    """The separator under which the rows agree best with their header, and the header's row."""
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
        agreement = widths[width] / max(widths.total(), 1)
        named = bool(rows) and names_all(rows[header], request.names)
        split = width > 1 and (named or separator != " ")
        worded = bool(rows) and any(re.search(r"[^\W\d]", cell) for cell in rows[header])
        if split or separator != " ":
            scored.append(((named, worded, split, agreement), separator, header))
    _, separator, header = max(scored, key=lambda entry: entry[0], default=((), ",", 0))
    return separator, header


def _read(path: Path, request: TableRequest, encoding: str, progress: Progress) -> Table:
    source, size = str(path), path.stat().st_size
    with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, newline="") as lines:
        sample = lines.read(_SAMPLE)
        if sample[:4000].count("\0") > max(len(sample[:4000]) // 400, 3):
            raise InputError(
                "this is not a table.",
                source=source,
                mend="Use a CSV, TSV, xlsx, Stata or SPSS file.",
            )
        separator, header = _layout(sample, request)
        lines.seek(0)
        rows = _reader(lines, separator)
        names = [tidy(cell) for cell in next(islice(rows, header, None), [])]
        places = find_columns(source, names, request.names) if any(names) else {}
        if not places:
            raise InputError(
                "the file is empty.",
                source=source,
                mend="It needs a row of column names, then rows of answers.",
            )
        columns: dict[str, list[str]] = {name: [] for name in places}
        picks, width, seen = (
            [(columns[name].append, i) for name, i in places.items()],
            len(names),
            dict[str, str](),
        )
        first_line, blanks = rows.line_num, 0
        for count, row in enumerate(islice(rows, request.limit)):
            if rows.line_num - first_line > 50:
                raise InputError(
                    f'line {first_line + 1} opens a quote (") that is not closed.',
                    source=source,
                    mend="Close it.",
                )
            first_line = rows.line_num
            if not any(row) or (len(row) == 1 and not row[0].strip(" \t\x1a")):
                blanks += width == 1  # With one column, an empty line is an empty answer.
                continue
            if len(row) > width and any(cell.strip() for cell in row[width:]):
                raise InputError(
                    f"line {rows.line_num} has {len(row)} cells, but the header has "
                    f"{width}, so the columns are ambiguous.",
                    source=source,
                    mend="Put cells that hold the separator in quotes, or name every column.",
                )
            row += [""] * (width - len(row))
            for append, place in picks:
                for _ in range(blanks):
                    append("")
                cell = row[place]
                append(seen.setdefault(cell, cell) if len(seen) < 100_000 else cell)
            blanks = 0
            if count % 4096 == 0:
                progress(raw.tell(), size)
    return Table(source, names, dict(columns), separator)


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
                    f"{path.name} is not Unicode, and was read as {guess}. If names look "
                    "wrong, give its encoding."
                )
            return table
    except LookupError:
        raise InputError(
            f"there is no encoding '{encoding}'.", source=path, mend="Use a name such as cp1250."
        ) from None
    except csv.Error as error:
        raise InputError(
            f"cannot read this as a table ({error}).",
            source=path,
            mend="Look for a quote that is not closed.",
        ) from None
    raise InputError(
        f"it is damaged, or is not {encoding} text.", source=path, mend="Save it again as UTF-8."
    )
