"""Telling recordings and tables from the other files that hkviewer opens."""

import os
import re
from pathlib import Path
from zipfile import BadZipFile

from hkviewer.errors import InputError
from hkviewer.files.embedding import is_export
from hkviewer.files.survey.readers.kinds import TABLE_SUFFIXES, kind_of
from hkviewer.storage import PathLike, marked_encoding, reading

RECORDING_SUFFIXES = (".h5", ".hdf5")
_TOML_HEADING = re.compile(r"\[+[\w. ]+\]+\s*(#.*)?")
_TOML_ASSIGNMENT = re.compile(r"""["']?[\w.-]+["']?\s*=\s*(["'\[{].*|[\w.+-]+\s*(#.*)?)""")


def is_recording(path: PathLike) -> bool:
    """Return whether `path` is a recording, by its first bytes or its suffix.

    A file that cannot be read raises an InputError.
    """
    with reading(path) as file, file.open("rb") as stream:
        return stream.read(4) == b"\x89HDF" or file.suffix.lower() in RECORDING_SUFFIXES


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
        if kind_of(path, path.name) != "text":
            return True
        line = _first_line(path)
    except (InputError, OSError, BadZipFile):  # Whichever reader gets it will say what is wrong.
        return suffix in TABLE_SUFFIXES
    if _TOML_HEADING.fullmatch(line) or _TOML_ASSIGNMENT.fullmatch(line):
        return False
    has_cells = any(separator in line for separator in ",;\t")
    return suffix in TABLE_SUFFIXES or (has_cells and "\0" not in line)


def _first_line(path: Path) -> str:
    """Return the first line of the file that is neither blank nor a comment."""
    with path.open("rb") as file:
        head = file.read(20_000)
    text = head.decode(marked_encoding(head) or "utf-8", "replace")
    for line in text.lstrip("\ufeff").splitlines():
        if line.strip() and not line.lstrip().startswith("#"):
            return line.strip()
    return ""
