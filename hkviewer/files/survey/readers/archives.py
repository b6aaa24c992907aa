"""Unpacking zip archives and compressed files, up to a limit on their size."""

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
"""The limit on the size of a file, and on what it unpacks to."""
OPENERS: dict[str, Callable[..., Any]] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
_BLOCK_BYTES = 2**22
_MAX_TABLES = 20
_MAX_NAMES_IN_MESSAGE = 4
_ENCRYPTED_FLAG = 0x1


def unpack(stream: IO[bytes], target: Path, source: str, progress: Progress) -> None:
    """Copy a decompressing `stream` to a file, or raise InputError if it gives too many bytes.

    Messages call the stream `source`. `progress` is called only so that it can cancel.
    """
    with target.open("wb") as file:
        while block := stream.read(_BLOCK_BYTES):
            if file.tell() + len(block) > MAX_BYTES:
                raise _too_large_error(source)
            file.write(block)
            progress(0, 1)


def tables_in(archive: zipfile.ZipFile, source: str) -> list[zipfile.ZipInfo]:
    """Return up to 20 members that may be tables, largest first, but with .txt files last.

    Raises:
        InputError: There are none, or the first is too large or has a password.
    """
    files = [member for member in archive.infolist() if _is_visible_file(member)]
    if len(files) == 1:
        tables = files
    else:
        tables = [member for member in files if _path_of(member).suffix in TABLE_SUFFIXES]
    if not tables:
        names = [_path_of(member).name for member in files[:_MAX_NAMES_IN_MESSAGE]]
        listing = ", ".join(names) or "nothing"
        raise InputError(
            f"this zip archive holds no table, but {listing}.",
            source=source,
            mend="Download the data as CSV, Stata or SPSS.",
        )

    tables.sort(key=_reading_order)
    likeliest = tables[0]
    if likeliest.file_size > MAX_BYTES:
        raise _too_large_error(source)
    if likeliest.flag_bits & _ENCRYPTED_FLAG:
        raise InputError(
            "this zip archive has a password.",
            source=source,
            mend="Unpack it yourself, and choose the table.",
        )
    return tables[:_MAX_TABLES]


def _path_of(member: zipfile.ZipInfo) -> PurePosixPath:
    """Return a member's path in lower case, whichever kind of slash it was stored with."""
    return PurePosixPath(member.filename.replace("\\", "/").lower())


def _is_visible_file(member: zipfile.ZipInfo) -> bool:
    return not member.is_dir() and not _path_of(member).name.startswith(".")


def _reading_order(member: zipfile.ZipInfo) -> tuple[bool, int]:
    is_txt = _path_of(member).suffix == ".txt"
    return is_txt, -member.file_size


def _too_large_error(source: str) -> InputError:
    return InputError(
        "it unpacks to over the limit of 2 GB.",
        source=source,
        mend="Unpack it yourself, and save only the columns that you need.",
    )
