"""Placing the pieces of a line that runs from right to left, wholly or in part.

Qt finds their places. Each piece is then drawn by itself, and reads correctly by itself. An SVG
needs that, because its viewer lays out each piece of text again without knowing the others.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple
from unicodedata import bidirectional

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QTextCharFormat, QTextLayout, QTextOption

from hkviewer.views.core.line_breaks import graphemes
from hkviewer.views.core.plain_text import RIGHT_TO_LEFT_MARK, runs_right_to_left

_DIRECTION_CONTROLS = re.compile("[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")
"""Unicode's invisible marks, embeddings, overrides and isolates, which only set a direction."""


class Run(NamedTuple):
    """A stretch of a line that is set in one font, such as a subscript or the text before it."""

    text: str
    font: QFont


@dataclass(frozen=True)
class Piece:
    """Neighbouring characters with one direction and one font.

    Attributes:
        text: In the order of reading, with marks that keep punctuation in the right direction.
        left: Its left edge, in pixels from the left of the line.
        run_index: The index of the run that it is from.
    """

    text: str
    left: float
    run_index: int


@dataclass(frozen=True)
class _Grapheme:
    """One character as Qt has placed it. `start` and `end` count UTF-16 units."""

    text: str
    start: int
    end: int
    x: float
    right_to_left: bool
    run_index: int
    font_family: str
    script: str
    """The bidirectional class of the last letter up to here: R in Hebrew, and AL in Arabic."""


def _utf16_length(text: str) -> int:
    return len(text.encode("utf-16-le")) // 2


def _font_ranges(runs: list[Run]) -> list[QTextLayout.FormatRange]:
    font_ranges = []
    start = 0
    for run in runs:
        character_format = QTextCharFormat()
        character_format.setFont(run.font)

        font_range = QTextLayout.FormatRange()
        font_range.start = start
        font_range.length = _utf16_length(run.text)
        font_range.format = character_format
        font_ranges.append(font_range)
        start += font_range.length
    return font_ranges


def _lay_out(runs: list[Run], *, right_to_left: bool) -> QTextLayout:
    option = QTextOption(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute)
    option.setFlags(QTextOption.Flag.IncludeTrailingSpaces)
    if right_to_left:
        option.setTextDirection(Qt.LayoutDirection.RightToLeft)
    else:
        option.setTextDirection(Qt.LayoutDirection.LeftToRight)

    line = "".join(run.text for run in runs)
    layout = QTextLayout(line, runs[0].font)
    layout.setTextOption(option)
    layout.setFormats(_font_ranges(runs))
    layout.setCacheEnabled(True)
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return layout


def _placed_graphemes(layout: QTextLayout, runs: list[Run]) -> list[_Grapheme]:
    placed = []
    end = 0
    script = ""
    for run_index, run in enumerate(runs):
        for text in graphemes(run.text):
            start = end
            end += _utf16_length(text)
            glyph_runs = layout.glyphRuns(start, end - start)
            if not glyph_runs or _DIRECTION_CONTROLS.fullmatch(text):
                continue
            if text[0].isalpha():
                script = bidirectional(text[0])

            glyphs = glyph_runs[0]
            grapheme = _Grapheme(
                text=text,
                start=start,
                end=end,
                x=min(position.x() for position in glyphs.positions()),
                right_to_left=glyphs.isRightToLeft(),
                run_index=run_index,
                font_family=glyphs.rawFont().familyName(),
                script=script,
            )
            placed.append(grapheme)
    return placed


def _belong_together(first: _Grapheme, second: _Grapheme, line: list[_Grapheme]) -> bool:
    """Whether two graphemes share a direction, script, run and font, with none drawn between."""
    if first.right_to_left != second.right_to_left:
        return False
    if first.script != second.script:
        return False
    if first.run_index != second.run_index or first.font_family != second.font_family:
        return False
    low, high = sorted((first.x, second.x))
    return not any(low < other.x < high for other in line)


def _piece_of(group: list[_Grapheme], layout: QTextLayout) -> Piece:
    first = group[0]
    text = "".join(grapheme.text for grapheme in group)
    if first.right_to_left and not text[0].isalpha():
        text = RIGHT_TO_LEFT_MARK + text
    if first.right_to_left and not text[-1].isalpha():
        text += RIGHT_TO_LEFT_MARK

    glyph_runs = layout.glyphRuns(first.start, group[-1].end - first.start)
    left = min(glyphs.boundingRect().left() for glyphs in glyph_runs)
    return Piece(text, left, first.run_index)


def place_pieces(line: str, runs: list[Run]) -> tuple[list[Piece], float]:
    """Return the pieces of `line` in the order of reading, and its width in pixels.

    The texts of the `runs`, in order, are the line as it is to be drawn.
    """
    layout = _lay_out(runs, right_to_left=runs_right_to_left(line))
    placed = _placed_graphemes(layout, runs)

    groups: list[list[_Grapheme]] = []
    for grapheme in placed:
        if groups and _belong_together(groups[-1][-1], grapheme, placed):
            groups[-1].append(grapheme)
        else:
            groups.append([grapheme])

    pieces = [_piece_of(group, layout) for group in groups]
    return pieces, layout.lineAt(0).naturalTextWidth()
