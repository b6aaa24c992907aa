"""Scenario files as people save them."""

from hkviewer.errors import InputError
from hkviewer.scenario.io.reader import read
from hkviewer.scenario.io.toml_parser import parse_toml
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, marked_encoding, reading

MAX_BYTES = 2**30


def from_toml(text: str, source: object, runnable: bool = True) -> Scenario:
    """Return the scenario in the TOML `text`. Errors start with `source`, such as a file's name.

    Unless it must be `runnable`, it may name strategies that are not known.

    Raises:
        InputError: The text is empty, is not TOML, or is not a valid scenario.
    """
    try:
        data = parse_toml(
            text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
        )
    except InputError as error:
        raise error.within(source, source=source) from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"this is not a valid scenario file (TOML): {error}.",
            source=source,
            mend='Mend that line: text goes in straight "quotes", and decimals take a point.',
        ) from None
    if not data:
        raise InputError(
            "the file is empty.", source=source, mend="Start from a preset and save it."
        )
    try:
        return read(data, Scenario, runnable)
    except RecursionError:
        raise InputError(
            "its tables are nested too deeply.", source=source, mend="Remove the nesting."
        ) from None
    except InputError as error:
        raise error.within(source, source=source) from None


def read_file(path: PathLike) -> Scenario:
    """Return the scenario in the TOML file at `path`, in UTF-8 or another Unicode encoding.

    Raises:
        InputError: The file cannot be read, is over 1 GB, or is not a valid scenario.
    """
    with reading(path) as file:
        if file.stat().st_size > MAX_BYTES:
            raise InputError(
                "at over 1 GB, this is too large to be a scenario file.",
                source=path,
                mend="Use fewer listed voters.",
            )
        raw = file.read_bytes()
    try:
        text = raw.decode(marked_encoding(raw[:400]) or "utf-8")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line} is not Unicode text.",
            source=path,
            mend="If this is a scenario file, save it again with the encoding UTF-8.",
        ) from None
    del raw
    return from_toml(text, path)
