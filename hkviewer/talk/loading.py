"""Finding the talk that a person names: one that ships with hkviewer, or a file."""

import os
from pathlib import Path
from typing import Any

from hkviewer.errors import InputError, suggest
from hkviewer.files.file_kinds import is_table
from hkviewer.files.toml_files import read_tables
from hkviewer.scenario.presets import TALKS, talk_path
from hkviewer.storage import PathLike, expand_home
from hkviewer.talk.talk import Talk


def load_talk(source: PathLike) -> Talk:
    """Read a talk.

    Args:
        source: A path, or one of the talks that ship with hkviewer: "four-forces", "the-paper" or
            "competition".

    Returns:
        The `Talk`.

    Raises:
        InputError: If there is no such talk, or it is not valid. The message names the scene.

    Example:
        >>> hk.load_talk("competition").title
        'How parties compete'
    """
    path = _path_of(source)
    tables = _read_tables(path)
    if "talk" not in tables:
        raise InputError(
            "this is not a talk.",
            source=source,
            mend="A talk starts with the line talk = 1, and heads each scene with [[scenes]].",
        )

    try:
        return Talk.from_dict(tables, path.parent)
    except RecursionError:
        raise InputError(
            "its tables are nested too deeply.", source=source, mend="Remove the nesting."
        ) from None
    except InputError as error:
        raise error.within(source, source=source) from None


def _path_of(source: PathLike) -> Path:
    """Return the file of the talk. A shipped talk wins over a file of the same name."""
    if isinstance(source, str) and source in TALKS:
        return talk_path(source)
    path = expand_home(source)
    if not os.path.exists(path):
        raise InputError(
            "there is no such talk or file.", source=source, mend=suggest(path.stem, TALKS)
        )
    return path


def _read_tables(path: Path) -> dict[str, Any]:
    """Return the file's TOML tables.

    For a file of rows and columns, such as a survey, the result is empty. The caller then says that
    it is not a talk, which is more helpful than an error in its TOML.
    """
    try:
        return read_tables(path, "talk")
    except InputError:
        if is_table(path):
            return {}
        raise
