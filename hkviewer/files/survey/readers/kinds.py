"""Telling what kind of file holds a table, by its first bytes, or else by its suffix."""

import zipfile
from pathlib import Path

from hkviewer.errors import InputError

TABLE_SUFFIXES = (
    *(".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    *(".dta", ".sav", ".zsav", ".por", ".parquet", ".rds", ".rda", ".rdata"),
    *(".zip", ".gz", ".bz2", ".xz"),
)
_STARTS = {
    b"\x1f\x8b": "gzip",
    b"BZh91AY": "bzip2",
    b"\xfd7zXZ\0": "xz",
    b"$FL": "SPSS",
    b"<stata_dta>": "Stata",
    b"PAR1": "Parquet",
    **dict.fromkeys((b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"X\n\0\0\0"), "R"),
}
_SUFFIXES = {
    ".sav": "SPSS",
    ".zsav": "SPSS",
    ".por": "SPSS portable",
    ".dta": "Stata",
    ".rds": "R",
    ".bz2": "bzip2",
}
_UNPACK, _SAVE = "Unpack it, and choose the table.", "Save or download the data as CSV."
_UNSUPPORTED = {
    b"7z\xbc\xaf": ("a 7-Zip archive", _UNPACK),
    b"Rar!\x1a": ("a RAR archive", _UNPACK),
    b"\x28\xb5\x2f\xfd": ("a Zstandard file", _UNPACK),
    b"%PDF": ("a PDF document", _SAVE),
    b"\x89PNG": ("a picture", _SAVE),
    b"\xff\xd8\xff": ("a picture", _SAVE),
    b"GIF8": ("a picture", _SAVE),
    b"\x89HDF": ("an HDF5 file", _SAVE),
    b"SQLite format": ("an SQLite database", _SAVE),
    b"ARROW1": ("a Feather file", _SAVE),
    b"MATLAB": ("a MATLAB file", _SAVE),
    b"\0" * 12 + b"\xc2\xea\x81\x60": ("a SAS file", _SAVE),
    b"HEADER RECORD*******": ("a SAS transport file", _SAVE),
    b"\0\x01\0\0Standard ": ("an Access database", _SAVE),
    b"{\\rtf": ("an RTF document", _SAVE),
}
_MARKUP = {
    (b"<!doctype html", b"<html", b"<table"): "a web page",
    (b"<?xml",): "an XML file",
    (b'{"', b"[{", b"{\n", b"[\n", b"{\r", b"[\r"): "a JSON file",
}
_ZIPPED = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint file",
    "Index/Document.iwa": "a Numbers or Pages document",
}


def _unsupported(what: str, mend: str, source: str) -> InputError:
    problem = f"this is {what}, which hkviewer does not read as a table."
    return InputError(problem, source=source, mend=mend)


def _kind_of_zip(path: Path, source: str) -> str:
    if not zipfile.is_zipfile(path):
        return {".xlsx": "xlsx", ".ods": "ods"}.get(path.suffix.lower(), "zip")
    with zipfile.ZipFile(path) as archive:
        names, kind = set(archive.namelist()), b""
        if "mimetype" in names:
            with archive.open("mimetype") as file:
                kind = file.read(100)
    for name in names & _ZIPPED.keys():
        raise _unsupported(_ZIPPED[name], _SAVE, source)
    if b"opendocument" in kind and b"spreadsheet" not in kind:
        raise _unsupported("an OpenDocument file that is no spreadsheet", _SAVE, source)
    if "[Content_Types].xml" in names:
        return "xlsb" if "xl/workbook.bin" in names else "xlsx"
    return "ods" if b"spreadsheet" in kind else "zip"


def kind_of(path: Path, source: str) -> str:
    """Return the kind of the file at `path`, such as "Stata", "zip" or "text".

    One that is known, but cannot be read, raises an InputError that calls the file `source`.
    """
    with path.open("rb") as file:
        head, suffix = file.read(600), path.suffix.lower()
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _kind_of_zip(path, source)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        if suffix in (".doc", ".ppt"):
            raise _unsupported("a Word or PowerPoint file", _SAVE, source)
        if suffix == ".xlsx" and "EncryptedPackage".encode("utf-16-le") in path.read_bytes():
            mend = "Save it again without one."
            raise InputError("this workbook has a password.", source=source, mend=mend)
        return "xls"
    for start, (what, mend) in _UNSUPPORTED.items():
        if head.startswith(start):
            raise _unsupported(what, mend, source)
    if head[257:262] == b"ustar":
        raise _unsupported("a tar archive", _UNPACK, source)
    for starts, what in _MARKUP.items():
        if head.removeprefix(b"\xef\xbb\xbf").lstrip().lower().startswith(starts):
            raise _unsupported(what, _SAVE, source)
    usual = "SPSS portable" if b"SPSS PORT FILE" in head else _SUFFIXES.get(suffix, "text")
    return next((kind for start, kind in _STARTS.items() if head.startswith(start)), usual)
