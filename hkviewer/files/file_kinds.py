"""Telling recordings and tables from the other files that hkviewer opens."""

import os
import re
from pathlib import Path
from zipfile import BadZipFile

from hkviewer.errors import InputError
from hkviewer.files.embedding import is_export
from hkviewer.files.survey.readers.kinds import TABLE_SUFFIXES, kind_of
from hkviewer.files.toml_files import opening_text
from hkviewer.storage import PathLike, reading

RECORDING_SUFFIXES = (".h5", ".hdf5")
_HDF5_SIGNATURE = b"\x89HDF"
_TOML_COMMENT = r"\s*(#.*)?"
_TOML_HEADING = re.compile(rf"\[+[\w. ]+\]+{_TOML_COMMENT}")
"""As in [model] and [[parties]]."""
_TOML_KEY = r"""["']?[\w.-]+["']?"""
_TOML_TEXT_OR_COLLECTION = r"""["'\[{].*"""
_TOML_BARE_VALUE = rf"[\w.+-]+{_TOML_COMMENT}"
_TOML_ASSIGNMENT = re.compile(rf"{_TOML_KEY}\s*=\s*({_TOML_TEXT_OR_COLLECTION}|{_TOML_BARE_VALUE})")
"""As in title = "Drift", size = [1, 2] and seed = 3."""


def is_recording(path: PathLike) -> bool:
    """Return whether `path` is a recording, by its first bytes or its suffix.

    A file that cannot be read raises an InputError.
    """
    with reading(path) as file, file.open("rb") as stream:
        head = stream.read(len(_HDF5_SIGNATURE))
    return head == _HDF5_SIGNATURE or file.suffix.lower() in RECORDING_SUFFIXES


def is_table(path: Path) -> bool:
    """Return whether the file at `path` is a survey's or a sweep's table.

    Its content counts for more than its name: a scenario may be called .txt, and a survey .data.
    """
    suffix = path.suffix.lower()
    if suffix == ".toml" or not os.path.isfile(path):
        return False

    try:
        if is_export(path) or is_recording(path):
            return False
        if kind_of(path, source=path.name) != "text":
            return True
        line = _first_line(path)
    except (InputError, OSError, BadZipFile):  # Whichever reader gets it will say what is wrong.
        return suffix in TABLE_SUFFIXES

    if _TOML_HEADING.fullmatch(line) or _TOML_ASSIGNMENT.fullmatch(line):
        return False
    if suffix in TABLE_SUFFIXES:
        return True
    has_cells = any(separator in line for separator in ",;\t")
    is_binary = "\0" in line
    return has_cells and not is_binary


def _first_line(path: Path) -> str:
    """Return the first line of the file that is neither blank nor a comment."""
    text = opening_text(path).lstrip("\ufeff")  # A byte-order mark.
    for line in map(str.strip, text.splitlines()):
        if line and not line.startswith("#"):
            return line
    return ""
