"""The files that were last used, and the changed runs that were last put aside."""

import os
from pathlib import Path

from hkviewer.gui.state.kept_work import is_kept
from hkviewer.gui.state.settings import settings

_MOST = 8
"""Of each kind, so that playing never crowds out a person's own files."""


def recent_files() -> list[str]:
    """Return the paths of the files that were last opened, saved or put aside, newest first.

    Kept work that has been deleted is left out.
    """
    stored = settings().value("recent") or []
    paths = [Path(str(path)) for path in (stored if isinstance(stored, list) else [stored])]
    return [str(path) for path in paths if not is_kept(path) or os.path.exists(path)]


def remember(path: Path) -> None:
    """Put `path` first among the recent files."""
    paths = [path, *(other for other in map(Path, recent_files()) if other != path)]
    alike = [other for other in paths if is_kept(other) == is_kept(path)]
    settings().setValue("recent", [str(other) for other in paths if other not in alike[_MOST:]])
