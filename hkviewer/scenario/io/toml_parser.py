"""TOML text to tables, within limits that keep time and memory in bounds.

tomllib reads about a megabyte of numbers a second, and its memory grows with the square of a dotted
key's length. So the text is read in three steps:

1. One quick scan finds the long lists of numbers, and reads them as arrays with the JSON parser.
2. What is left is measured, and refused if it is too large.
3. tomllib reads the text with a placeholder for each long list, and the arrays are put back.
"""

import json
import re
import tomllib
from typing import Any, NamedTuple

import numpy as np

from hkviewer.errors import InputError
from hkviewer.scenario.validation import check_event_count

MAX_KEY_PARTS = 32
MAX_ITEMS = 3_000_000
"""The most lines and values, apart from long lists of numbers."""
MAX_TEXT = 64_000_000
"""The most characters, apart from long lists of numbers."""
MAX_NUMBERS = 100_000_000
"""The most numbers in all the long lists together."""

_LONG_LIST = 2000
"""A list of numbers counts as long from this many characters."""
_CHUNK = 1_000_000
"""A long list is parsed about this many characters at a time, which bounds the memory needed."""
_PLACEHOLDER = "0.0e-000000"
"""With an index after it, this is a float that stands in for a long list."""
_MAX_LISTS_RENUMBERED = 1000
"""An error's line number allows for only this many long lists, since each takes time."""

