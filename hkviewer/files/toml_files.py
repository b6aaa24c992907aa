"""Scenario and talk files as people save them."""

import re
import unicodedata
from contextlib import suppress
from typing import Any

from hkviewer.errors import InputError
from hkviewer.scenario.io.reader import read
from hkviewer.scenario.io.toml_parser import parse_toml
from hkviewer.scenario.presets import TALKS
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, expand_home, marked_encoding, reading

MAX_BYTES = 2**30
_TALK = re.compile(r"""(?:^|[\r\n\ufeff])[ \t]*(?:["']?talk["']?[ \t]*=|\[\[ *scenes *\]\])""")


def _tables(text: str, source: object, kind: str) -> dict[str, Any]:
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    try:
        data = parse_toml(text)
    except InputError as error:
        raise error.within(source, source=source) from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"this is not a valid {kind} file (TOML): {error}{_scene_at(text, error)}.",
            source=source,
            mend=_mend_for(text, error),
        ) from None
    if not data:
        raise InputError(
            "the file is empty.", source=source, mend="Start from a preset and save it."
        )
    return data


def _text_at(text: str, error: Exception) -> str:
    """The rest of the line from the place that `error` names, or nothing if it names none."""
    place = re.search(r"line (\d+), column (\d+)", str(error))
    if not place:
        return ""
    line, column = int(place[1]), int(place[2])
    lines = text.split("\n", line)
    return lines[line - 1][column - 1 :] if line <= len(lines) else ""


def _mend_for(text: str, error: Exception) -> str:
    """Advice on a syntax error. It names what text from a web page or a chat brings along."""
    rest = _text_at(text, error)
    if rest.startswith("```"):
        return "Remove the lines that start with ```, which are not part of the file."
    if rest and not rest[0].isascii() and unicodedata.category(rest[0]) in ("Zs", "Cf"):
        character = f"U+{ord(rest[0]):04X}, {unicodedata.name(rest[0]).lower()}"
        return f"An invisible character is there ({character}). Delete it, or type a plain space."
    return 'Mend that line: text goes in straight "quotes", and decimals take a point.'


def _scene_at(text: str, error: Exception) -> str:
    """Words on the scene of a talk, if any, that holds the line which `error` names."""
    line = re.search(r"line (\d+)", str(error))
    before = text.split("\n")[: int(line[1])] if line else []
    scenes = sum(each.replace(" ", "").startswith("[[scenes]]") for each in before)
    return f", in scene {scenes}" if scenes else ""


def _scenario(data: dict[str, Any], source: object, runnable: bool) -> Scenario:
    if "talk" in data and "scenes" in data:
        raise InputError(
            "this is a talk, not a scenario.",
            source=source,
            mend="Open it in the window, or use `hkviewer talk` or hk.load_talk.",
        )
    try:
        return read(data, Scenario, runnable)
    except RecursionError:
        raise InputError(
            "its tables are nested too deeply.", source=source, mend="Remove the nesting."
        ) from None
    except InputError as error:
        raise error.within(source, source=source) from None


def from_toml(text: str, source: object, runnable: bool = True) -> Scenario:
    """Return the scenario in the TOML `text`. Errors start with `source`, such as a file's name.

    Unless it must be `runnable`, it may name strategies that are not known.

    Raises:
        InputError: The text is empty, is not TOML, or is not a valid scenario.
    """
    return _scenario(_tables(text, source, "scenario"), source, runnable)


def read_tables(path: PathLike, kind: str) -> dict[str, Any]:
    """Return the tables of the TOML file at `path`, in UTF-8 or another Unicode encoding.

    Raises:
        InputError: The file cannot be read, is over 1 GB, or is not TOML. The message calls it a
            file of that `kind`, such as "scenario".
    """
    with reading(path) as file:
        if file.stat().st_size > MAX_BYTES:
            raise InputError(
                f"at over 1 GB, this is too large to be a {kind} file.",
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
            mend=f"If this is a {kind} file, save it again with the encoding UTF-8.",
        ) from None
    del raw
    return _tables(text, path, kind)


def read_file(path: PathLike) -> Scenario:
    """Return the scenario in the TOML file at `path`, or raise InputError."""
    return _scenario(read_tables(path, "scenario"), path, True)


def is_talk(source: PathLike) -> bool:
    """Return whether `source` names a shipped talk, or a file that starts as a talk does."""
    if isinstance(source, str) and source in TALKS:
        return True
    with suppress(OSError):
        path = expand_home(source)
        if path.is_file():
            with path.open("rb") as file:
                head = file.read(20_000)
            return bool(_TALK.search(head.decode(marked_encoding(head) or "utf-8", "replace")))
    return False
