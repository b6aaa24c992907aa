"""Reading and writing a user's files safely.

A file is written under a temporary name, and takes its real name only once it is complete, so a
failure leaves the old file as it was. Whatever the system refuses becomes an InputError.
"""

import codecs
import math
import os
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TextIO

from hkviewer.errors import InputError
from hkviewer.locks import scratch_folder

PathLike = str | os.PathLike[str]

_IN_USE = "cannot replace it: it is open in another program."
_ENCODING_SAMPLE_BYTES = 400
_RETRY_PAUSES = (0.05, 0.15, 0.3, 0)
"""The seconds to wait after each attempt to rename a file."""
_SIZE_UNITS = ("bytes", "kB", "MB", "GB", "TB", "PB")


def detect_encoding(head: bytes) -> str | None:
    """Return the Unicode encoding that a file's first bytes give away, or None.

    The signs are a byte-order mark, or the alternating zero bytes of UTF-16 without one.
    """
    # UTF-32 is tested first, because its little-endian mark starts with UTF-16's mark.
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if head.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    return _unmarked_utf16(head[:_ENCODING_SAMPLE_BYTES])


def _unmarked_utf16(sample: bytes) -> str | None:
    """Recognise UTF-16 by its Latin characters, each of which has a zero for its high byte."""
    zeros_at_even = sample[0::2].count(0)
    zeros_at_odd = sample[1::2].count(0)
    fewer, more = sorted([zeros_at_even, zeros_at_odd])

    # Over half of the two-byte characters have a zero, and nearly all have it on the same side.
    has_many_zeros = more > len(sample) // 4
    is_one_sided = fewer <= more // 10
    if not (has_many_zeros and is_one_sided):
        return None
    return "utf-16-le" if zeros_at_odd > zeros_at_even else "utf-16-be"


def expand_home(path: PathLike) -> Path:
    """Return `path`, with a leading ~ or ~USER replaced by that home folder, as a shell does.

    Other names that start with a tilde, such as ~notes.toml, are left alone. So is a file called ~,
    and a folder here that is called ~USER. Write ./~/NAME for a folder called ~.
    """
    given = Path(path)
    if not given.parts or not given.parts[0].startswith("~"):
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
    """Yield `path` with any ~ expanded, and turn an OSError in the block into an InputError."""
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
    """Turn an OSError in the block into an InputError about `path`."""
    try:
        yield
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise _cannot_write(path, reason) from error


def _writable_target(path: PathLike) -> Path:
    """Return the real file behind any link, or raise InputError if it may not be written."""
    expanded = expand_home(path)
    target = Path(os.path.realpath(expanded))
    if target.exists() and not target.is_file():
        raise _cannot_write(path, "it is a folder or a device, not a file")
    if not target.parent.is_dir():
        raise _cannot_write(path, f"the folder {expanded.parent} does not exist")
    if target.exists() and not os.access(target, os.W_OK):
        raise _cannot_write(path, "it is read-only")
    if target.exists() and _is_open_elsewhere(target):
        raise InputError(_IN_USE, source=path, mend="Close it there, or choose another name.")
    return target


def _is_open_elsewhere(file: Path) -> bool:
    """Rename the file to itself. That changes nothing, but Windows refuses it for an open file."""
    return not _succeeds_soon(lambda: os.rename(file, file))


def _succeeds_soon(action: Callable[[], None]) -> bool:
    """Try `action` for half a second, while it raises PermissionError.

    A virus scanner or a cloud drive may hold a file for a moment.
    """
    for pause in _RETRY_PAUSES:
        try:
            action()
        except PermissionError:
            time.sleep(pause)
        else:
            return True
    return False


def _put_in_place(temporary: Path, target: Path) -> None:
    """Give the finished file its real name.

    If another program has opened the target meanwhile, the work is kept beside it under a new name,
    and an InputError says so.
    """
    if _succeeds_soon(lambda: os.replace(temporary, target)):
        return
    beside = _free_name_beside(target)
    os.replace(temporary, beside)
    raise InputError(_IN_USE, source=target, mend=f"The new one is saved as {beside.name}.")


