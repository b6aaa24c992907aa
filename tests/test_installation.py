"""The advice for a missing extra gives a command that fits the way hkviewer was installed."""

import json
import shlex
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest

import hkviewer as hk
from hkviewer import installation
from hkviewer.sweep.executors import connect
from tests.helpers import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
PYTHON_VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"


class Environment:
    """An environment without pip, in which hkviewer is installed apart from any clone."""

    def __init__(self, folder, monkeypatch):
        self.folder = folder
        self.python = str(folder / "bin" / "python")
        self.has_pip = False
        self.dist_info = folder / "hkviewer-1.dist-info"
        self._write_metadata()

        distribution = metadata.Distribution.at(self.dist_info)
        monkeypatch.setattr(metadata, "distribution", lambda _: distribution)
        monkeypatch.setattr(sys, "prefix", str(folder))
        monkeypatch.setattr(sys, "executable", self.python)
        monkeypatch.setattr(installation, "_PROJECT_FILE", folder / "pyproject.toml")
        monkeypatch.setattr(installation, "find_spec", lambda _: self.has_pip)

    def _write_metadata(self):
        lines = ["Name: hkviewer", "Requires-Dist: numpy>=2.0"]
        for extra, packages in EXTRAS.items():
            for package in packages:
                lines.append(f"Requires-Dist: {package}; extra == '{extra}'")
        self.dist_info.mkdir(parents=True)
        (self.dist_info / "METADATA").write_text("\n".join(lines))

    def make_uv_tool(self, origin, requirements='{ name = "hkviewer" }'):
        """Leave the records of `uv tool install`: what was asked for, and where it came from."""
        (self.folder / "uv-receipt.toml").write_text(f"[tool]\nrequirements = [{requirements}]")
        (self.dist_info / "direct_url.json").write_text(json.dumps(origin))


@pytest.fixture
def environment(tmp_path, monkeypatch):
    folder_that_needs_quoting = tmp_path / "Zoë's $tools" / "hkviewer"
    return Environment(folder_that_needs_quoting, monkeypatch)


def pasted(extra):
    """Return the words that a shell makes of the advice's command."""
    advice = installation.advice_for_extra(extra, "linux")
    _, _, command = advice.partition("run: ")
    return shlex.split(command)


@pytest.mark.parametrize("extra", EXTRAS)
def test_pip_is_run_by_the_python_that_lacks_the_extra(environment, extra):
    environment.has_pip = True
    assert pasted(extra) == [environment.python, "-m", "pip", "install", *EXTRAS[extra]]


def test_an_environment_without_pip_is_left_to_uv(environment):
    uv_pip_install = ["uv", "pip", "install", "--python", environment.python]
    assert pasted("dask") == uv_pip_install + EXTRAS["dask"]


def test_pipx_injects_the_packages_though_its_environment_has_pip(environment):
    environment.has_pip = True
    (environment.folder / "pipx_metadata.json").write_text("{}")
    assert pasted("surveys") == ["pipx", "inject", "hkviewer", *EXTRAS["surveys"]]


def test_a_clone_names_the_packages_that_it_lists_now(environment):
    project = '[project]\nname = "hkviewer"\noptional-dependencies.dask = ["dask>=3000"]'
    (environment.folder / "pyproject.toml").write_text(project)
    assert pasted("dask")[-1] == "dask>=3000"


def test_a_uv_tool_is_installed_again_with_the_extras_that_it_had(environment):
    url = Path.cwd().as_uri()
    environment.make_uv_tool({"url": url}, '{ name = "hkviewer", extras = ["surveys"] }')
    wanted = f"hkviewer[dask,surveys] @ {url}"
    assert pasted("dask") == ["uv", "tool", "install", "--python", PYTHON_VERSION, wanted]


def test_an_editable_uv_tool_stays_editable(environment):
    url = Path.cwd().as_uri()
    environment.make_uv_tool({"url": url, "dir_info": {"editable": True}})
    assert pasted("dask")[-2:] == ["--editable", f"hkviewer[dask] @ {url}"]


def test_a_uv_tool_from_git_keeps_its_branch(environment):
    repository = {"vcs": "git", "commit_id": "abc", "requested_revision": "stable"}
    environment.make_uv_tool({"url": "https://example.org/hk", "vcs_info": repository})
    assert pasted("dask")[-1] == "hkviewer[dask] @ git+https://example.org/hk@stable"


@pytest.mark.parametrize(
    ("source", "requirements"),
    [
        ("deleted", '{ name = "hkviewer" }'),
        (".", '{ name = "hkviewer" }, { name = "my-strategies" }'),
        (".", '{ name = "jupyterlab" }'),
        (".", "not TOML"),
    ],
)
def test_a_uv_tool_that_cannot_be_made_again_only_gains_packages(environment, source, requirements):
    environment.make_uv_tool({"url": Path(source).absolute().as_uri()}, requirements)
    uv_pip_install = ["uv", "pip", "install", "--python", environment.python]
    assert pasted("spss") == uv_pip_install + EXTRAS["spss"]


@pytest.mark.parametrize(
    ("python", "start"),
    [
        (r"C:\env\Scripts\pythonw.exe", r"run: C:\env\Scripts\python.exe"),
        (r"C:\My env\python.exe", r'run in PowerShell: & "C:\My env\python.exe"'),
    ],
)
def test_windows_gets_its_own_quotes(environment, monkeypatch, python, start):
    environment.has_pip = True
    monkeypatch.setattr(sys, "executable", python)
    (package,) = EXTRAS["spss"]
    advice = installation.advice_for_extra("spss", "win32")
    assert advice.endswith(f'{start} -m pip install "{package}"')


def test_a_scheduler_without_dask_ends_its_message_with_the_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(hk.InputError) as caught:
        connect("unused")
    assert str(caught.value).endswith(installation.advice_for_extra("dask"))
