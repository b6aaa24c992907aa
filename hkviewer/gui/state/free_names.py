"""Naming a new file after a title."""

from itertools import count
from pathlib import Path

from hkviewer.gui.dialogs import file_name
from hkviewer.storage import make_folder


def free_path(folder: Path, title: str) -> Path:
    """Return a new path in `folder`, which is made if need be, named after `title`."""
    stem = file_name(title, "")
    names = (f"{stem}-{number}.toml" if number > 1 else f"{stem}.toml" for number in count(1))
    return next(path for name in names if not (path := make_folder(folder) / name).exists())
