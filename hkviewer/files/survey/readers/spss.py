"""Reading SPSS's files through pyreadstat, with their questions and the labels of their codes."""

import subprocess
import sys
from functools import lru_cache
from pathlib import Path
from typing import Any

from hkviewer.files.survey.columns import Table, TableRequest, find_columns
from hkviewer.files.survey.readers.extras import import_optional
from hkviewer.files.survey.readers.frames import plain_values
from hkviewer.processes import NO_CONSOLE
from hkviewer.progress import Progress

_TRIAL_SCRIPT = """
import sys, pyreadstat
try:
    getattr(pyreadstat, sys.argv[1])(sys.argv[2], metadataonly=True, output_format="dict")
except Exception:
    pass
"""
"""Reads only a file's header. Its arguments are the name of pyreadstat's function and the path."""


def read_spss(path: Path, request: TableRequest, _progress: Progress) -> Table:
    """Read a .sav or .zsav file."""
    pyreadstat = _import_pyreadstat(request)
    try:
        return _read_with(pyreadstat.read_sav, path, request)
    except (pyreadstat.ReadstatError, UnicodeError):  # Text may not be in the encoding it declares.
        encoding = request.encoding or "LATIN1"
        table = _read_with(pyreadstat.read_sav, path, request, encoding=encoding)
        table.notes.append(
            f"{Path(request.source).name} is not in the encoding that it declares, "
            f"and was read as {encoding}."
        )
        return table


def read_spss_portable(path: Path, request: TableRequest, _progress: Progress) -> Table:
    """Read a .por file."""
    pyreadstat = _import_pyreadstat(request)
    return _read_with(pyreadstat.read_por, path, request)


def _import_pyreadstat(request: TableRequest) -> Any:
    return import_optional("pyreadstat", kind="SPSS", extra="spss", source=request.source)


def _read_with(read: Any, path: Path, request: TableRequest, **options: Any) -> Table:
    """Read a file with `read`, one of pyreadstat's functions, and pass `options` on to it."""
    status = path.stat()
    if _header_crashes(read.__name__, path.absolute(), status.st_mtime_ns, status.st_size):
        raise ValueError("its header makes no sense")

    _, header = read(str(path), metadataonly=True, **options)
    all_variables = header.column_names
    indices = find_columns(request.source, all_variables, request.names)
    variables = {name: all_variables[index] for name, index in indices.items()}

    frame, metadata = read(
        str(path),
        usecols=list(set(variables.values())),
        row_limit=request.limit or 0,  # 0 means all rows.
        **options,
    )
    table = Table(request.source, all_variables, columns={})
    for name, variable in variables.items():
        table.columns[name] = plain_values(frame[variable])
        table.wording[name] = metadata.column_names_to_labels.get(variable) or ""
        table.labels[name] = metadata.variable_value_labels.get(variable, {})
    return table


@lru_cache(maxsize=8)
def _header_crashes(function_name: str, path: Path, _modified_ns: int, _size: int) -> bool:
    """Try a file's header in a child process, since a damaged one can crash pyreadstat.

    Such a crash would take the window with it. The last two arguments only key the cache, so that
    a file is tried again once it has changed.
    """
    command = [sys.executable, "-P", "-c", _TRIAL_SCRIPT, function_name, str(path)]
    trial = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, **NO_CONSOLE)
    return trial.returncode not in (0, 1)  # 1 is an ordinary Python error.
