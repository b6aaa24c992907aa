"""Telling what kind of file holds a table, by its first bytes, or else by its suffix."""

import codecs
import zipfile
from pathlib import Path

from hkviewer.errors import InputError

_TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_STATISTICS_SUFFIXES = (".dta", ".sav", ".zsav", ".por", ".parquet", ".rds", ".rda", ".rdata")
_ARCHIVE_SUFFIXES = (".zip", ".gz", ".bz2", ".xz")
TABLE_SUFFIXES = _TEXT_SUFFIXES + _WORKBOOK_SUFFIXES + _STATISTICS_SUFFIXES + _ARCHIVE_SUFFIXES

ADVICE_TO_UNPACK = "Unpack it, and choose the table."
_ADVICE_TO_SAVE = "Save or download the data as CSV."

_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_KINDS_BY_SIGNATURE = {
    b"\x1f\x8b": "gzip",
    b"BZh91AY": "bzip2",
    b"\xfd7zXZ\0": "xz",
    b"$FL": "SPSS",
    b"<stata_dta>": "Stata",
    b"PAR1": "Parquet",
    b"RDX2\n": "R",
    b"RDX3\n": "R",
    b"RDA2\n": "R",
    b"RDA3\n": "R",
    b"X\n\0\0\0": "R",  # An .rds file. The four above are .RData.
}
_KINDS_BY_SUFFIX = {
    ".sav": "SPSS",
    ".zsav": "SPSS",
    ".por": "SPSS portable",
    ".dta": "Stata",
    ".rds": "R",
    ".bz2": "bzip2",
}

# Files that are not read, but are recognised so that a message can say what they are.
_UNSUPPORTED_ARCHIVES = {
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!\x1a": "a RAR archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard file",
}
_UNSUPPORTED_FILES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x89HDF": "an HDF5 file",
    b"SQLite format": "an SQLite database",
    b"ARROW1": "a Feather file",
    b"MATLAB": "a MATLAB file",
    b"\0" * 12 + b"\xc2\xea\x81\x60": "a SAS file",
    b"HEADER RECORD*******": "a SAS transport file",
    b"\0\x01\0\0Standard ": "an Access database",
    b"{\\rtf": "an RTF document",
}
_UNSUPPORTED_MARKUP = {
    (b"<!doctype html", b"<html", b"<table"): "a web page",
    (b"<?xml",): "an XML file",
    (b'{"', b"[{", b"{\n", b"[\n", b"{\r", b"[\r"): "a JSON file",
}
_UNSUPPORTED_BY_ZIP_MEMBER = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint file",
    "Index/Document.iwa": "a Numbers or Pages document",
}


def kind_of(path: Path, source: str) -> str:
    """Return the kind of a file, such as "Stata", "zip" or "text".

    A file that is recognised but cannot be read raises an InputError, which calls it `source`.
    """
    with path.open("rb") as file:
        head = file.read(600)

    if head.startswith(_ZIP_SIGNATURES):
        return _kind_of_zip(path, source)
    if head.startswith(_OLD_OFFICE_SIGNATURE):
        return _kind_of_old_office_file(path, source)
    _refuse_unsupported(head, source)

    for signature, kind in _KINDS_BY_SIGNATURE.items():
        if head.startswith(signature):
            return kind
    if b"SPSS PORT FILE" in head:
        return "SPSS portable"
    return _KINDS_BY_SUFFIX.get(path.suffix.lower(), "text")


def _kind_of_zip(path: Path, source: str) -> str:
    """Tell an archive from the workbooks and documents that are zip files too."""
    if not zipfile.is_zipfile(path):  # It is damaged, so only its suffix can tell.
        suffix = path.suffix.lower()
        if suffix in (".xlsx", ".ods"):
            return suffix.removeprefix(".")
        return "zip"

    mime_type = b""
    with zipfile.ZipFile(path) as archive:
        members = set(archive.namelist())
        if "mimetype" in members:
            with archive.open("mimetype") as file:
                mime_type = file.read(100)

    for member, description in _UNSUPPORTED_BY_ZIP_MEMBER.items():
        if member in members:
            raise _unsupported_error(description, source)
    if b"opendocument" in mime_type and b"spreadsheet" not in mime_type:
        raise _unsupported_error("an OpenDocument file that is no spreadsheet", source)

    is_office_file = "[Content_Types].xml" in members
    if is_office_file:
        return "xlsb" if "xl/workbook.bin" in members else "xlsx"
    return "ods" if b"spreadsheet" in mime_type else "zip"


def _kind_of_old_office_file(path: Path, source: str) -> str:
    """Return "xls", or refuse what else shares its signature: doc, ppt, or xlsx with a password."""
    suffix = path.suffix.lower()
    if suffix in (".doc", ".ppt"):
        raise _unsupported_error("a Word or PowerPoint file", source)
    if suffix == ".xlsx" and "EncryptedPackage".encode("utf-16-le") in path.read_bytes():
        raise workbook_password_error(source)
    return "xls"


def _refuse_unsupported(head: bytes, source: str) -> None:
    for signature, description in _UNSUPPORTED_ARCHIVES.items():
        if head.startswith(signature):
            raise _unsupported_error(description, source, mend=ADVICE_TO_UNPACK)
    for signature, description in _UNSUPPORTED_FILES.items():
        if head.startswith(signature):
            raise _unsupported_error(description, source)
    if head[257:262] == b"ustar":
        raise _unsupported_error("a tar archive", source, mend=ADVICE_TO_UNPACK)

    text = head.removeprefix(codecs.BOM_UTF8).lstrip().lower()
    for openings, description in _UNSUPPORTED_MARKUP.items():
        if text.startswith(openings):
            raise _unsupported_error(description, source)


def _unsupported_error(description: str, source: str, mend: str = _ADVICE_TO_SAVE) -> InputError:
    return InputError(
        f"this is {description}, which hkviewer does not read as a table.", source=source, mend=mend
    )


def workbook_password_error(source: str) -> InputError:
    return InputError(
        "this workbook has a password.", source=source, mend="Save it again without one."
    )
