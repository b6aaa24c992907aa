"""A scenario carried inside an exported picture or movie.

Every format holds the same ASCII stamp in its own kind of metadata, so one reader finds it in all.
"""

import base64
import mmap
import re
import zlib

from hkviewer.errors import InputError
from hkviewer.scenario.core import Scenario
from hkviewer.scenario.text import MAX_BYTES, from_toml
from hkviewer.storage import PathLike, reading

VERSION = 1
EXPORT_SUFFIXES = (".png", ".mp4", ".webm", ".gif", ".pdf", ".svg")
# A GIF comment has the length byte 255 between its blocks.
_STAMP = re.compile(rb"hkviewer-scenario:(\d{1,6}):([A-Za-z0-9+/=\xff]*)\.")


def stamp(scenario: Scenario) -> str:
    packed = base64.b64encode(zlib.compress(scenario.to_toml().encode())).decode()
    return f"hkviewer-scenario:{VERSION}:{packed}."


def is_export(path: PathLike) -> bool:
    with reading(path) as file, file.open("rb") as stream:
        head = stream.read(12)
    known = head.startswith((b"\x89PNG", b"GIF8", b"%PDF", b"\x1aE\xdf\xa3", b"\xff\xd8\xff"))
    return bool(head) and (known or head[4:8] == b"ftyp" or file.suffix.lower() in EXPORT_SUFFIXES)


def embedded_in(path: PathLike) -> Scenario:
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
            f"{path}: there is no scenario in this file. It is cut short, was saved again by "
            "another program, or is not from hkviewer. Open the original export or its scenario."
        )
    if int(version) > VERSION:
        raise InputError(
            f"{path}: it was exported by a newer hkviewer. Update hkviewer to open it."
        )
    try:
        unpacker = zlib.decompressobj()
        text = unpacker.decompress(base64.b64decode(packed), MAX_BYTES).decode()
        if not unpacker.eof:
            raise ValueError("the stream ends early")
    except (ValueError, zlib.error):
        raise InputError(
            f"{path}: the scenario in this file is damaged. Export it again."
        ) from None
    return from_toml(text, path)
