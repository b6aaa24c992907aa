"""Where hkviewer's own files are: those that ship with it, and those that it keeps for a person.

The environment variable HKVIEWER_HOME names one folder for the settings, the autosaves, the log and
the person's own scenarios, in place of the system's usual ones.

`appauthor=False` keeps platformdirs from adding a folder for the author to its paths on Windows.
"""

import os
from pathlib import Path


def data_folder(folder: str) -> Path:
    """Return the path of `folder`, which is "presets", "talks" or "resources".

    It lies inside the package in a wheel, and beside it in a clone.
    """
    package = Path(__file__).resolve().parent
    in_wheel = package / "_data" / folder
    if in_wheel.is_dir():
        return in_wheel
    return package.parent / folder


def _hkviewer_home() -> str:
    """Return the folder that HKVIEWER_HOME names, or "" if it is not set."""
    return os.path.expanduser(os.environ.get("HKVIEWER_HOME", ""))


def state_folder() -> Path:
    """Return the folder for settings, autosaves and the log."""
    from platformdirs import user_state_path

    home = _hkviewer_home() or user_state_path("hkviewer", appauthor=False)
    return Path(home)


def own_scenarios_folder() -> Path:
    """Return the folder for a person's own scenarios that are listed with the presets."""
    from platformdirs import user_data_path

    home = _hkviewer_home() or user_data_path("hkviewer", appauthor=False)
    return Path(home, "scenarios").absolute()
