"""Scenario files as people save them."""

from hkviewer.errors import InputError
from hkviewer.scenario.io.toml_parser import parse_toml
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, marked_encoding, reading

MAX_BYTES = 2**30


def from_toml(text: str, source: object) -> Scenario:
    """The scenario in `text`. Errors start with `source`."""
    try:
        data = parse_toml(
            text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
        )
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{source}: this is not a valid scenario file (TOML): {error}. Mend that line: "
            'text goes in straight "quotes", and decimals take a point.'
        ) from None
    if not data:
        raise InputError(f"{source}: the file is empty. Start from a preset and save it.")
    try:
        return Scenario.from_dict(data)
    except RecursionError:
        raise InputError(
            f"{source}: its tables are nested too deeply. Remove the nesting."
        ) from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def read_file(path: PathLike) -> Scenario:
    with reading(path) as file:
        if file.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: at over 1 GB, this is too large to be a scenario file.")
        raw = file.read_bytes()
    try:
        text = raw.decode(marked_encoding(raw[:400]) or "utf-8")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}: line {line} is not Unicode text. If this is a scenario file, "
            "save it again with the encoding UTF-8."
        ) from None
    del raw
    return from_toml(text, path)
