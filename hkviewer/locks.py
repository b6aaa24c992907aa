"""File locks that end with their process, and scratch folders that such a lock marks as in use.

A process that is killed cannot remove its scratch folder. Its lock is freed, though, so the next
process can tell that the folder is abandoned.
"""

import os
import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_SCRATCH_NAME = re.compile(r"\.hkviewer-[0-9a-f]{8}(\.\w+)?")
"""Matches a scratch folder like .hkviewer-0a1b2c3d, or a scratch file, which has a suffix too."""
_LOCK_NAME = "lock"
_GRACE_SECONDS = 60
"""For this long, an empty scratch folder may belong to a process that is about to lock it."""
_DAY_SECONDS = 86_400
"""Where no lock can tell, a scratch file or folder counts as abandoned after this long."""


@contextmanager
def file_lock(path: Path) -> Iterator[bool | None]:
    """Lock the file `path`, and remove it afterwards. The system frees it if the process dies.

    It does not wait. It yields True if it got the lock, False if someone else has it, and None if
    the file system has no locks.
    """
    from filelock import FileLock, Timeout

    lock = FileLock(path, thread_local=False)  # Any thread can then release it.
    held: bool | None
    try:
        lock.acquire(blocking=False)
        held = True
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


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Yield a new hidden folder in `parent`, and remove it afterwards.

    If the process is killed, the next one to make such a folder there removes it.
    """
    remove_abandoned(parent)
    folder = parent / f".hkviewer-{secrets.token_hex(nbytes=4)}"
    folder.mkdir()
    try:
        with file_lock(folder / _LOCK_NAME):
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def remove_abandoned(folder: Path) -> None:
    """Remove the scratch files and folders that killed processes have left in `folder`."""
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if _SCRATCH_NAME.fullmatch(entry.name) and not entry.is_symlink():
                with suppress(OSError):
                    _remove_if_abandoned(entry)


def _remove_if_abandoned(entry: os.DirEntry[str]) -> None:
    path = Path(entry.path)
    age_seconds = time.time() - entry.stat().st_mtime
    if entry.is_dir():
        if _is_abandoned(path, age_seconds):
            shutil.rmtree(path, ignore_errors=True)
    elif age_seconds > _DAY_SECONDS:  # Release 1.0 wrote scratch files, and held no lock.
        path.unlink()


def _is_abandoned(folder: Path, age_seconds: float) -> bool:
    if age_seconds <= _GRACE_SECONDS and _is_empty_but_for_lock(folder):
        return False
    with file_lock(folder / _LOCK_NAME) as got_lock:
        if got_lock is None:  # The file system has no locks.
            return age_seconds > _DAY_SECONDS
        return got_lock  # A living owner would still hold it.


def _is_empty_but_for_lock(folder: Path) -> bool:
    return all(name == _LOCK_NAME for name in os.listdir(folder))
