"""What Windows and macOS do differently, as far as it can be acted out here."""

import errno
import os
import plistlib
import shlex
import subprocess
import sys
from configparser import ConfigParser
from pathlib import Path

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.export import encoder
from hkviewer.gui import launcher
from tests.helpers import COMMAND, ROOT, decode, in_new_process, small


def refuse(monkeypatch, call, name):
    real = getattr(os, call)

    def refusing(source, target):
        if Path(target).name == name:
            raise PermissionError(errno.EACCES, "Access is denied")
        real(source, target)

    monkeypatch.setattr(os, call, refusing)


def test_a_target_that_is_open_elsewhere_is_refused_before_any_frame(monkeypatch):
    Path("a.mp4").write_text("old")
    refuse(monkeypatch, "rename", "a.mp4")
    with pytest.raises(hk.InputError, match=r"a\.mp4.*open in another program"):
        hk.save_movie(small(), "a.mp4", progress=lambda *_: pytest.fail("it began"))
    assert Path("a.mp4").read_text() == "old"


def test_work_is_kept_if_its_target_was_opened_meanwhile(monkeypatch):
    for name in ("a.toml", "a (2).toml"):
        Path(name).write_text("old")
    refuse(monkeypatch, "replace", "a.toml")
    with pytest.raises(hk.InputError, match=r"saved as a \(3\)\.toml"):
        small().save("a.toml")
    assert hk.load("a (3).toml") == small()
    assert Path("a.toml").read_text() == Path("a (2).toml").read_text() == "old"


def test_piped_output_is_utf8_whatever_the_locale():
    plain = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    done = subprocess.run([*COMMAND, "theory", "party-base"], capture_output=True, env=plain)
    assert "σ" in done.stdout.decode()


def test_an_encoder_that_stops_is_reported_in_its_own_words(monkeypatch):
    monkeypatch.setitem(encoder._CODECS, ".mp4", ("-pix_fmt yuv420p", "-c:v none_such"))
    with pytest.raises(OSError, match=r"ffmpeg stopped: .*ncoder"):
        encoder.encode(Path("a.mp4"), [np.zeros((720, 1280, 4), np.uint8)] * 50, 30, "")
    assert not os.listdir()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such priorities")
def test_the_encoder_gives_way_to_the_drawing_and_a_refusal_does_no_harm(monkeypatch):
    asked, own = [], os.getpriority(os.PRIO_PROCESS, 0)

    def refuse(_, pid, priority):
        asked.append((pid, priority))
        raise PermissionError

    monkeypatch.setattr(os, "setpriority", refuse)
    encoder.encode(Path("a.mp4"), [np.zeros((72, 128, 4), np.uint8)] * 3, 30, "")
    [(pid, priority)] = asked
    assert pid not in (0, os.getpid()) and priority > own
    assert len(decode("a.mp4")[1]) == 3


@pytest.fixture
def program(qapp, tmp_path, monkeypatch):
    (folder := tmp_path / "my $HOME 100%").mkdir()
    (folder / "hkviewer-window").write_text("#!/bin/sh\necho started\n")
    (folder / "hkviewer-window").chmod(0o755)
    monkeypatch.setattr("sysconfig.get_path", lambda *_: str(folder))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "share"))
    return folder / "hkviewer-window"


def test_the_menu_entry_on_linux_names_this_installation(program, tmp_path):
    entry, parser = launcher.add_to_menu("linux"), ConfigParser(interpolation=None)
    assert entry == tmp_path / "share" / "applications" / "hkviewer.desktop"
    parser.read(entry)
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
    about = launcher.add_to_menu("darwin") / "Contents" / "Info.plist"
    assert plistlib.loads(about.read_bytes())["LSArchitecturePriority"] == [machine]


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
    app_id = in_new_process(code, cwd=ROOT).stdout.strip()
    assert launcher.add_to_menu("linux").name == f"{app_id}.desktop"


def test_a_menu_entry_needs_an_installation(program):
    program.unlink()
    with pytest.raises(hk.InputError, match="not installed"):
        launcher.add_to_menu("linux")
