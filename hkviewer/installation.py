"""The command that adds an optional extra to this installation, however it was made."""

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


def _requirements(extra: str) -> list[str]:
    """Return the packages of `extra`. A clone's own list is newer than what was installed."""
    if _PROJECT_FILE.exists():
        project = tomllib.loads(_PROJECT_FILE.read_text(encoding="utf-8")).get("project", {})
        if project.get("name") == "hkviewer":
            return list(project["optional-dependencies"][extra])
    requirements = []
    for line in metadata.requires("hkviewer") or []:
        requirement, _, condition = line.partition(";")
        if re.search(rf"extra == .{extra}\b", condition):
            requirements.append(requirement.strip())
    return requirements


def _python() -> str:
    """Return this environment's Python. Windows' menu starts one that shows no output."""
    return re.sub(r"pythonw\.exe$", "python.exe", sys.executable)


def _source_arguments(extras: list[str]) -> list[str] | None:
    """Return the arguments that install hkviewer from where it came, or None if that is gone."""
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


def _uv_tool_command(extra: str) -> list[str] | None:
    """Return the command that makes uv install this tool again, with `extra` too.

    uv then keeps the extra through upgrades. The result is None if this is no tool of uv's, if its
    source is gone, or if installing it again would remove packages that were added to it.
    """
    try:
        receipt = Path(sys.prefix, "uv-receipt.toml").read_text(encoding="utf-8")
        (tool,) = tomllib.loads(receipt)["tool"]["requirements"]
        if tool["name"] != "hkviewer":
            return None
        source = _source_arguments(sorted({extra, *tool.get("extras", [])}))
    except (OSError, ValueError, KeyError, TypeError, metadata.PackageNotFoundError):
        return None
    if source is None:
        return None
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    return ["uv", "tool", "install", "--python", version, *source]


def _command(extra: str) -> list[str]:
    """Most of these name the extra's packages, since hkviewer's folder may have been deleted."""
    if command := _uv_tool_command(extra):
        return command
    environment = Path(sys.prefix)
    packages = _requirements(extra)
    if (environment / "pipx_metadata.json").exists():
        return ["pipx", "inject", environment.name, *packages]
    if find_spec("pip"):
        return [_python(), "-m", "pip", "install", *packages]
    return ["uv", "pip", "install", "--python", _python(), *packages]


def _quoted_for_windows(word: str) -> str:
    return word if re.fullmatch(r"[\w.:\\/-]+", word) else f'"{word}"'


def advice_for_extra(extra: str, system: str = sys.platform) -> str:
    """Return a sentence that ends with the command that installs `extra`, for `system`'s shell."""
    command = _command(extra)
    if system != "win32":
        return f"To add it, close hkviewer and run: {shlex.join(command)}"
    line = " ".join(map(_quoted_for_windows, command))
    if line.startswith('"'):  # Each of Windows' two shells has its own way to start such a program.
        return f"To add it, close hkviewer and run in PowerShell: & {line}"
    return f"To add it, close hkviewer and run: {line}"
