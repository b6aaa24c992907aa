"""Make .venv and install what is missing, with nothing but the standard library.

    python3 scripts/bootstrap.py [EXTRA ...]

It prints only to standard error, and does nothing when all is in place. A stamp file in .venv,
installed-NAME, records that the app or an extra is installed, and for which pyproject.toml.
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
# The system libraries that Qt needs, and the Debian package that has each.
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
    """Run a command with its output on standard error, and return whether it succeeded."""
    words = [str(word) for word in command]
    status = subprocess.call(words, stdout=sys.stderr, stdin=subprocess.DEVNULL, **options)
    return status == 0


def apt_install(packages: list[str]) -> bool:
    """Install the packages if we are root, and return whether that worked.

    Otherwise, print the command for the user to run.
    """
    names = " ".join(packages)
    if os.geteuid() == 0:
        say(f"installing {names}")
        run("apt-get", "update", "-qq")
        command = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages]
        if run(*command, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"}):
            return True
    say(f"some system packages are missing. Run:\n\n    sudo apt-get install {names}\n")
    return False


def missing_system_packages() -> list[str]:
    missing = []
    for library, package in LIBRARIES.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)

    has_font = any(Path("/usr/share/fonts").rglob("*.[ot]tf"))
    if not has_font:
        missing.append("fonts-dejavu-core")
    return missing


def venv_is_usable() -> bool:
    has_pip = any(PYTHON.parent.glob("pip*"))
    if not PYTHON.exists() or not has_pip:
        return False
    if any(VENV.glob("installed-*")):  # An install has worked, so its Python fits.
        return True
    return run(PYTHON, ROOT / "scripts" / "python_fits.py")


def make_venv() -> None:
    say("creating .venv")
    command = [sys.executable, "-m", "venv", "--clear", VENV]
    created = run(*command)
    if not created and shutil.which("apt-get"):
        # Debian's Python cannot make an environment without this package.
        package = f"python3.{sys.version_info.minor}-venv"
        if apt_install([package]):
            created = run(*command)
    if not created:
        sys.exit("hkviewer: could not create .venv.")


def project_fingerprint() -> str:
    """Return a hash that changes when pyproject.toml does, or when the clone is moved."""
    project_file = (ROOT / "pyproject.toml").read_bytes()
    return hashlib.sha256(project_file + os.fsencode(ROOT)).hexdigest()


def install(extras: list[str]) -> None:
    """Install the app with these extras and compile its kernels, unless the stamps are current."""
    fingerprint = project_fingerprint()
    stamps = [VENV / f"installed-{name}" for name in ["app", *extras]]
    if all(stamp.exists() and stamp.read_text() == fingerprint for stamp in stamps):
        return

    say("installing into .venv; this takes a minute or two")
    requirement = "."
    if extras:
        requirement += f"[{','.join(extras)}]"
    if not run(PYTHON, "-m", "pip", "install", "--quiet", "--editable", requirement, cwd=ROOT):
        sys.exit("hkviewer: pip could not install the dependencies; its message is above.")

    say("compiling the engine; this takes half a minute")
    code = "from hkviewer.playback import precompile; precompile.compile_everything()"
    run(PYTHON, "-c", code, cwd=ROOT)

    for stamp in stamps:
        stamp.write_text(fingerprint)


def main() -> None:
    if shutil.which("apt-get"):
        missing = missing_system_packages()
        if missing:
            apt_install(missing)  # Without them, the commands that draw nothing still work.
    if not venv_is_usable():
        make_venv()
    install(extras=sys.argv[1:])


if __name__ == "__main__":
    main()
