"""The files that were last used, and the changed runs that were last put aside."""

import os
from pathlib import Path

from hkviewer.gui.state.kept_work import is_kept
from hkviewer.gui.state.settings import settings

_MOST_OF_A_KIND = 8
"""Kept work and a person's own files are counted apart, so that neither crowds the other out."""


def recent_files() -> list[str]:
    """Return the paths of the files that were last opened, saved or put aside, newest first.

    Kept work that has been deleted is left out.
    """
    stored = settings().value("recent") or []
    if not isinstance(stored, list):  # QSettings reads a list of one item back as that item.
        stored = [stored]
    paths = [Path(str(path)) for path in stored]
    return [str(path) for path in paths if not is_kept(path) or os.path.exists(path)]


def remember(path: Path) -> None:
    """Put `path` first among the recent files."""
    others = [other for other in map(Path, recent_files()) if other != path]
    paths = [path, *others]
    same_kind = [other for other in paths if is_kept(other) == is_kept(path)]
    too_old = same_kind[_MOST_OF_A_KIND:]
    settings().setValue("recent", [str(other) for other in paths if other not in too_old])
