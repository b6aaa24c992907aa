"""TOML text to tables, within limits that keep time and memory in bounds.

tomllib reads about a megabyte of numbers a second, and its memory grows with the square of a dotted
key's length. So one quick scan first lifts long lists of numbers out as arrays, and measures what
is left.
"""

import json
import re
import tomllib
from typing import Any

import numpy as np

from hkviewer.errors import InputError
from hkviewer.scenario.validation import check_event_count

MAX_KEY_PARTS = 32
MAX_ITEMS = 3_000_000
"""Lines and values, apart from long lists of numbers."""
MAX_TEXT = 64_000_000
"""Characters, apart from long lists of numbers."""
MAX_NUMBERS = 100_000_000
_LONG_LIST = 2000
_CHUNK = 1_000_000
_NUMERIC = r"[-+\d.eE,\[\] \t\n]"
_TOKEN = re.compile(
    r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+(?:"{3,5})?'
    r"|'''(?:[^']++|'(?!''))*+(?:'{3,5})?"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+"
    rf"|=[ \t]*+(?P<numbers>\[{_NUMERIC}{{{_LONG_LIST},}}+)"
)
_DOTTED = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{MAX_KEY_PARTS}}}")
_ROW_END, _ROW_START = re.compile(r"\]\s*+,"), re.compile(r"\[\s*+\[")
_LIST_END = re.compile(r"\]\s*+,?\s*+\]")
_MARK = "0.0e-000000"
"""With an index after it, a float that stands in for an array."""


def _array_in(text: str, start: int, stop: int) -> tuple[np.ndarray, int] | None:
    """(a list of numbers or of equal rows, the place after it), or None for anything else."""
    rows = _ROW_START.match(text, start)
    if rows:
        end = found.end() if (found := _LIST_END.search(text, start, stop)) else 0
    else:
        end = text.find("]", start, stop) + 1
    if end - start < _LONG_LIST:
        return None
    parts, at = [], start + 1
    while at < end:
        if rows:
            cut = found.end() if (found := _ROW_END.search(text, at + _CHUNK, end)) else end
        else:
            cut = text.find(",", at + _CHUNK, end) + 1 or end
        piece = text[at : cut - 1].rstrip()
        if len(piece) > 2 * _CHUNK:
            return None
        try:
            if piece:
                parts.append(np.array(json.loads(f"[{piece.removesuffix(',')}]")))
        except (ValueError, RecursionError):
            return None
        at = cut
    alike = len({part.shape[1:] for part in parts}) == 1
    if not (alike and all(part.dtype.kind in "if" and part.size for part in parts)):
        return None
    return np.concatenate(parts), end


def _check_size(characters: int, items: int) -> None:
    if characters > MAX_TEXT or items > MAX_ITEMS:
        raise InputError(
            f"this is too large for a scenario: it may have {MAX_ITEMS:,} lines and values, "
            f"and {MAX_TEXT // 10**6} MB of text, besides plain lists of numbers.",
            mend="Remove some.",
        )


def _check_structure(skeleton: str) -> None:
    """`skeleton` is the text without its strings, comments and long lists."""
    _check_size(0, sum(map(skeleton.count, "\n,[{.")))
    if found := _DOTTED.search(skeleton):
        raise InputError(
            f"the key with '{found[0][:20]}…' has over {MAX_KEY_PARTS} dotted parts, which "
            "no key of a scenario has.",
            mend="Remove that line.",
        )


def _renumbered(error: Exception, text: str, gaps: list[tuple[int, int]]) -> str:
    """The message with its line counted in the whole text. `gaps` are (place, lines lifted)."""
    places = [(text.count("\n", 0, place), lines) for place, lines in gaps[:1000]]

    def true_line(found: re.Match[str]) -> str:
        line = int(found[1])
        for before, lines in places:
            line += lines if line > before + 1 else 0
        return f"at line {line}"

    return re.sub(r"at line (\d+)", true_line, str(error))


def parse_toml(text: str) -> dict[str, Any]:
    """Return the tables in `text`, whose lines end in a line feed.

    Long lists of numbers come as arrays.

    Raises:
        InputError: Past the limits.
        ValueError: For what is not TOML.
        RecursionError: For what is nested too deeply to parse.
    """
    check_event_count(text.count("\n[[events]]\n") + text.startswith("[[events]]"))
    arrays: dict[str, np.ndarray] = {}
    kept, skeleton, gaps, lifting = [], [], [], _MARK not in text
    kept_to = seen_to = lifted = numbers = 0
    for count, token in enumerate(_TOKEN.finditer(text)):
        _check_size(token.start() - lifted, count)
        start, end = token.span(token.lastgroup or 0)
        if token.lastgroup:
            if not (lifting and (found := _array_in(text, start, end))):
                continue
            array, end = found
            if (numbers := numbers + array.size) > MAX_NUMBERS:
                raise InputError(f"it lists over {MAX_NUMBERS:,} numbers", mend="use fewer voters.")
            arrays[mark := f"{_MARK}{len(arrays)}"] = array
            gaps.append((start, text.count("\n", start, end)))
            kept += [text[kept_to:start], mark]
            kept_to, lifted = end, lifted + end - start
        skeleton += [text[seen_to:start], "" if text[start] == "#" else "x"]
        seen_to = end
    _check_size(len(text) - lifted, 0)
    _check_structure("".join([*skeleton, text[seen_to:]]))

    def parse_float(word: str) -> Any:
        return arrays[word] if word in arrays else float(word)

    try:
        return tomllib.loads("".join([*kept, text[kept_to:]]), parse_float=parse_float)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(_renumbered(error, text, gaps)) from None
