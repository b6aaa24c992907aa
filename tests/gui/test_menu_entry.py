"""hkviewer adds itself to the menu of applications, on Linux and on macOS."""

import plistlib
import shlex
import subprocess
from configparser import ConfigParser
from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer.gui import launcher
from tests.helpers import ROOT, in_new_process


@pytest.fixture
def program(qapp, tmp_path, monkeypatch):
    """A stand-in for the installed program, in a folder whose name needs quoting."""
    folder = tmp_path / "my $HOME 100%"
    folder.mkdir()
    program = folder / "hkviewer-window"
    program.write_text("#!/bin/sh\necho started\n")
    program.chmod(0o755)

    monkeypatch.setattr("sysconfig.get_path", lambda *_: str(folder))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "share"))
    return program


def test_the_menu_entry_on_linux_names_this_installation(program, tmp_path):
    entry = launcher.add_to_menu("linux")
    assert entry == tmp_path / "share" / "applications" / "hkviewer.desktop"

    parser = ConfigParser(interpolation=None)
    parser.read(entry)
    # A desktop entry escapes $ and %, which shlex would not undo.
    command = parser["Desktop Entry"]["Exec"].replace("\\\\$", "$").replace("%%", "%")
    assert shlex.split(command) == [str(program), "%f"]
    assert Path(parser["Desktop Entry"]["Icon"]).exists()


def test_the_application_for_macos_starts_this_installation(program):
    contents = launcher.add_to_menu("darwin") / "Contents"
    about = plistlib.loads((contents / "Info.plist").read_bytes())
    assert subprocess.check_output(contents / "MacOS" / about["CFBundleExecutable"]) == b"started\n"
    assert (contents / "Resources" / about["CFBundleIconFile"]).read_bytes()[:4] == b"icns"


@pytest.mark.parametrize("machine", ["arm64", "x86_64"])
def test_the_application_for_macos_runs_as_its_python_does(program, monkeypatch, machine):
    monkeypatch.setattr("platform.machine", lambda: machine)
    contents = launcher.add_to_menu("darwin") / "Contents"
    about = plistlib.loads((contents / "Info.plist").read_bytes())
    assert about["LSArchitecturePriority"] == [machine]


def test_the_window_tells_wayland_the_name_of_its_menu_entry(program):
    code = """
from PySide6.QtCore import QTimer
from PySide6.QtGui import QGuiApplication
from hkviewer.cli import main
from hkviewer.gui import app
class Watched(app.MainWindow):
    def show(self):
        print(QGuiApplication.desktopFileName())
        super().show()
        QTimer.singleShot(0, self.close)
app.MainWindow = Watched
main([])
"""
    done = in_new_process(code, cwd=ROOT)
    app_id = done.stdout.strip()
    assert launcher.add_to_menu("linux").name == f"{app_id}.desktop", done.stderr


def test_a_menu_entry_needs_an_installation(program):
    program.unlink()
    with pytest.raises(hk.InputError, match="not installed"):
        launcher.add_to_menu("linux")
