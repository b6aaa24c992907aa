"""Where hkviewer's own files are."""

import os
from pathlib import Path


def data_folder(folder: str) -> Path:
    """Return the path of `folder`, which is "presets", "talks" or "resources".

    It lies inside the package in a wheel, and beside it in a clone.
    """
    package = Path(__file__).resolve().parent
    installed = package / "_data" / folder
    return installed if installed.is_dir() else package.parent / folder


def _chosen_home() -> str:
    return os.path.expanduser(os.environ.get("HKVIEWER_HOME", ""))


def state_folder() -> Path:
    """Where settings, autosaves and the log are kept. HKVIEWER_HOME overrides it."""
    from platformdirs import user_state_path

    return Path(_chosen_home() or user_state_path("hkviewer", appauthor=False))


def own_scenarios_folder() -> Path:
    """Where the scenarios that a person lists with the presets are kept."""
    from platformdirs import user_data_path

    home = _chosen_home() or user_data_path("hkviewer", appauthor=False)
    return Path(home, "scenarios").absolute()
