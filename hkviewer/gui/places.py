"""Where the window keeps its settings and autosaves. HKVIEWER_HOME overrides it."""

import os
from pathlib import Path

from platformdirs import user_state_path
from PySide6.QtCore import QSettings


def home() -> Path:
    return Path(os.environ.get("HKVIEWER_HOME") or user_state_path("hkviewer", appauthor=False))


def settings() -> QSettings:
    return QSettings(str(home() / "settings.ini"), QSettings.Format.IniFormat)
