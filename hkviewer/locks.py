"""Claims on files that end with their process, and scratch folders that are held by one."""

import os
import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_SCRATCH = re.compile(r"\.hkviewer-[0-9a-f]{8}(\.\w+)?")
_LOCK = "lock"
_GRACE = 60
"""Seconds for which an empty scratch folder may belong to a process that is about to lock it."""
_DAY = 86_400


@contextmanager
def holding(path: Path) -> Iterator[bool | None]:
    """Lock the file `path`, and remove it afterwards. The system frees it if the process dies.

    Yields True if it is held, False if someone else has it, and None if the file system has no
    locks.
    """
    from filelock import FileLock, Timeout

    lock = FileLock(path, thread_local=False)
    try:
        lock.acquire(blocking=False)
        held: bool | None = True
    except Timeout:
        held = False
    except (NotImplementedError, OSError):
        held = None
    try:
        yield held
    finally:
        if held is not False:
            with suppress(OSError):  # Windows refuses, and filelock then removes it on release.
                path.unlink()
            lock.release()


def remove_abandoned(folder: Path) -> None:
    """Remove what killed writers have left in `folder`. Live ones are not disturbed."""
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if not _SCRATCH.fullmatch(entry.name) or entry.is_symlink():
                continue
            with suppress(OSError):
                path, age = Path(entry.path), time.time() - entry.stat().st_mtime
                if not entry.is_dir():  # Release 1.0 wrote these, and held no lock.
                    if age > _DAY:
                        path.unlink()
                elif age > _GRACE or set(os.listdir(path)) - {_LOCK}:
                    with holding(path / _LOCK) as held:
                        abandoned = held or (held is None and age > _DAY)
                    if abandoned:
                        shutil.rmtree(path, ignore_errors=True)


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Yield a new hidden folder in `parent`, and remove it afterwards.

    If the process is killed, the next one to make such a folder there removes it.
    """
    remove_abandoned(parent)
    folder = parent / f".hkviewer-{secrets.token_hex(4)}"
    folder.mkdir()
    try:
        with holding(folder / _LOCK):
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
