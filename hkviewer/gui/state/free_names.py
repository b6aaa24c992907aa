"""Naming a new file after a title."""

from pathlib import Path

from hkviewer.gui.dialogs import file_name
from hkviewer.storage import make_folder


def free_path(folder: Path, title: str) -> Path:
    """Return an unused path such as title.toml or title-2.toml. The folder is made if need be."""
    folder = make_folder(folder)
    stem = file_name(title, suffix="")
    path = folder / f"{stem}.toml"
    number = 1
    while path.exists():
        number += 1
        path = folder / f"{stem}-{number}.toml"
    return path
