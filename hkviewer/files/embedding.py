"""A scenario carried inside an exported picture or movie.

Every format holds the same ASCII stamp in its own kind of metadata, so one reader finds it in all.
"""

import base64
import mmap
import re
import zlib

from hkviewer.errors import InputError
from hkviewer.files.toml_files import MAX_BYTES, from_toml
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, readable_size, reading

VERSION = 1
EXPORT_SUFFIXES = (".png", ".mp4", ".webm", ".gif", ".pdf", ".svg")
# A GIF comment has the length byte 255 between its blocks.
_STAMP = re.compile(rb"hkviewer-scenario:(\d{1,6}):([A-Za-z0-9+/=\xff]*)\.")


def _most_unpacked(packed: bytes) -> int:
    """In bytes. Real scenarios shrink to a third, or with listed survey answers to a fortieth."""
    return min(max(64_000_000, 100 * len(packed)), MAX_BYTES)


def stamp(scenario: Scenario) -> str:
    """Return `scenario` as ASCII text for a file's metadata: its TOML, compressed, in base64."""
    text = scenario.to_toml().encode()
    packed = zlib.compress(text)
    if len(text) > _most_unpacked(packed):  # Millions of equal voters: pack them less tightly.
        packer = zlib.compressobj(strategy=zlib.Z_HUFFMAN_ONLY)
        packed = packer.compress(text) + packer.flush()
    return f"hkviewer-scenario:{VERSION}:{base64.b64encode(packed).decode()}."


def is_export(path: PathLike) -> bool:
    """Return whether the file at `path` seems a picture or a movie, by its first bytes or suffix.

    An empty file does not. Whether it holds a scenario is not checked.
    """
    with reading(path) as file, file.open("rb") as stream:
        head = stream.read(12)
    known = head.startswith((b"\x89PNG", b"GIF8", b"%PDF", b"\x1aE\xdf\xa3", b"\xff\xd8\xff"))
    return bool(head) and (known or head[4:8] == b"ftyp" or file.suffix.lower() in EXPORT_SUFFIXES)


def embedded_in(path: PathLike) -> Scenario:
    """Return the scenario that is stamped in the picture or movie at `path`.

    Raises:
        InputError: The stamp is missing, damaged, too large, or from a newer hkviewer.
    """
    with (
        reading(path) as file,
        file.open("rb") as stream,
        mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content,
    ):
        found = _STAMP.search(content)
        version, packed = found.groups() if found else (b"", b"")
        del found
    if not version:
        raise InputError(
            "there is no scenario in this file. It is cut short, was saved again by "
            "another program, was exported without it, or is not from hkviewer.",
            source=path,
            mend="Open the original export or its scenario.",
        )
    if int(version) > VERSION:
        raise InputError(
            "it was exported by a newer hkviewer.", source=path, mend="Update hkviewer to open it."
        )
    try:
        unpacker, packed = zlib.decompressobj(), base64.b64decode(packed)
        raw = unpacker.decompress(packed, _most_unpacked(packed) + 1)
        if len(raw) > _most_unpacked(packed):
            raise InputError(
                "the scenario in this file is too large: it unpacks to over "
                f"{readable_size(_most_unpacked(packed))}.",
                source=path,
                mend="Open the scenario's own file instead.",
            )
        if not unpacker.eof:
            raise ValueError("the stream ends early")
        text = raw.decode()
    except InputError:
        raise
    except (ValueError, zlib.error):
        raise InputError(
            "the scenario in this file is damaged.", source=path, mend="Export it again."
        ) from None
    return from_toml(text, path)
