"""Open files and locales as Windows has them, as far as that can be acted out here."""

import errno
import os
import subprocess
from pathlib import Path

import pytest

import hkviewer as hk
from tests.helpers import COMMAND, small


def refuse(monkeypatch, function_name, file_name):
    """Make `os.rename` or `os.replace` fail for one target, as Windows does if that is open."""
    real_function = getattr(os, function_name)

    def refusing(source, target):
        if Path(target).name == file_name:
            raise PermissionError(errno.EACCES, "Access is denied")
        real_function(source, target)

    monkeypatch.setattr(os, function_name, refusing)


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
    ascii_locale = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    done = subprocess.run([*COMMAND, "theory", "party-base"], capture_output=True, env=ascii_locale)
    assert "σ" in done.stdout.decode()
