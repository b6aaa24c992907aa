"""Make .venv and install what is missing, with nothing but the standard library.

    python3 scripts/bootstrap.py [EXTRA ...]

It prints only to standard error, and does nothing when all is in place.
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
}


def say(text: str) -> None:
    print(f"hkviewer: {text}", file=sys.stderr, flush=True)


def run(*command: object, **options: Any) -> bool:
    return (
        subprocess.call(
            [str(word) for word in command], stdout=sys.stderr, stdin=subprocess.DEVNULL, **options
        )
        == 0
    )


def apt_install(packages: list[str]) -> bool:
    """As root, install them. Otherwise print the command."""
    if os.geteuid() == 0:
        say(f"installing {' '.join(packages)}")
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        run("apt-get", "update", "-qq")
        if run("apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages, env=quiet):
            return True
    say(
        f"some system packages are missing. Run:\n\n    sudo apt-get install {' '.join(packages)}\n"
    )
    return False


def missing_system_packages() -> list[str]:
    missing = []
    for library, package in LIBRARIES.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    has_font = any(Path("/usr/share/fonts").rglob("*.[ot]tf"))
    return missing if has_font else [*missing, "fonts-dejavu-core"]


def venv_is_usable() -> bool:
    if not (PYTHON.exists() and any(PYTHON.parent.glob("pip*"))):
        return False
    return any(VENV.glob("installed-*")) or run(PYTHON, ROOT / "scripts" / "python_fits.py")


def make_venv() -> None:
    if venv_is_usable():
        return
    say("creating .venv")
    create = (sys.executable, "-m", "venv", "--clear", VENV)
    package = f"python3.{sys.version_info.minor}-venv"
    if not (run(*create) or (shutil.which("apt-get") and apt_install([package]) and run(*create))):
        sys.exit("hkviewer: could not create .venv.")


def install(extras: list[str]) -> None:
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamps = [VENV / f"installed-{name}" for name in ("app", *extras)]
    if all(stamp.exists() and stamp.read_text() == state for stamp in stamps):
        return
    say("installing into .venv; this takes a minute or two")
    wanted = f".[{','.join(extras)}]" if extras else "."
    if not run(PYTHON, "-m", "pip", "install", "--quiet", "--editable", wanted, cwd=ROOT):
        sys.exit("hkviewer: pip could not install the dependencies; its message is above.")
    say("compiling the engine; this takes half a minute")
    run(PYTHON, "-c", "import hkviewer.playback.precompile as p; p.compile_everything()", cwd=ROOT)
    for stamp in stamps:
        stamp.write_text(state)


if __name__ == "__main__":
    if shutil.which("apt-get") and (missing := missing_system_packages()):
        apt_install(missing)  # Without them, the commands that draw nothing still work.
    make_venv()
    install(sys.argv[1:])