def _free_name_beside(target: Path) -> Path:
    """Return the first of "name (2).ext", "name (3).ext" and so on that does not exist."""
    number = 2
    while True:
        candidate = target.with_stem(f"{target.stem} ({number})")
        if not candidate.exists():
            return candidate
        number += 1


def check_writable(path: PathLike) -> None:
    """Raise an InputError now, before long work, if `path` could not be written afterwards."""
    with _writing(path):
        target = _writable_target(path)
        with scratch_folder(target.parent):
            pass  # That it could be made shows that the target's folder takes new files.


def readable_size(size: float) -> str:
    """Return a number of bytes as text like "1.2 GB". A kB is 1,000 bytes."""
    # 999.6 kB would be rounded to 1000 kB. The factor 1.0005 moves such a size into the next unit.
    power_of_ten = int(math.log10(max(size, 1) * 1.0005))
    power_of_1000 = min(power_of_ten // 3, len(_SIZE_UNITS) - 1)
    return f"{size / 1000**power_of_1000:.3g} {_SIZE_UNITS[power_of_1000]}"


def check_room(path: PathLike, size: int, mend: str) -> None:
    """Fail now if the disk has no room for `size` bytes at `path`. `mend` says how to need less."""
    with _writing(path):
        target = _writable_target(path)
        free = shutil.disk_usage(target.parent).free
    if size > free:
        raise InputError(
            f"it would take {readable_size(size)}, and its disk has {readable_size(free)} free.",
            source=path,
            mend=mend,
        )


@contextmanager
def replacing_all(paths: Sequence[PathLike]) -> Iterator[list[Path]]:
    """Yield a temporary path for each of `paths`. Each replaces its path if the block succeeds.

    The temporary files lie in a scratch folder, which the block may use for other things too.
    """
    with _writing(paths[0]), ExitStack() as stack:
        targets = [_writable_target(path) for path in paths]

        # Each temporary file lies beside its target, since renaming cannot cross to another disk.
        scratch_by_parent = {}
        for parent in {target.parent for target in targets}:
            scratch_by_parent[parent] = stack.enter_context(scratch_folder(parent))
        temporaries = []
        for index, target in enumerate(targets):
            suffix = Path(paths[index]).suffix
            temporaries.append(scratch_by_parent[target.parent] / f"{index}{suffix}")

        yield temporaries

        # All are made ready before any target is replaced.
        for temporary, target in zip(temporaries, targets, strict=True):
            _flush_to_disk(temporary)
            if target.exists():
                shutil.copymode(target, temporary)
        for temporary, target in zip(temporaries, targets, strict=True):
            _put_in_place(temporary, target)


def _flush_to_disk(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path to write to. It replaces `path` only if the block succeeds."""
    with replacing_all([path]) as temporaries:
        yield temporaries[0]


def write_text(path: PathLike, text: str) -> None:
    """Write `text` to `path` as UTF-8, with its line ends as they are.

    A failure raises an InputError, and leaves an existing file as it was.
    """
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")


def make_folder(path: PathLike) -> Path:
    """Make a folder and any missing parents, and return its path with any ~ expanded."""
    folder = expand_home(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _cannot_write(path, error.strerror or error) from error
    return folder


def escape_csv_formula(text: str) -> str:
    """Return `text` for a CSV cell, with an apostrophe in front if a spreadsheet would run it."""
    if text.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + text
    return text


@contextmanager
def new_table(path: PathLike, header: list[str]) -> Iterator[TextIO]:
    """Yield an empty file for a CSV table. It replaces `path` only if the block succeeds.

    The `header` only decides the encoding. The caller writes it.
    """
    # Excel needs a byte-order mark to read UTF-8; plain ASCII is better off without one.
    encoding = "utf-8" if "".join(header).isascii() else "utf-8-sig"
    with replacing(path) as temporary, temporary.open("w", newline="", encoding=encoding) as file:
        yield file
