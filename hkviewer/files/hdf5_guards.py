"""Keeping a full disk or a damaged file from crashing or hanging HDF5."""

import re
import struct
from typing import Any

from hkviewer.storage import PathLike


class GuardedFile:
    """A file that keeps write errors from HDF5, which cannot close a file after one."""

    def __init__(self, stream: Any) -> None:
        """Wrap `stream`, an unbuffered binary file. All but writing and truncating goes to it."""
        self._stream = stream
        self._error: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, data: Any) -> None:
        """Write all the bytes of `data`. An error is kept for `check`, and stops later writes."""
        rest = memoryview(data).cast("B")
        try:
            while rest and not self._error:
                rest = rest[self._stream.write(rest) :]
        except OSError as error:
            self._error = error

    def truncate(self, size: int) -> None:
        """Make the file `size` bytes long. An error is kept for `check`."""
        try:
            self._stream.truncate(size)
        except OSError as error:
            self._error = self._error or error

    def check(self) -> None:
        """Raise the first OSError that was kept, if there is one."""
        if self._error:
            raise self._error


def check_heaps(path: PathLike) -> None:
    """Raise ValueError if a heap of strings in the first megabyte of `path` is damaged.

    HDF5 loops for ever on such a heap, so they are walked before it opens the file.
    """
    with open(path, "rb") as file:
        head = file.read(1_000_000)
    for heap in re.finditer(b"GCOL\x01", head):
        at = heap.start() + 16
        end = heap.start() + int.from_bytes(head[at - 8 : at], "little")
        while at + 16 <= min(end, len(head)):
            index, size = struct.unpack_from("<H6xQ", head, at)
            length = 16 + -(-size // 8) * 8 if index else size
            if not 0 < length <= end - at:
                raise ValueError("its heap of strings is damaged")
            at += length


def stored_length(path: PathLike, text: Any) -> int:
    """Return the bytes that `text`, a dataset of one string, claims to have.

    The claim is read straight from the file at `path`, without trusting it as HDF5 would. It is 0
    if the dataset has no offset in the file.
    """
    with open(path, "rb") as file:
        file.seek(text.id.get_offset() or 0)
        return int.from_bytes(file.read(4), "little") if text.id.get_offset() else 0
