"""What can be told of a text without a font: its symbols, and the direction in which it runs."""

import re
from unicodedata import bidirectional

from hkviewer.files.xml_text import xml_text

# Chinese has no spaces and Hebrew has prefixes, so their letters may touch a symbol.
_WORD_CHARACTER = r"[0-9A-Za-z_\u00c0-\u052f]"  # Latin, Greek and Cyrillic
SUBSCRIPT = re.compile(
    "(?<=[QRσμN])"  # After a symbol's letter,
    f"(?<!{_WORD_CHARACTER}.)"  # which does not end a longer word, as in "PR_v",
    "_(vv|pv|vp|pp|home|form|melt|[vpc])"  # comes a known subscript,
    f"(?!{_WORD_CHARACTER})"  # which does not start a longer word, as in "N_voters".
)
"""Finds the subscript of one of the model's symbols, such as R_vv, and no other underscore."""
_SYMBOL = re.compile("." + SUBSCRIPT.pattern)
_LINE_BREAKS_AND_TABS = re.compile("[\t-\r\x1c-\x1e\x85\u2028\u2029]")

LEFT_TO_RIGHT_MARK = "\u200e"
RIGHT_TO_LEFT_MARK = "\u200f"
_START_ISOLATE = "\u2068"
_END_ISOLATE = "\u2069"

# Unicode's bidirectional classes, as `unicodedata.bidirectional` names them.
_RIGHT_TO_LEFT_CLASSES = ("R", "AL", "RLE", "RLI")
_LETTER_CLASSES = ("L", "R", "AL")
_ISOLATE_START_CLASSES = ("LRI", "RLI", "FSI")
_ISOLATE_END_CLASS = "PDI"


def one_line(text: str) -> str:
    """Return `text` as it is drawn: on one line, and with only characters that an SVG can hold."""
    return xml_text(_LINE_BREAKS_AND_TABS.sub(" ", text))


def has_right_to_left(text: str) -> bool:
    """Return whether any part of `text` runs from right to left."""
    if text.isascii():
        return False
    return any(bidirectional(character) in _RIGHT_TO_LEFT_CLASSES for character in text)


def runs_right_to_left(text: str) -> bool:
    """Return whether `text` as a whole runs from right to left.

    Its first letter decides, as in Unicode's bidirectional algorithm (UAX #9, rule P2). The model's
    symbols belong to no language, so they are passed over.
    """
    if text.isascii():
        return False
    open_isolates = 0
    for character in _SYMBOL.sub("", text):
        kind = bidirectional(character)
        if kind in _ISOLATE_START_CLASSES:
            open_isolates += 1
        elif kind == _ISOLATE_END_CLASS and open_isolates:
            open_isolates -= 1
        elif kind in _LETTER_CLASSES and not open_isolates:
            return kind != "L"
    return False


def with_direction(line: str, *, right_to_left: bool) -> str:
    """Put a direction mark before `line`, unless it already runs in the wanted direction."""
    if runs_right_to_left(line) == right_to_left:
        return line
    if right_to_left:
        return RIGHT_TO_LEFT_MARK + line
    return LEFT_TO_RIGHT_MARK + line


def isolated(name: str) -> str:
    """Return `name` for use in a longer label, where its direction must not move its neighbours."""
    if has_right_to_left(name):
        return _START_ISOLATE + name + _END_ISOLATE
    return name
