"""Reading a table from whatever kind of file or array holds it."""

import re
import tempfile
import warnings
import zipfile
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from hkviewer.errors import Cancelled, InputError
from hkviewer.files.survey.columns import MissingColumn, Table, TableRequest
from hkviewer.files.survey.readers import archives, statistics_files, workbooks
from hkviewer.files.survey.readers.delimited_text import read_text_table
from hkviewer.files.survey.readers.frames import read_frame
from hkviewer.files.survey.readers.kinds import kind_of
from hkviewer.progress import Progress, no_progress
from hkviewer.storage import reading

_READERS = {
    "text": read_text_table,
    "xlsx": workbooks.read_xlsx,
    **dict.fromkeys(("xls", "xlsb", "ods"), workbooks.read_other_workbook),
    "Stata": statistics_files.read_stata,
    "SPSS": statistics_files.read_spss,
    "SPSS portable": statistics_files.read_spss_portable,
    "Parquet": statistics_files.read_parquet,
    "R": statistics_files.read_r,
}
_DEEPEST = 3
"""Archives within archives are opened so many deep."""


def _from_zip(path: Path, request: TableRequest, progress: Progress, depth: int) -> Table:
    """From the largest table in it that has the wanted columns."""
    with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
        members, errors = archives.tables_in(archive, request.source), []
        for member in members:
            # The member's own name may point outside the folder, so only its suffix is used.
            target = Path(folder, "table" + "".join(re.findall(r"\.\w{1,8}$", member.filename)))
            inner = replace(request, source=f"{request.source}: {member.filename}")
            try:
                with archive.open(member) as packed:
                    archives.unpack(packed, target, inner.source, progress)
                table = _from_file(target, inner, progress, depth + 1)
            except NotImplementedError:
                problem = "this zip archive is packed by a method that hkviewer does not read."
                mend = "Unpack it, and choose the table."
                raise InputError(problem, source=request.source, mend=mend) from None
            except MissingColumn as error:
                errors.append(error)
                continue
            others = ", ".join(m.filename for m in members[:5] if m is not member)
            also = f" It also holds {others}; unpack it to use one of those." if others else ""
            table.notes.append(f"{member.filename} was read from the archive.{also}")
            return table
    raise errors[0]


def _from_file(path: Path, request: TableRequest, progress: Progress, depth: int = 0) -> Table:
    kind = "a table"
    try:
        kind = kind_of(path, request.source)
        if kind in _READERS:
            return _READERS[kind](path, request, progress)
        if depth == _DEEPEST:
            mend = "Unpack it, and choose the table."
            raise InputError("these archives nest too deeply.", source=request.source, mend=mend)
        if kind == "zip":
            return _from_zip(path, request, progress, depth)
        with archives.OPENERS[kind](path) as packed, tempfile.TemporaryDirectory() as folder:
            name = re.sub(r"(?i)\.(gz|bz2|xz)$", "", Path(request.source).name)
            target = Path(folder, "table" + "".join(re.findall(r"\.\w{1,8}$", name)))
            archives.unpack(packed, target, request.source, progress)
            return _from_file(target, request, progress, depth + 1)
    except (
        InputError,
        Cancelled,
        KeyboardInterrupt,
        SystemExit,
        PermissionError,
        IsADirectoryError,
    ):
        raise
    except BaseException as error:  # Readers report damage in many ways, even by Rust's panic.
        raise InputError(
            f"cannot read this as {kind} ({str(error)[:100] or type(error).__name__}). "
            "It may be damaged or cut short",
            source=request.source,
            mend="save it again, or as CSV.",
        ) from None


def read_table(source: Any, request: TableRequest, progress: Progress = no_progress) -> Table:
    """Return the columns of a table that are asked for.

    Args:
        source: The path of a file. Or else a DataFrame, a mapping of columns, or an array whose
            columns are the wanted ones in order.
        request: What to read.
        progress: Hears of the bytes read from a text file or a workbook. It may cancel.

    Raises:
        InputError: The file is unreadable or over 2 GB, or a column is missing or ambiguous.
    """
    if not isinstance(source, str | PathLike):
        return read_frame(source, replace(request, source="the table"))
    with reading(source) as path, warnings.catch_warnings(action="ignore"):
        if path.stat().st_size > archives.MAX_BYTES:
            raise InputError(
                "the limit is 2 GB.", source=path, mend="Save only the columns that you need."
            )
        return _from_file(path, replace(request, source=str(path)), progress)
