"""Keeping a full disk or a damaged file from crashing or hanging HDF5."""

import re
import struct
from typing import Any

from hkviewer.storage import PathLike

# HDF5 keeps strings in "global heaps". A heap is a header followed by objects, and each object has
# a header of its own.
_HEAP_SIGNATURE = b"GCOL\x01"
_HEAP_HEADER_BYTES = 16
"""The last 8 of these hold the length of the whole heap."""
_OBJECT_HEADER = struct.Struct("<H6xQ")
"""An object's index and its size."""
_FREE_SPACE_INDEX = 0


class GuardedFile:
    """A file that hides write errors from HDF5, which cannot close a file after one.

    It wraps an unbuffered binary file, and remembers the first error until `check` is called.
    """

    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self._error: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, data: Any) -> None:
        """Write all the bytes of `data`. After an error, nothing more is written."""
        remaining = memoryview(data).cast("B")
        try:
            while remaining and self._error is None:
                written = self._stream.write(remaining)
                remaining = remaining[written:]
        except OSError as error:
            self._error = error

    def truncate(self, size: int) -> None:
        try:
            self._stream.truncate(size)
        except OSError as error:
            if self._error is None:
                self._error = error

    def check(self) -> None:
        """Raise the first OSError, if there has been one."""
        if self._error is not None:
            raise self._error


def check_heaps(path: PathLike) -> None:
    """Raise ValueError if a heap of strings in the first megabyte of the file is damaged.

    HDF5 loops for ever on such a heap, so call this before it opens the file.
    """
    with open(path, "rb") as file:
        head = file.read(1_000_000)
    for signature in re.finditer(_HEAP_SIGNATURE, head):
        _check_heap(head, signature.start())


def _check_heap(content: bytes, start: int) -> None:
    """Walk a heap's objects, and check that each has a length that fits in the heap."""
    header_end = start + _HEAP_HEADER_BYTES
    heap_length = int.from_bytes(content[header_end - 8 : header_end], "little")
    end = start + heap_length

    offset = header_end
    while offset + _OBJECT_HEADER.size <= min(end, len(content)):
        index, size = _OBJECT_HEADER.unpack_from(content, offset)
        length = _object_length(index, size)
        if not 0 < length <= end - offset:
            raise ValueError("its heap of strings is damaged")
        offset += length


def _object_length(index: int, size: int) -> int:
    """Return the bytes from the start of a heap's object to the start of the next."""
    if index == _FREE_SPACE_INDEX:
        return size  # The size of the free space includes its header.
    padded_size = (size + 7) // 8 * 8  # Up to a multiple of 8.
    return _OBJECT_HEADER.size + padded_size


def stored_length(path: PathLike, dataset: Any) -> int:
    """Return the length in bytes that a `dataset` of one string claims to have.

    HDF5 would trust a damaged length, so it is read straight from the file. It is 0 if the dataset
    has no offset in the file.
    """
    offset = dataset.id.get_offset()
    if not offset:
        return 0
    with open(path, "rb") as file:
        file.seek(offset)
        return int.from_bytes(file.read(4), "little")  # The length comes first, in 4 bytes.
