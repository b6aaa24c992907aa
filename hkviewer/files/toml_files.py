"""Reading the TOML of scenario and talk files, however an editor or a paste has saved it."""

import re
import unicodedata
from typing import Any

from hkviewer.errors import InputError
from hkviewer.scenario.io.reader import read
from hkviewer.scenario.io.toml_parser import parse_toml
from hkviewer.scenario.presets import TALKS
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, detect_encoding, expand_home, reading

MAX_BYTES = 2**30
_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"
_INVISIBLE_CATEGORIES = ("Zs", "Cf")
"""Unicode's categories of spaces and of formatting characters."""
_LINE_START = r"(?:^|[\r\n\ufeff])[ \t]*"
_TALK_KEY = r"""["']?talk["']?[ \t]*="""
_SCENES_HEADING = r"\[\[ *scenes *\]\]"
_TALK_LINE = re.compile(rf"{_LINE_START}(?:{_TALK_KEY}|{_SCENES_HEADING})")
"""A line that starts with `talk =` or `[[scenes]]`."""


def read_scenario_file(path: PathLike) -> Scenario:
    """Return the scenario in a TOML file, or raise InputError."""
    tables = read_tables(path, "scenario")
    return _scenario_from(tables, path, runnable=True)


def from_toml(text: str, source: object, runnable: bool = True) -> Scenario:
    """Return the scenario in the TOML `text`. Errors start with `source`, such as a file's name.

    If `runnable` is False, the scenario may name strategies that are not registered.

    Raises:
        InputError: The text is empty, is not TOML, or is not a valid scenario.
    """
    tables = _parse(text, source, "scenario")
    return _scenario_from(tables, source, runnable=runnable)


def read_tables(path: PathLike, kind: str) -> dict[str, Any]:
    """Return the tables of a TOML file that is in UTF-8 or another Unicode encoding.

    `kind` is what messages call the file, such as "scenario".

    Raises:
        InputError: The file cannot be read, is over 1 GB, or is not TOML.
    """
    text = _read_text(path, kind)
    return _parse(text, path, kind)


def is_talk(source: PathLike) -> bool:
    """Return whether `source` names a shipped talk, or a file that starts as a talk does."""
    if isinstance(source, str) and source in TALKS:
        return True
    try:
        path = expand_home(source)
        if not path.is_file():
            return False
        opening = opening_text(path)
    except OSError:
        return False
    return bool(_TALK_LINE.search(opening))


def opening_text(path: PathLike) -> str:
    """Return the first 20 kB of a file as text, with any bytes that are not Unicode replaced."""
    with open(path, "rb") as file:
        head = file.read(20_000)
    encoding = detect_encoding(head) or "utf-8"
    return head.decode(encoding, errors="replace")


def _read_text(path: PathLike, kind: str) -> str:
    with reading(path) as file:
        if file.stat().st_size > MAX_BYTES:
            raise InputError(
                f"at over 1 GB, this is too large to be a {kind} file.",
                source=path,
                mend="Use fewer listed voters.",
            )
        content = file.read_bytes()

    encoding = detect_encoding(content[:400]) or "utf-8"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line} is not Unicode text.",
            source=path,
            mend=f"If this is a {kind} file, save it again with the encoding UTF-8.",
        ) from None


def _parse(text: str, source: object, kind: str) -> dict[str, Any]:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip(_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)
    try:
        tables = parse_toml(text)
    except InputError as error:
        raise error.within(source, source=source) from None
    except (ValueError, RecursionError) as error:
        scene = _scene_of_error(text, error)
        in_scene = f", in scene {scene}" if scene else ""
        raise InputError(
            f"this is not a valid {kind} file (TOML): {error}{in_scene}.",
            source=source,
            mend=_advice_on_syntax(text, error),
        ) from None

    if not tables:
        raise InputError(
            "the file is empty.", source=source, mend="Start from a preset and save it."
        )
    return tables


def _scene_of_error(text: str, error: Exception) -> int:
    """Return the number of the talk's scene that holds a syntax error, or 0 if none does."""
    place = re.search(r"line (\d+)", str(error))
    if not place:
        return 0
    line_number = int(place[1])
    lines_so_far = text.split("\n")[:line_number]
    return sum(line.replace(" ", "").startswith("[[scenes]]") for line in lines_so_far)


def _advice_on_syntax(text: str, error: Exception) -> str:
    """Say how to mend a syntax error. Pasting from a web page or a chat is a common cause."""
    rest_of_line = _text_from_error(text, error)
    if rest_of_line.startswith("```"):
        return "Remove the lines that start with ```, which are not part of the file."
    if rest_of_line and _is_invisible(rest_of_line[0]):
        character = rest_of_line[0]
        name = f"U+{ord(character):04X}, {unicodedata.name(character).lower()}"
        return f"An invisible character is there ({name}). Delete it, or type a plain space."
    return 'Mend that line: text goes in straight "quotes", and decimals take a point.'


def _is_invisible(character: str) -> bool:
    return not character.isascii() and unicodedata.category(character) in _INVISIBLE_CATEGORIES


def _text_from_error(text: str, error: Exception) -> str:
    """Return the line of a syntax error from its column on, or "" if the error names no place."""
    place = re.search(r"line (\d+), column (\d+)", str(error))
    if not place:
        return ""
    line_number = int(place[1])
    column = int(place[2])
    lines = text.split("\n", maxsplit=line_number)
    if line_number > len(lines):
        return ""
    line = lines[line_number - 1]
    return line[column - 1 :]


def _scenario_from(tables: dict[str, Any], source: object, *, runnable: bool) -> Scenario:
    if "talk" in tables and "scenes" in tables:
        raise InputError(
            "this is a talk, not a scenario.",
            source=source,
            mend="Open it in the window, or use `hkviewer talk` or hk.load_talk.",
        )
    try:
        return read(tables, Scenario, runnable=runnable)
    except RecursionError:
        raise InputError(
            "its tables are nested too deeply.", source=source, mend="Remove the nesting."
        ) from None
    except InputError as error:
        raise error.within(source, source=source) from None
