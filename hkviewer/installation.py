"""Advice on adding an optional extra, with the command that suits how hkviewer was installed."""

import json
import re
import shlex
import sys
import tomllib
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

_PROJECT_FILE = Path(__file__).parents[1] / "pyproject.toml"
"""In a clone, this file is hkviewer's. Elsewhere it is missing, or belongs to another project."""


def advice_for_extra(extra: str, system: str = sys.platform) -> str:
    """Return a sentence that ends with the command that installs `extra`.

    The command is quoted for the shell of `system`, which is a value of `sys.platform`.
    """
    command = _install_command(extra)
    if system != "win32":
        return f"To add it, close hkviewer and run: {shlex.join(command)}"

    line = " ".join(_quoted_for_windows(word) for word in command)
    if line.startswith('"'):
        # PowerShell and cmd differ in how they start a program whose path is in quotes.
        return f"To add it, close hkviewer and run in PowerShell: & {line}"
    return f"To add it, close hkviewer and run: {line}"


def _quoted_for_windows(word: str) -> str:
    is_plain_name_or_path = re.fullmatch(r"[\w.:\\/-]+", word)
    if is_plain_name_or_path:
        return word
    return f'"{word}"'


def _install_command(extra: str) -> list[str]:
    uv_tool_command = _uv_tool_command(extra)
    if uv_tool_command:
        return uv_tool_command

    # The other commands name the extra's packages rather than hkviewer[extra], because the folder
    # from which hkviewer was installed may have been deleted.
    packages = _requirements(extra)
    environment = Path(sys.prefix)
    if (environment / "pipx_metadata.json").exists():
        return ["pipx", "inject", environment.name, *packages]
    if find_spec("pip"):
        return [_console_python(), "-m", "pip", "install", *packages]
    return ["uv", "pip", "install", "--python", _console_python(), *packages]


def _requirements(extra: str) -> list[str]:
    """Return the packages that `extra` needs."""
    # In a clone, pyproject.toml may be newer than the metadata that was installed.
    if _PROJECT_FILE.exists():
        tables = tomllib.loads(_PROJECT_FILE.read_text(encoding="utf-8"))
        project = tables.get("project", {})
        if project.get("name") == "hkviewer":
            return list(project["optional-dependencies"][extra])

    requirements = []
    for line in metadata.requires("hkviewer") or []:
        # A line looks like: some-package>=1.0; extra == "name". Either kind of quote may be used.
        requirement, _, condition = line.partition(";")
        if re.search(rf"extra == .{extra}\b", condition):
            requirements.append(requirement.strip())
    return requirements


def _console_python() -> str:
    """Return this environment's Python.

    Windows' menu starts pythonw.exe, which shows no output, so python.exe is named in its place.
    """
    return re.sub(r"pythonw\.exe$", "python.exe", sys.executable)


def _uv_tool_command(extra: str) -> list[str] | None:
    """Return the command that makes uv install this tool again, with `extra` too.

    uv then keeps the extra through upgrades. The result is None if uv did not install hkviewer as a
    tool, if its source is gone, or if installing it again would remove packages added to it.
    """
    try:
        receipt = Path(sys.prefix, "uv-receipt.toml").read_text(encoding="utf-8")
        requirements = tomllib.loads(receipt)["tool"]["requirements"]
        is_only_hkviewer = len(requirements) == 1 and requirements[0]["name"] == "hkviewer"
        if not is_only_hkviewer:
            return None
        installed_extras = requirements[0].get("extras", [])
        source = _source_arguments(sorted({extra, *installed_extras}))
    except (OSError, ValueError, KeyError, TypeError, metadata.PackageNotFoundError):
        return None
    if source is None:
        return None

    python_version = f"{sys.version_info.major}.{sys.version_info.minor}"
    return ["uv", "tool", "install", "--python", python_version, *source]


def _source_arguments(extras: list[str]) -> list[str] | None:
    """Return the arguments that install hkviewer from the folder, file or URL that it came from.

    The result is None if the installer did not record that source, or if it is gone.
    """
    # Installers write this file, whose keys are set out in PEP 610.
    record = metadata.distribution("hkviewer").read_text("direct_url.json")
    if record is None:
        return None
    origin = json.loads(record)

    url = origin["url"]
    address = urlsplit(url)
    if address.scheme == "file" and not Path(url2pathname(address.path)).exists():
        return None
    if "vcs_info" in origin:
        repository = origin["vcs_info"]
        url = f"{repository['vcs']}+{url}"
        if "requested_revision" in repository:
            url += f"@{repository['requested_revision']}"
    if "subdirectory" in origin:
        url += f"#subdirectory={origin['subdirectory']}"

    requirement = f"hkviewer[{','.join(extras)}] @ {url}"
    if origin.get("dir_info", {}).get("editable"):
        return ["--editable", requirement]
    return [requirement]
