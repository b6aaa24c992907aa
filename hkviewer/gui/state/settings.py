"""The window's stored settings."""

from PySide6.QtCore import QSettings

from hkviewer.folders import state_folder


def settings() -> QSettings:
    """Return the settings that are kept in `settings.ini` in the state folder."""
    return QSettings(str(state_folder() / "settings.ini"), QSettings.Format.IniFormat)
