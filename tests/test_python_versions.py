"""The package, the scripts and the manual all name the same versions of Python."""

import re
import runpy
import shlex
import sys
import tomllib

import pytest
from packaging.specifiers import SpecifierSet

from tests.helpers import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
MINOR_VERSIONS = range(9, 18)


def fits(monkeypatch, minor, system="linux"):
    """Return whether scripts/python_fits.py accepts Python 3.`minor` on an Intel processor."""
    with monkeypatch.context() as patch, pytest.raises(SystemExit) as ended:
        patch.setattr("platform.machine", lambda: "x86_64")
        patch.setattr(sys, "platform", system)
        patch.setattr(sys, "version_info", (3, minor, 0))
        runpy.run_path(str(ROOT / "scripts" / "python_fits.py"))
    return ended.value.code == 0


@pytest.mark.parametrize("minor", MINOR_VERSIONS)
def test_the_scripts_take_the_pythons_that_the_package_allows(monkeypatch, minor):
    allowed = SpecifierSet(PROJECT["requires-python"])
    assert fits(monkeypatch, minor) == (f"3.{minor}" in allowed)


@pytest.mark.parametrize("page", ["README.md", "docs/install.md"])
def test_the_manual_asks_uv_for_the_pythons_that_fit_even_an_intel_mac(monkeypatch, page):
    text = (ROOT / page).read_text(encoding="utf-8")
    commands = re.findall(r"uv tool install [^`\n]*", text)
    assert commands

    for command in commands:
        words = shlex.split(command)
        asked = SpecifierSet(words[words.index("--python") + 1])
        for minor in MINOR_VERSIONS:
            assert fits(monkeypatch, minor, "darwin") == (f"3.{minor}" in asked)
