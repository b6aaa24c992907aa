"""Keeping a full disk or a damaged file from crashing or hanging HDF5."""

import re
import struct
from typing import Any

from hkviewer.storage import PathLike


class GuardedFile:
    """A file that keeps write errors from HDF5, which cannot close a file after one."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self._error: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, data: Any) -> None:
        rest = memoryview(data).cast("B")
        try:
            while rest and not self._error:
                rest = rest[self._stream.write(rest) :]
        except OSError as error:
            self._error = error

    def truncate(self, size: int) -> None:
        try:
            self._stream.truncate(size)
        except OSError as error:
            self._error = self._error or error

    def check(self) -> None:
        if self._error:
            raise self._error


def check_heaps(path: PathLike) -> None:
    """HDF5 loops for ever on a damaged heap of strings, so those at the start are walked first."""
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
    """The bytes that a dataset of one string claims to have, read without trusting them."""
    with open(path, "rb") as file:
        file.seek(text.id.get_offset() or 0)
        return int.from_bytes(file.read(4), "little") if text.id.get_offset() else 0
