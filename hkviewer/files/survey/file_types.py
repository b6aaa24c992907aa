"""Reading a table from whatever kind of file or array holds it."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import closing
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from hkviewer.errors import Cancelled, InputError
from hkviewer.files.survey.columns import (
    HEAD_ROWS,
    Table,
    TableRequest,
    find_columns,
    find_header,
    names_all,
    tidy,
)
from hkviewer.files.survey.delimited_text import read_text_table
from hkviewer.progress import Progress, no_progress
from hkviewer.storage import reading

MAX_BYTES = 2 * 10**9


def _xlsx(path: Path, request: TableRequest, progress: Progress) -> Table:
    """From the first sheet that has the wanted columns."""
    from openpyxl import load_workbook

    with (
        path.open("rb") as file,
        closing(load_workbook(file, read_only=True, data_only=True)) as book,
    ):
        sheets = []
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            rows = sheet.iter_rows(values_only=True)
            if head := list(islice(rows, HEAD_ROWS)):
                header = find_header(head, request.names)
                names = [tidy(cell) for cell in head[header]]
                score = (
                    names_all(names, request.names),
                    0 if request.names else len(head) * len(names),
                )
                sheets.append((score, sheet.title, names, chain(head[header + 1 :], rows)))
        if not sheets:
            raise InputError(
                "the workbook is empty.", source=path, mend="Choose the file with the answers."
            )
        _, title, names, body = max(sheets, key=lambda entry: entry[0])
        places = find_columns(str(path), names, request.names)
        columns: dict[str, list[Any]] = {name: [] for name in places}
        for count, row in enumerate(islice(body, request.limit)):
            if any(cell not in (None, "") for cell in row):
                for name, place in places.items():
                    columns[name].append(row[place] if place < len(row) else None)
            if count % 1024 == 0:
                progress(file.tell(), path.stat().st_size)
    notes = [f"The sheet “{title}” of {path.name} was read."] if len(sheets) > 1 else []
    return Table(str(path), names, dict(columns), notes=notes)


def _stata(path: Path, request: TableRequest, progress: Progress) -> Table:
    """pandas falls back to Latin-1 for older files."""
    import pandas

    with pandas.read_stata(path, iterator=True) as reader:
        names = list(reader.variable_labels())
    places, columns = find_columns(str(path), names, request.names), dict[str, list[Any]]()
    for labelled in (False, True):
        group = {
            name: names[i] for name, i in places.items() if (name in request.words) == labelled
        }
        if not group:
            continue
        columns |= {name: [] for name in group}
        how = {"columns": list(dict.fromkeys(group.values())), "convert_categoricals": labelled}
        with pandas.read_stata(
            path, chunksize=request.limit or 20_000, convert_dates=False, **how
        ) as chunks:
            for chunk in islice(chunks, 1 if request.limit else None):
                for name, own in group.items():
                    columns[name] += _values(chunk[own])
                progress(0, 1)
    return Table(str(path), names, dict(columns))


def _spss(path: Path, request: TableRequest, progress: Progress) -> Table:
    try:
        import pyreadstat
    except ImportError:
        raise InputError(
            'reading SPSS needs the optional extra "spss".',
            source=path,
            mend='In the hkviewer folder, run: pip install ".[spss]"',
        ) from None
    names = pyreadstat.read_sav(str(path), metadataonly=True)[1].column_names
    own = {name: names[i] for name, i in find_columns(str(path), names, request.names).items()}
    frame, about = pyreadstat.read_sav(
        str(path), usecols=list(set(own.values())), row_limit=request.limit or 0
    )
    columns = {}
    for name, column in own.items():
        labels = about.variable_value_labels.get(column, {}) if name in request.words else {}
        columns[name] = [labels.get(value, value) for value in _values(frame[column])]
    return Table(str(path), names, dict(columns))


def _values(column: Any) -> list[Any]:
    """Return `column` as a list of plain values.

    A float32 keeps the decimal that was stored: 0.1, not 0.10000000149.
    """
    if getattr(column, "dtype", None) == np.float32:
        return list(np.asarray(column).astype(str).astype(float).tolist())
    if hasattr(column, "isna"):
        column = column.astype(object).where(~column.isna(), None)
    return list(column.tolist() if hasattr(column, "tolist") else column)


def _in_memory(data: Any, request: TableRequest) -> Table:
    """A DataFrame, a mapping of columns, or an array whose columns are the wanted ones in order."""
    if hasattr(data, "columns") or isinstance(data, Mapping):
        keys = list(data.columns if hasattr(data, "columns") else data)
    elif getattr(getattr(data, "dtype", None), "names", None):
        keys = list(data.dtype.names)
    else:
        array = np.asarray(data, dtype=None if isinstance(data, np.ndarray) else object)
        array = array[:, None] if array.ndim == 1 else array
        if array.ndim != 2 or array.shape[1] != len(request.names):
            raise InputError(
                f"the array has the shape {array.shape}",
                mend=f"give a row a person, and a column for each of {', '.join(request.names)}.",
            )
        data = dict(zip(request.names, array.T, strict=True))
        keys = list(data)
    names = [tidy(key) for key in keys]
    columns = {
        name: _values(data[keys[i]])
        for name, i in find_columns("the table", names, request.names).items()
    }
    if len({len(column) for column in columns.values()}) > 1:
        raise InputError(
            "the table's columns differ in length", mend="give each a value for every person."
        )
    return Table("the table", names, dict(columns))


def _reader_for(path: Path) -> tuple[Callable[[Path, TableRequest, Progress], Table], str]:
    """Return the reader for `path`, by its first bytes or suffix, and the name of its kind."""
    with path.open("rb") as file:
        head, suffix = file.read(12), path.suffix.lower()
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "this is an old or a password-protected workbook.",
            source=path,
            mend="Save it as .xlsx or CSV.",
        )
    if head.startswith(b"PK\x03\x04"):
        return _xlsx, "an xlsx workbook"
    if head.startswith(b"$FL") or suffix in (".sav", ".zsav"):
        return _spss, "an SPSS file"
    if head.startswith(b"<stata_dta>") or suffix == ".dta":
        return _stata, "a Stata file"
    return read_text_table, "a table"


def read_table(source: Any, request: TableRequest, progress: Progress = no_progress) -> Table:
    """Return the columns of a table that are asked for.

    Args:
        source: The path of a CSV, TSV, xlsx, Stata or SPSS file. Or else a DataFrame, a mapping of
            columns, or an array whose columns are the wanted ones in order.
        request: What to read. Data in memory is read whole, whatever its `limit`.
        progress: Hears of the bytes read from a text file or a workbook. It may cancel.

    Raises:
        InputError: The file is unreadable or over 2 GB, or a column is missing or ambiguous.
    """
    if not isinstance(source, str | PathLike):
        return _in_memory(source, request)
    with reading(source) as path, warnings.catch_warnings(action="ignore"):
        if path.stat().st_size > MAX_BYTES:
            raise InputError(
                "the limit is 2 GB.", source=path, mend="Save only the columns that you need."
            )
        reader, kind = _reader_for(path)
        try:
            return reader(path, request, progress)
        except (InputError, Cancelled):
            raise
        except Exception as error:  # Other people's readers report damage in many ways.
            raise InputError(
                f"cannot read this as {kind} ({str(error)[:100] or type(error).__name__}). "
                "It may be damaged or cut short",
                source=path,
                mend="save it again, or as CSV.",
            ) from None
