"""`read_table`, which unpacks a file if need be, and hands it to the reader for its kind."""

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
from hkviewer.files.survey.readers import archives
from hkviewer.files.survey.readers.delimited_text import read_text_table
from hkviewer.files.survey.readers.frames import read_frame
from hkviewer.files.survey.readers.kinds import ADVICE_TO_UNPACK, kind_of
from hkviewer.files.survey.readers.parquet import read_parquet
from hkviewer.files.survey.readers.r_data import read_r
from hkviewer.files.survey.readers.spss import read_spss, read_spss_portable
from hkviewer.files.survey.readers.stata import read_stata
from hkviewer.files.survey.readers.workbooks import read_other_workbook, read_xlsx
from hkviewer.progress import Progress, no_progress
from hkviewer.storage import reading

_READERS = {
    "text": read_text_table,
    "xlsx": read_xlsx,
    "xls": read_other_workbook,
    "xlsb": read_other_workbook,
    "ods": read_other_workbook,
    "Stata": read_stata,
    "SPSS": read_spss,
    "SPSS portable": read_spss_portable,
    "Parquet": read_parquet,
    "R": read_r,
}
"""By the kind that `kind_of` gives. Any other kind is an archive or a compressed file."""
_MAX_NESTING = 3
"""Archives within archives are opened this many deep."""
_MAX_MEMBERS_IN_NOTE = 5
_NOT_DAMAGE = (
    InputError,
    Cancelled,
    KeyboardInterrupt,
    SystemExit,
    PermissionError,
    IsADirectoryError,
)
"""The exceptions that come out of a reader as they are. Any other means a damaged file."""


def read_table(source: Any, request: TableRequest, progress: Progress = no_progress) -> Table:
    """Return the requested columns of a table.

    `source` is the path of a file, a DataFrame, a mapping of columns, or an array whose columns are
    the wanted ones in order. `progress` is told the bytes read from a text file or an xlsx
    workbook, and may cancel.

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
        return _read_file(path, replace(request, source=str(path)), progress, depth=0)


def _read_file(path: Path, request: TableRequest, progress: Progress, depth: int) -> Table:
    """Read a file of any kind. `depth` counts the archives that it has been unpacked from."""
    kind = "a table"  # For the message, until the kind is known.
    try:
        kind = kind_of(path, request.source)
        if kind in _READERS:
            reader = _READERS[kind]
            return reader(path, request, progress)
        if depth == _MAX_NESTING:
            raise InputError(
                "these archives nest too deeply.", source=request.source, mend=ADVICE_TO_UNPACK
            )
        if kind == "zip":
            return _read_zip(path, request, progress, depth)
        return _read_compressed(path, kind, request, progress, depth)
    except _NOT_DAMAGE:
        raise
    except BaseException as error:  # Readers report damage in many ways, even by Rust's panic.
        cause = str(error)[:100] or type(error).__name__
        raise InputError(
            f"cannot read this as {kind} ({cause}). It may be damaged or cut short",
            source=request.source,
            mend="save it again, or as CSV.",
        ) from None


def _read_compressed(
    path: Path, kind: str, request: TableRequest, progress: Progress, depth: int
) -> Table:
    open_compressed = archives.OPENERS[kind]
    inner_name = re.sub(r"\.(gz|bz2|xz)$", "", Path(request.source).name, flags=re.IGNORECASE)
    with open_compressed(path) as stream, tempfile.TemporaryDirectory() as folder:
        unpacked = _temporary_path(folder, inner_name)
        archives.unpack(stream, unpacked, request.source, progress)
        return _read_file(unpacked, request, progress, depth + 1)


def _read_zip(path: Path, request: TableRequest, progress: Progress, depth: int) -> Table:
    """Read the likeliest table in the archive that has the wanted columns."""
    missing_column_errors = []
    with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
        members = archives.tables_in(archive, request.source)
        for member in members:
            unpacked = _temporary_path(folder, member.filename)
            member_request = replace(request, source=f"{request.source}: {member.filename}")
            try:
                with archive.open(member) as stream:
                    archives.unpack(stream, unpacked, member_request.source, progress)
                table = _read_file(unpacked, member_request, progress, depth + 1)
            except NotImplementedError:
                raise InputError(
                    "this zip archive is packed by a method that hkviewer does not read.",
                    source=request.source,
                    mend=ADVICE_TO_UNPACK,
                ) from None
            except MissingColumn as error:
                missing_column_errors.append(error)
                continue
            table.notes.append(_note_on_member(member, members))
            return table
    raise missing_column_errors[0]


def _temporary_path(folder: str, name: str) -> Path:
    """Return where to unpack a file. Its `name` may point elsewhere, so only its suffix is used."""
    match = re.search(r"\.\w{1,8}$", name)
    suffix = match[0] if match else ""
    return Path(folder, f"table{suffix}")


def _note_on_member(chosen: zipfile.ZipInfo, members: list[zipfile.ZipInfo]) -> str:
    note = f"{chosen.filename} was read from the archive."
    listed = members[:_MAX_MEMBERS_IN_NOTE]
    others = ", ".join(member.filename for member in listed if member is not chosen)
    if others:
        note += f" It also holds {others}; unpack it to use one of those."
    return note
