"""The scenarios that ship with hkviewer, in the order in which they are shown."""

import tomllib
from functools import cache
from pathlib import Path

from hkviewer.folders import data_folder

TALKS = {"four-forces": "swing-voters", "the-paper": "consensus-1d", "competition": "your-turn"}
"""The talks that ship too, each with the preset whose thumbnail it borrows."""


@cache
def catalogue() -> dict[str, list[str]]:
    """The presets' names, by group."""
    return tomllib.loads((data_folder("resources") / "catalogue.toml").read_text(encoding="utf-8"))


def preset_names() -> list[str]:
    """Return the names that `load` accepts in place of a path, in the order of the gallery.

    Example:
        >>> hk.preset_names()[:2]
        ['party-base', 'swing-voters']
    """
    return [name for names in catalogue().values() for name in names]


def preset_path(name: str) -> Path:
    """Return the path of the file of the preset `name`, without checking that there is one."""
    return data_folder("presets") / f"{name}.toml"


def talk_path(name: str) -> Path:
    """Return the path of the file of the talk `name`, which is one of `TALKS`."""
    return data_folder("talks") / f"{name}.toml"
