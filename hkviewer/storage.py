"""Reading text however it was saved, and writing files so that a failure harms nothing."""

import codecs
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hkviewer.errors import InputError

PathLike = str | os.PathLike[str]


def shipped(folder: str) -> Path:
    """The `presets` or `resources` folder: inside the package in a wheel, beside it in a clone."""
    package = Path(__file__).resolve().parent
    installed = package / "_data" / folder
    return installed if installed.is_dir() else package.parent / folder


def marked_encoding(head: bytes) -> str | None:
    """The Unicode encoding that the first bytes of a file give away, if any."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if head.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    even, odd = head[0:400:2].count(0), head[1:400:2].count(0)
    if max(even, odd) > len(head[:400]) // 4 and min(even, odd) <= max(even, odd) // 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


@contextmanager
def reading(path: PathLike) -> Iterator[Path]:
    """Turn the system's refusal to read `path` into a message."""
    try:
        yield Path(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot read it: {error.strerror or error}. Check the name and permissions."
        ) from error


def _cannot_write(path: PathLike, reason: object) -> InputError:
    return InputError(f"{path}: cannot write it: {reason}. Choose another name or folder.")


def _temporary_beside(path: PathLike) -> tuple[Path, Path]:
    """Create the temporary file for `path`. Returns it and the real target, behind any link."""
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise _cannot_write(path, "it is a folder or a device, not a file")
        if not target.parent.is_dir():
            raise _cannot_write(path, f"the folder {Path(path).parent} does not exist")
        if target.exists() and not os.access(target, os.W_OK):
            raise _cannot_write(path, "it is read-only")
        temporary = target.with_name(f".hkviewer-{secrets.token_hex(4)}{Path(path).suffix}")
        temporary.touch(exist_ok=False)
    except OSError as error:
        raise _cannot_write(path, error.strerror or error) from error
    return temporary, target


def check_writable(path: PathLike) -> None:
    """Fail now, before long work, if `path` could not be written afterwards."""
    _temporary_beside(path)[0].unlink()


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a temporary name to write to; it becomes `path` only if the block succeeds."""
    temporary, target = _temporary_beside(path)
    try:
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise _cannot_write(path, os.strerror(error.errno) if error.errno else error) from error
    finally:
        with suppress(OSError):
            temporary.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")


def make_folder(path: PathLike) -> Path:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _cannot_write(path, error.strerror or error) from error
    return Path(path)


def inert(text: str) -> str:
    """Text for a CSV cell, with an apostrophe in front where a spreadsheet would run it."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
