"""Reading text however it was saved, and writing files so that a failure harms nothing."""

import codecs
import math
import os
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import TextIO

from hkviewer.errors import InputError
from hkviewer.locks import scratch_folder

PathLike = str | os.PathLike[str]
_IN_USE = "cannot replace it: it is open in another program."


def marked_encoding(head: bytes) -> str | None:
    """Return the Unicode encoding that `head`, a file's first bytes, gives away; or None.

    The signs are a byte-order mark, or the alternating zero bytes of UTF-16 without one.
    """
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


def expand_home(path: PathLike) -> Path:
    """Return `path`, with a leading ~ or ~USER replaced by that home folder, as a shell does.

    Other names that start with a tilde, such as ~notes.toml, are left alone. So is a file called ~,
    and a folder here that is called ~USER. Write ./~/NAME for a folder called ~.
    """
    given = Path(path)
    if not (given.parts and given.parts[0].startswith("~")):
        return given
    if not os.fspath(path).startswith("~"):
        return given.absolute()  # Path has dropped the ./ that protected the tilde.
    first, *rest = given.parts
    home = os.path.expanduser(first)
    if first == "~":
        means_home = bool(rest) or not os.path.isfile(first)
    else:
        means_home = bool(rest) and os.path.isdir(home) and not os.path.lexists(first)
    return Path(home, *rest) if means_home else given


@contextmanager
def reading(path: PathLike) -> Iterator[Path]:
    """Yield `path` with any ~ expanded, and turn a refusal to read it into an InputError."""
    try:
        yield expand_home(path)
    except OSError as error:
        raise InputError(
            f"cannot read it: {error.strerror or error}.",
            source=path,
            mend="Check the name and permissions.",
        ) from error


def _cannot_write(path: PathLike, reason: object) -> InputError:
    return InputError(
        f"cannot write it: {reason}.", source=path, mend="Choose another name or folder."
    )


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _cannot_write(path, os.strerror(error.errno) if error.errno else error) from error


def _target_of(path: PathLike) -> Path:
    """The real file behind any link, if it may be replaced."""
    target = Path(os.path.realpath(expand_home(path)))
    if target.exists() and not target.is_file():
        raise _cannot_write(path, "it is a folder or a device, not a file")
    if not target.parent.is_dir():
        raise _cannot_write(path, f"the folder {expand_home(path).parent} does not exist")
    if target.exists() and not os.access(target, os.W_OK):
        raise _cannot_write(path, "it is read-only")
    if target.exists() and not _succeeds(_claim, target):
        raise InputError(_IN_USE, source=path, mend="Close it there, or choose another name.")
    return target


def _claim(target: Path) -> None:
    """Change nothing, but fail as Windows would on replacing a file that a program has open."""
    os.rename(target, target)


def _succeeds(action: Callable[..., object], *arguments: Path) -> bool:
    """Try for half a second: a virus scanner or a cloud drive may hold a file for a moment."""
    for pause in (0.05, 0.15, 0.3, 0):
        try:
            action(*arguments)
        except PermissionError:
            time.sleep(pause)
        else:
            return True
    return False


def _put_in_place(temporary: Path, target: Path) -> None:
    """If the target has been opened meanwhile, the work is kept beside it under a new name."""
    if not _succeeds(os.replace, temporary, target):
        names = (target.with_stem(f"{target.stem} ({number})") for number in count(2))
        os.replace(temporary, beside := next(name for name in names if not name.exists()))
        raise InputError(_IN_USE, source=target, mend=f"The new one is saved as {beside.name}.")


def check_writable(path: PathLike) -> None:
    """Raise an InputError now, before long work, if `path` could not be written afterwards."""
    with _writing(path), scratch_folder(_target_of(path).parent):
        pass


def readable_size(size: float) -> str:
    """Return `size`, a number of bytes, as text like "1.2 GB". A kB is 1,000 bytes."""
    power = min(int(math.log10(max(size, 1) * 1.0005)) // 3, 5)
    return f"{size / 1000**power:.3g} {('bytes', 'kB', 'MB', 'GB', 'TB', 'PB')[power]}"


def check_room(path: PathLike, size: int, mend: str) -> None:
    """Fail now if the disk has no room for `size` bytes at `path`. `mend` says how to need less."""
    with _writing(path):
        free = shutil.disk_usage(_target_of(path).parent).free
    if size > free:
        raise InputError(
            f"it would take {readable_size(size)}, and its disk has {readable_size(free)} free.",
            source=path,
            mend=mend,
        )


@contextmanager
def replacing_all(paths: Sequence[PathLike]) -> Iterator[list[Path]]:
    """Yield a temporary name for each of `paths`. They take their names if the block succeeds.

    They lie in a scratch folder, which the block may use for other things too.
    """
    with _writing(paths[0]), ExitStack() as stack:
        targets = [_target_of(path) for path in paths]
        parents = {target.parent for target in targets}
        folders = {parent: stack.enter_context(scratch_folder(parent)) for parent in parents}
        temporaries = [
            folders[target.parent] / f"{number}{Path(path).suffix}"
            for number, (path, target) in enumerate(zip(paths, targets, strict=True))
        ]
        yield temporaries
        for temporary, target in zip(temporaries, targets, strict=True):
            with temporary.open("rb+") as written:
                os.fsync(written.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
        for temporary, target in zip(temporaries, targets, strict=True):
            _put_in_place(temporary, target)


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a temporary name to write to; it becomes `path` only if the block succeeds."""
    with replacing_all([path]) as (temporary,):
        yield temporary


def write_text(path: PathLike, text: str) -> None:
    """Write `text` to `path` as UTF-8, with its line ends as they are.

    A failure raises an InputError, and leaves an existing file as it was.
    """
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")


def make_folder(path: PathLike) -> Path:
    """Make the folder `path` and any missing parents, and return it; or raise an InputError."""
    folder = expand_home(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _cannot_write(path, error.strerror or error) from error
    return folder


def escape_csv_formula(text: str) -> str:
    """Return `text` for a CSV cell, with an apostrophe in front if a spreadsheet would run it."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


@contextmanager
def new_table(path: PathLike, header: list[str]) -> Iterator[TextIO]:
    """Yield a file for a CSV table with that `header`. It replaces `path` only on success."""
    # Excel needs a byte-order mark to read UTF-8; plain ASCII is better off without one.
    encoding = "utf-8" if "".join(header).isascii() else "utf-8-sig"
    with replacing(path) as temporary, temporary.open("w", newline="", encoding=encoding) as file:
        yield file
