"""The files that were last used, and the changed runs that were put aside among them."""

import time
from itertools import count
from pathlib import Path

from hkviewer.folders import state_folder
from hkviewer.gui.dialogs import file_name
from hkviewer.gui.state.settings import settings
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import make_folder

_MOST = 8
"""Of each kind, so that playing never crowds out a person's own files."""


def was_put_aside(path: Path) -> bool:
    """Return whether the file at `path` is one that `put_aside` wrote."""
    return path.parent == state_folder().absolute() / "played"


def recent_files() -> list[str]:
    """Return the paths of the files that were last opened, saved or put aside, newest first."""
    stored = settings().value("recent") or []
    return [str(path) for path in (stored if isinstance(stored, list) else [stored])]


def remember(path: Path) -> None:
    """Put `path` first among the recent files."""
    paths = [path, *(other for other in map(Path, recent_files()) if other != path)]
    alike = [other for other in paths if was_put_aside(other) == was_put_aside(path)]
    settings().setValue("recent", [str(other) for other in paths if other not in alike[_MOST:]])


def free_path(folder: Path, title: str) -> Path:
    """Return a new path in `folder`, which is made if need be, named after `title`."""
    stem = file_name(title, "")
    names = (f"{stem}-{number}.toml" if number > 1 else f"{stem}.toml" for number in count(1))
    return next(path for name in names if not (path := make_folder(folder) / name).exists())


def put_aside(scenario: Scenario) -> None:
    """Save `scenario` under a name of its own among the recent files, or raise InputError."""
    name = f"{time.strftime('%Y-%m-%d %H%M%S')} {scenario.title}"
    scenario.save(path := free_path(state_folder().absolute() / "played", name))
    remember(path)
