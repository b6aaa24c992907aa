"""An entry for hkviewer in the desktop's menu, for this user and this installation."""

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


def _desktop_entry(program: Path, icon: Path) -> str:
    """The Desktop Entry Specification escapes a command's words, and then every value again."""
    quoted = '"' + re.sub(r'(["`$\\])', r"\\\1", str(program)).replace("%", "%%") + '"'
    values = {
        "Type": "Application",
        "Name": "hkviewer",
        "Comment": "Voters and parties pulling on each other",
        "Exec": f"{quoted} %f",
        "Icon": str(icon),
        "Categories": "Education;Science;",
        "StartupWMClass": APP_ID,
    }
    escapes = str.maketrans({"\\": r"\\", "\n": r"\n"})
    return "[Desktop Entry]\n" + "".join(f"{k}={v.translate(escapes)}\n" for k, v in values.items())


def _write_bundle(bundle: Path, program: Path, icon: Path) -> None:
    """The least that macOS takes for an application: a script, an icon and a property list."""
    from PIL import Image

    script = make_folder(bundle / "Contents" / "MacOS") / "hkviewer"
    write_text(script, f"#!/bin/sh\nexec {shlex.quote(str(program))}\n")
    script.chmod(0o755)
    with replacing(make_folder(bundle / "Contents" / "Resources") / "hkviewer.icns") as temporary:
        picture = temporary.with_suffix(".png")
        QIcon(str(icon)).pixmap(512).save(str(picture))
        with Image.open(picture) as image:
            image.save(temporary)
    about = {
        "CFBundleExecutable": "hkviewer",
        "CFBundleName": "hkviewer",
        "CFBundleIconFile": "hkviewer.icns",
        "CFBundlePackageType": "APPL",
        # A script has no architecture, so Apple Silicon would start it under Rosetta. The installed
        # libraries are built for the one that this Python runs as.
        "LSArchitecturePriority": [platform.machine()],
    }
    write_text(bundle / "Contents" / "Info.plist", plistlib.dumps(about).decode())


def add_to_menu(system: str = sys.platform) -> Path:
    """Put hkviewer in the menu of the desktop of `system`, and return the entry's path.

    Raises:
        InputError: hkviewer has not been installed, or the entry cannot be written.
    """
    name, icon = (
        "hkviewer-window" + ".exe" * (system == "win32"),
        data_folder("resources") / "icon.svg",
    )
    schemes = (sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user"))
    programs = (Path(sysconfig.get_path("scripts", scheme), name) for scheme in schemes)
    if not (program := next(filter(Path.exists, programs), None)):
        raise InputError(f"{name} is not installed.", mend="Install hkviewer as its README says.")
    if system == "darwin":
        _write_bundle(entry := Path.home() / "Applications" / "hkviewer.app", program, icon)
        return entry
    menu = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.ApplicationsLocation)
    if system != "win32":
        entry = make_folder(menu) / f"{APP_ID}.desktop"
        write_text(entry, _desktop_entry(program, icon))
        return entry
    with replacing(entry := make_folder(menu) / "hkviewer.lnk") as temporary:
        if not QFile.link(str(program), str(temporary)):
            raise OSError("Windows made no shortcut")
    return entry