# Strings and comments are matched only so that the scan passes over what is inside them. The
# quantifiers ++ and *+ never backtrack, and closing quotes are optional, so that the scan takes
# linear time on any text.
# The alternatives inside a string are: ordinary characters, an escape (not in a literal), and a
# quote that does not close it. Up to two quotes just before the closing three belong to the text.
_MULTILINE_STRING = r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+(?:"{3,5})?'  # """text"""
_MULTILINE_LITERAL = r"'''(?:[^']++|'(?!''))*+(?:'{3,5})?"  # '''text'''
_STRING = r'"(?:[^"\\\n]++|\\.)*+"?'  # "text"
_LITERAL = r"'[^'\n]*+'?"  # 'text'
_COMMENT = r"#[^\n]*+"
_LIST_CHARACTER = r"[-+\d.eE,\[\] \t\n]"
_LONG_NUMBERS = rf"\[{_LIST_CHARACTER}{{{_LONG_LIST},}}+"  # [0.1, 0.2, … or [[0.1, 0.2], …
_ASSIGNED_NUMBERS = rf"=[ \t]*+(?P<numbers>{_LONG_NUMBERS})"
_TOKEN = re.compile(
    "|".join(
        [_MULTILINE_STRING, _MULTILINE_LITERAL, _STRING, _LITERAL, _COMMENT, _ASSIGNED_NUMBERS]
    )
)

_KEY_PART = r"\.[ \t]*+[\w-]++[ \t]*+"  # The .count of voters.count
_OVERLONG_KEY = re.compile(rf"(?:{_KEY_PART}){{{MAX_KEY_PARTS}}}")
_START_OF_ROWS = re.compile(r"\[\s*+\[")  # [[
_END_OF_ROWS = re.compile(r"\]\s*+,?\s*+\]")  # ]] or ],]
_COMMA_AFTER_ROW = re.compile(r"\]\s*+,")  # ],
_END_OF_NUMBERS = re.compile(r"\]")
_COMMA_AFTER_NUMBER = re.compile(",")


class _LongList(NamedTuple):
    """A long list of numbers, which is written at `text[start:end]`."""

    start: int
    end: int
    array: np.ndarray


class _Scan(NamedTuple):
    long_lists: list[_LongList]
    skeleton: str
    """The text without its comments, and with an "x" for each string and long list."""


def parse_toml(text: str) -> dict[str, Any]:
    """Return the tables in `text`, whose lines end in a line feed.

    Long lists of numbers come as arrays.

    Raises:
        InputError: If the text is past the limits.
        ValueError: If it is not TOML.
        RecursionError: If it is nested too deeply to parse.
    """
    check_event_count(_count_event_headers(text))
    scan = _scan(text)
    _check_structure(scan.skeleton)
    return _parse_around(scan.long_lists, text)


def _count_event_headers(text: str) -> int:
    count = text.count("\n[[events]]\n")
    if text.startswith("[[events]]"):
        count += 1
    return count


def _scan(text: str) -> _Scan:
    """Find the long lists of numbers, and refuse the text as soon as the rest is too large."""
    # If the text itself holds the placeholder, that could be mistaken for one of ours.
    can_use_placeholders = _PLACEHOLDER not in text
    long_lists = []
    characters_in_lists = 0
    numbers_in_lists = 0
    skeleton_parts = []
    copied_to = 0

    for tokens_seen, token in enumerate(_TOKEN.finditer(text)):
        _check_size(characters=token.start() - characters_in_lists, items=tokens_seen)

        if token.lastgroup == "numbers":
            start, stop = token.span("numbers")
            long_list = _long_list_at(text, start, stop) if can_use_placeholders else None
            if long_list is None:
                continue
            end = long_list.end
            long_lists.append(long_list)
            characters_in_lists += end - start
            numbers_in_lists += long_list.array.size
            if numbers_in_lists > MAX_NUMBERS:
                raise InputError(f"it lists over {MAX_NUMBERS:,} numbers", mend="use fewer voters.")
        else:
            start, end = token.span()

        skeleton_parts.append(text[copied_to:start])
        is_comment = text[start] == "#"
        if not is_comment:
            skeleton_parts.append("x")
        copied_to = end

    _check_size(characters=len(text) - characters_in_lists)
    skeleton_parts.append(text[copied_to:])
    return _Scan(long_lists, skeleton="".join(skeleton_parts))


def _long_list_at(text: str, start: int, stop: int) -> _LongList | None:
    """Read the list that opens at `start`, and closes somewhere before `stop`.

    The result is None unless it is a long list of numbers, or of equal rows of numbers. tomllib
    then reads it, or says what is wrong with it.
    """
    if _START_OF_ROWS.match(text, start):
        closing = _END_OF_ROWS.search(text, start, stop)
        separator = _COMMA_AFTER_ROW
    else:
        closing = _END_OF_NUMBERS.search(text, start, stop)
        separator = _COMMA_AFTER_NUMBER
    if closing is None or closing.end() - start < _LONG_LIST:
        return None

    chunks = _parse_in_chunks(text, start, closing.end(), separator)
    if chunks is None or not _form_one_array(chunks):
        return None
    return _LongList(start, closing.end(), np.concatenate(chunks))


def _parse_in_chunks(
    text: str, start: int, end: int, separator: re.Pattern[str]
) -> list[np.ndarray] | None:
    """Parse the list `text[start:end]` as JSON, a chunk at a time. Return None if that fails."""
    chunks = []
    chunk_start = start + 1  # This skips the opening bracket.
    while chunk_start < end:
        cut = separator.search(text, chunk_start + _CHUNK, end)
        chunk_end = cut.end() if cut else end
        # The last character is the separator's comma, or the list's closing bracket.
        items = text[chunk_start : chunk_end - 1].rstrip()
        if len(items) > 2 * _CHUNK:  # No separator came in time to keep the chunk small.
            return None
        if items:
            try:
                # TOML allows a comma after the last item, but JSON does not.
                values = json.loads(f"[{items.removesuffix(',')}]")
                chunks.append(np.array(values))
            except (ValueError, RecursionError):
                return None
        chunk_start = chunk_end
    return chunks


def _form_one_array(chunks: list[np.ndarray]) -> bool:
    """Return whether all chunks hold integers or floats, in rows of the same shape."""
    row_shapes = {chunk.shape[1:] for chunk in chunks}
    if len(row_shapes) != 1:
        return False
    return all(chunk.dtype.kind in ("i", "f") and chunk.size > 0 for chunk in chunks)


def _check_size(characters: int = 0, items: int = 0) -> None:
    if characters > MAX_TEXT or items > MAX_ITEMS:
        raise InputError(
            f"this is too large for a scenario: it may have {MAX_ITEMS:,} lines and values, "
            f"and {MAX_TEXT // 10**6} MB of text, besides plain lists of numbers.",
            mend="Remove some.",
        )


def _check_structure(skeleton: str) -> None:
    # Each of these characters starts another line, value, list, table or part of a key.
    items = sum(skeleton.count(character) for character in "\n,[{.")
    _check_size(items=items)

    overlong_key = _OVERLONG_KEY.search(skeleton)
    if overlong_key:
        excerpt = overlong_key.group()[:20]
        raise InputError(
            f"the key with '{excerpt}…' has over {MAX_KEY_PARTS} dotted parts, which "
            "no key of a scenario has.",
            mend="Remove that line.",
        )


def _parse_around(long_lists: list[_LongList], text: str) -> dict[str, Any]:
    """Let tomllib read all of the text but the long lists, whose arrays are put in their places."""
    arrays_by_placeholder = {}
    parts = []
    copied_to = 0
    for index, long_list in enumerate(long_lists):
        placeholder = f"{_PLACEHOLDER}{index}"
        arrays_by_placeholder[placeholder] = long_list.array
        parts.append(text[copied_to : long_list.start])
        parts.append(placeholder)
        copied_to = long_list.end
    parts.append(text[copied_to:])

    def parse_float(word: str) -> np.ndarray | float:
        if word in arrays_by_placeholder:
            return arrays_by_placeholder[word]
        return float(word)

    try:
        return tomllib.loads("".join(parts), parse_float=parse_float)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(_with_true_line(str(error), text, long_lists)) from None


def _with_true_line(message: str, text: str, long_lists: list[_LongList]) -> str:
    """Return tomllib's message, with the lines of the long lists added back to its line number."""
    # The message may quote a key that holds "at line 1" many times over. So the lines are counted
    # once here, and not for each match.
    first_lines = []
    line_breaks = []
    for long_list in long_lists[:_MAX_LISTS_RENUMBERED]:
        first_lines.append(text.count("\n", 0, long_list.start) + 1)
        line_breaks.append(text.count("\n", long_list.start, long_list.end))

    def true_line(match: re.Match[str]) -> str:
        line = int(match[1])
        for first_line, breaks in zip(first_lines, line_breaks, strict=True):
            if line > first_line:
                line += breaks
        return f"at line {line}"

    return re.sub(r"at line (\d+)", true_line, message)
