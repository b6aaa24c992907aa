"""Storing a scenario inside an exported picture or movie, and reading it back.

Every format holds the same ASCII text, the stamp, in its own kind of metadata. One search of the
file's bytes therefore finds it in all of them.
"""

import base64
import mmap
import re
import zlib
from typing import NamedTuple

from hkviewer.errors import InputError
from hkviewer.files.toml_files import MAX_BYTES, from_toml
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, readable_size, reading

VERSION = 1
EXPORT_SUFFIXES = (".png", ".mp4", ".webm", ".gif", ".pdf", ".svg")
_SIGNATURES = (
    b"\x89PNG",
    b"GIF8",
    b"%PDF",
    b"\x1aE\xdf\xa3",  # WebM
    b"\xff\xd8\xff",  # JPEG
)
# A GIF comment has the length byte 255 between its blocks. Decoding the base64 skips those bytes.
_STAMP = re.compile(rb"hkviewer-scenario:(\d{1,6}):([A-Za-z0-9+/=\xff]*)\.")
"""As in "hkviewer-scenario:1:eJwr…==.". The groups are the version and the base64 text."""


class _Stamp(NamedTuple):
    version: int
    base64_text: bytes


def stamp(scenario: Scenario) -> str:
    """Return `scenario` as ASCII text for a file's metadata: its TOML, compressed, in base64."""
    toml = scenario.to_toml().encode()
    packed = zlib.compress(toml)
    if len(toml) > _unpacked_limit(packed):
        # Millions of equal voters shrink so far that reading would refuse them. Pack less tightly.
        packer = zlib.compressobj(strategy=zlib.Z_HUFFMAN_ONLY)
        packed = packer.compress(toml) + packer.flush()
    return f"hkviewer-scenario:{VERSION}:{base64.b64encode(packed).decode()}."


def _unpacked_limit(packed: bytes) -> int:
    """Return the most bytes that `packed` may unpack to, so that a small file cannot fill memory.

    Real scenarios shrink to a third, or with listed survey answers to a fortieth.
    """
    limit = max(64_000_000, 100 * len(packed))
    return min(limit, MAX_BYTES)


def is_export(path: PathLike) -> bool:
    """Return whether a file seems to be a picture or a movie, by its first bytes or its suffix.

    An empty file is neither. Whether the file holds a scenario is not checked.
    """
    with reading(path) as file, file.open("rb") as stream:
        head = stream.read(12)
    if not head:
        return False
    is_mp4 = head[4:8] == b"ftyp"
    return is_mp4 or head.startswith(_SIGNATURES) or file.suffix.lower() in EXPORT_SUFFIXES


def embedded_in(path: PathLike) -> Scenario:
    """Return the scenario that is stamped in a picture or a movie.

    Raises:
        InputError: The stamp is missing, damaged, too large, or from a newer hkviewer.
    """
    with (
        reading(path) as file,
        file.open("rb") as stream,
        mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content,
    ):
        file_stamp = _find_stamp(content)

    if file_stamp is None:
        raise InputError(
            "there is no scenario in this file. It is cut short, was saved again by "
            "another program, was exported without it, or is not from hkviewer.",
            source=path,
            mend="Open the original export or its scenario.",
        )
    if file_stamp.version > VERSION:
        raise InputError(
            "it was exported by a newer hkviewer.", source=path, mend="Update hkviewer to open it."
        )

    try:
        toml = _unpack(file_stamp.base64_text, path)
    except InputError:  # It is a ValueError too, and already says what is wrong.
        raise
    except (ValueError, zlib.error):
        raise InputError(
            "the scenario in this file is damaged.", source=path, mend="Export it again."
        ) from None
    return from_toml(toml, path)


def _find_stamp(content: mmap.mmap) -> _Stamp | None:
    match = _STAMP.search(content)
    if match is None:
        return None
    return _Stamp(version=int(match[1]), base64_text=match[2])


def _unpack(base64_text: bytes, path: PathLike) -> str:
    packed = base64.b64decode(base64_text)
    limit = _unpacked_limit(packed)
    unpacker = zlib.decompressobj()
    toml = unpacker.decompress(packed, max_length=limit + 1)

    if len(toml) > limit:
        raise InputError(
            f"the scenario in this file is too large: it unpacks to over {readable_size(limit)}.",
            source=path,
            mend="Open the scenario's own file instead.",
        )
    if not unpacker.eof:
        raise ValueError("the stream ends early")
    return toml.decode()
