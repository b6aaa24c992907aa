"""The scenarios that ship with hkviewer, in the order in which they are shown."""

import tomllib
from functools import cache
from pathlib import Path

from hkviewer.folders import data_folder

TALKS = {"four-forces": "swing-voters", "the-paper": "consensus-1d", "competition": "your-turn"}
"""The name of each talk that ships with hkviewer, and of the preset whose thumbnail it borrows."""


@cache
def catalogue() -> dict[str, list[str]]:
    """Return the presets' names, under the heading of each group in the gallery."""
    path = data_folder("resources") / "catalogue.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))


def preset_names() -> list[str]:
    """Return the names that `load` accepts in place of a path, in the order of the gallery.

    Example:
        >>> hk.preset_names()[:2]
        ['party-base', 'swing-voters']
    """
    names = []
    for group in catalogue().values():
        names.extend(group)
    return names


def preset_path(name: str) -> Path:
    """Return where the preset's file would be. Whether it exists is not checked."""
    return data_folder("presets") / f"{name}.toml"


def talk_path(name: str) -> Path:
    """Return the file of one of the `TALKS`."""
    return data_folder("talks") / f"{name}.toml"
