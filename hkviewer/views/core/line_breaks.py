"""Breaking text into lines, in any script."""

import re
from collections.abc import Callable, Iterator

from PySide6.QtCore import QTextBoundaryFinder

from hkviewer.views.core.plain_text import runs_right_to_left, with_direction

_WORD = re.compile(r"[\S\u00a0\u2007\u202f]+")
"""A no-break space is part of its word."""
_WITHOUT_SPACES = re.compile(
    "["
    "\u0e00-\u109f\u1780-\u17ff"  # Thai, Lao, Tibetan, Burmese and Khmer
    "\u2e80-\ua4cf\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff"  # Chinese and Japanese
    "\u200b"  # The zero-width space
    "]"
)
_FLAG = re.compile("([\U0001f1e6-\U0001f1ff]{2})")
"""The emoji of a flag is two regional indicators, which spell its country's code."""


def _split(text: str, kind: QTextBoundaryFinder.BoundaryType) -> list[str]:
    """Split the text at Qt's boundaries, whose positions count UTF-16 units."""
    encoded = text.encode("utf-16-le")
    finder = QTextBoundaryFinder(kind, text)
    parts = []
    start = 0
    end = finder.toNextBoundary()
    while end != -1:
        parts.append(encoded[2 * start : 2 * end].decode("utf-16-le"))
        start = end
        end = finder.toNextBoundary()
    return parts


def graphemes(text: str) -> list[str]:
    """Split `text` into what a reader sees as characters, such as a letter with its accents."""
    characters = []
    for stretch in _FLAG.split(text):  # Qt 6.12 splits a flag in two if it follows an emoji.
        characters += _split(stretch, QTextBoundaryFinder.BoundaryType.Grapheme)
    return characters


def whole_graphemes(start: str, text: str) -> str:
    """Return `start`, which is the beginning of `text`, without any grapheme that it cuts."""
    kept = ""
    for grapheme in graphemes(text):
        if not start.startswith(kept + grapheme):
            break
        kept += grapheme
    return kept


def is_written_without_spaces(text: str) -> bool:
    """Return whether some of `text` is in a script, like Chinese, with no spaces between words."""
    return bool(_WITHOUT_SPACES.search(text))


def _allowed_line_ends(word: str) -> set[int]:
    """Return the offsets in the word at which Unicode lets a line end."""
    offsets = set()
    offset = 0
    for part in _split(word, QTextBoundaryFinder.BoundaryType.Line):
        offset += len(part)
        offsets.add(offset)
    return offsets


def _parts_of(word: str, fits: Callable[[str], bool]) -> Iterator[str]:
    """Yield the parts of a word between which a line may end."""
    if fits(word) and not is_written_without_spaces(word):
        yield word
        return

    allowed_ends = _allowed_line_ends(word)
    part = ""
    end = 0
    for grapheme in graphemes(word):
        part += grapheme
        end += len(grapheme)
        if end in allowed_ends or end == len(word):
            if fits(part):
                yield part
            else:
                yield from graphemes(part)
            part = ""


def break_lines(text: str, fits: Callable[[str], bool], most: int) -> list[str]:
    """Break `text` into no more than `most` lines. `fits` tells whether a line is short enough.

    Lines end at spaces. In a script without spaces, and in a word that is longer than a line, they
    end where Unicode allows it, or failing that between graphemes. The last line takes all the
    rest. Each line keeps the direction of the whole text.
    """
    lines: list[str] = []
    for word in _WORD.findall(text):
        gap = " "
        for part in _parts_of(word, fits):
            on_last_line = len(lines) == most
            if lines and (on_last_line or fits(lines[-1] + gap + part)):
                lines[-1] += gap + part
            else:
                lines.append(part)
            gap = ""

    right_to_left = runs_right_to_left(text)
    return [with_direction(line, right_to_left=right_to_left) for line in lines]
