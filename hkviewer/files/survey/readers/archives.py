"""Unpacking zip archives and compressed files, within a limit."""

import bz2
import gzip
import lzma
import zipfile
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import IO, Any

from hkviewer.errors import InputError
from hkviewer.files.survey.readers.kinds import TABLE_SUFFIXES
from hkviewer.progress import Progress

MAX_BYTES = 2 * 10**9
"""Of a file, and of what it unpacks to."""
OPENERS: dict[str, Callable[..., Any]] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}


def _too_large(source: str) -> InputError:
    mend = "Unpack it yourself, and save only the columns that you need."
    return InputError("it unpacks to over the limit of 2 GB.", source=source, mend=mend)


def unpack(packed: IO[bytes], target: Path, source: str, progress: Progress) -> None:
    """Copy a stream to a file, unless it is too long.

    Args:
        packed: Gives the unpacked bytes.
        target: The file to write.
        source: What a message calls the stream.
        progress: Is called now and then, and may cancel.
    """
    with target.open("wb") as file:
        while block := packed.read(2**22):
            if file.tell() + len(block) > MAX_BYTES:
                raise _too_large(source)
            file.write(block)
            progress(0, 1)


def tables_in(archive: zipfile.ZipFile, source: str) -> list[zipfile.ZipInfo]:
    """Return the members of `archive` (called `source`) that may be tables, likeliest first."""

    def path(member: zipfile.ZipInfo) -> PurePosixPath:
        return PurePosixPath(member.filename.replace("\\", "/").lower())

    files = [m for m in archive.infolist() if not (m.is_dir() or path(m).name.startswith("."))]
    tables = [m for m in files if path(m).suffix in TABLE_SUFFIXES or len(files) == 1]
    if not tables:
        listed = ", ".join(path(member).name for member in files[:4]) or "nothing"
        mend = "Download the data as CSV, Stata or SPSS."
        raise InputError(
            f"this zip archive holds no table, but {listed}.", source=source, mend=mend
        )
    tables.sort(key=lambda member: (path(member).suffix == ".txt", -member.file_size))
    if tables[0].file_size > MAX_BYTES:
        raise _too_large(source)
    if tables[0].flag_bits & 1:
        mend = "Unpack it yourself, and choose the table."
        raise InputError("this zip archive has a password.", source=source, mend=mend)
    return tables[:20]
