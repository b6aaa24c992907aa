"""Adds hkviewer to the desktop's menu of applications, for this user and this installation."""

import platform
import plistlib
import re
import shlex
import sys
import sysconfig
from pathlib import Path

from PySide6.QtCore import QFile, QStandardPaths
from PySide6.QtGui import QIcon

from hkviewer.errors import InputError
from hkviewer.folders import data_folder
from hkviewer.storage import make_folder, replacing, write_text

APP_ID = "hkviewer"
"""The name of the desktop entry. A Wayland desktop finds a window's icon and title by it."""


def add_to_menu(system: str = sys.platform) -> Path:
    """Put hkviewer in the desktop's menu, and return the entry's path.

    `system` is a value of `sys.platform`.

    Raises:
        InputError: hkviewer has not been installed, or the entry cannot be written.
    """
    program = _installed_program(system)
    icon = data_folder("resources") / "icon.svg"
    if system == "darwin":
        return _add_macos_bundle(program, icon)
    if system == "win32":
        return _add_windows_shortcut(program)
    return _add_desktop_entry(program, icon)


def _installed_program(system: str) -> Path:
    """Find the program that opens the window, among this Python's scripts or else the user's."""
    name = "hkviewer-window.exe" if system == "win32" else "hkviewer-window"
    schemes = (sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user"))
    for scheme in schemes:
        program = Path(sysconfig.get_path("scripts", scheme), name)
        if program.exists():
            return program
    raise InputError(f"{name} is not installed.", mend="Install hkviewer as its README says.")


def _menu_folder() -> Path:
    """Return the folder of the user's menu entries on Linux or Windows, and make it if need be."""
    location = QStandardPaths.StandardLocation.ApplicationsLocation
    return make_folder(QStandardPaths.writableLocation(location))


# Linux


def _add_desktop_entry(program: Path, icon: Path) -> Path:
    """Write a file in the format of the Desktop Entry Specification.

    That format escapes twice: first the words of a command, and then every value.
    """
    values = {
        "Type": "Application",
        "Name": "hkviewer",
        "Comment": "Voters and parties pulling on each other",
        # The desktop replaces %f with the file to open, if there is one.
        "Exec": f"{_quoted_word(str(program))} %f",
        "Icon": str(icon),
        "Categories": "Education;Science;",
        "StartupWMClass": APP_ID,
    }
    text = "[Desktop Entry]\n"
    for key, value in values.items():
        text += f"{key}={_escaped_value(value)}\n"

    entry = _menu_folder() / f"{APP_ID}.desktop"
    write_text(entry, text)
    return entry


def _quoted_word(word: str) -> str:
    """Put `word` in quotes, with a backslash before each reserved character, and % doubled."""
    with_backslashes = re.sub(r'(["`$\\])', r"\\\1", word)  # Each of " ` $ and \ is reserved.
    escaped = with_backslashes.replace("%", "%%")
    return f'"{escaped}"'


def _escaped_value(value: str) -> str:
    return value.replace("\\", r"\\").replace("\n", r"\n")


# Windows


def _add_windows_shortcut(program: Path) -> Path:
    shortcut = _menu_folder() / "hkviewer.lnk"
    with replacing(shortcut) as temporary:
        linked = QFile.link(str(program), str(temporary))
        if not linked:
            raise OSError("Windows made no shortcut")
    return shortcut


# macOS


def _add_macos_bundle(program: Path, icon: Path) -> Path:
    """Write the least that macOS takes for an application: a script, an icon and its properties."""
    bundle = Path.home() / "Applications" / "hkviewer.app"
    contents = bundle / "Contents"

    script = make_folder(contents / "MacOS") / "hkviewer"
    write_text(script, f"#!/bin/sh\nexec {shlex.quote(str(program))}\n")
    script.chmod(0o755)

    _write_icns(icon, make_folder(contents / "Resources") / "hkviewer.icns")

    properties = {
        "CFBundleExecutable": "hkviewer",
        "CFBundleName": "hkviewer",
        "CFBundleIconFile": "hkviewer.icns",
        "CFBundlePackageType": "APPL",
        # A script has no architecture, so Apple Silicon would start it under Rosetta. The installed
        # libraries are built for the one that this Python runs as.
        "LSArchitecturePriority": [platform.machine()],
    }
    write_text(contents / "Info.plist", plistlib.dumps(properties).decode())
    return bundle


def _write_icns(svg: Path, icns: Path) -> None:
    """Convert an icon to the format of macOS. Qt draws it as a PNG, which Pillow then converts."""
    from PIL import Image

    with replacing(icns) as temporary:
        png = temporary.with_suffix(".png")
        QIcon(str(svg)).pixmap(512).save(str(png))
        with Image.open(png) as image:
            image.save(temporary)
