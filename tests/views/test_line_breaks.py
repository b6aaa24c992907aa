"""Text in any script is broken into lines that fit, at places where a reader expects it."""

import pytest

from hkviewer.views.core.line_breaks import break_lines, graphemes
from hkviewer.views.core.painter import width_of, wrapped
from tests.views.figures import UNSPACED, captioned, ignore_missing_fonts, words_in

pytestmark = [pytest.mark.usefixtures("qapp"), ignore_missing_fonts]


@pytest.mark.parametrize("kind", UNSPACED)
@pytest.mark.parametrize("width", [90, 170, 333])
def test_text_without_spaces_is_wrapped_between_graphemes(kind, width):
    text = UNSPACED[kind]
    lines = wrapped(text, 16, width, most=99)
    assert max(width_of(line, 16) for line in lines) <= width

    graphemes_of_lines = []
    for line in lines:
        graphemes_of_lines += graphemes(line)
    assert graphemes_of_lines == graphemes(text)


@pytest.mark.parametrize("length", range(4, 12))
def test_no_line_of_japanese_starts_with_closing_punctuation(length):
    lines = break_lines(UNSPACED["Japanese"], lambda line: len(line) <= length, most=99)
    assert not [line for line in lines if line[0] in "、。」"]


def test_english_breaks_only_at_ordinary_spaces():
    lines = break_lines("a well-known and/or 5\u00a0km", lambda line: len(line) <= 10, most=9)
    assert lines == ["a", "well-known", "and/or", "5\u00a0km"]


def test_the_longest_chinese_caption_is_shown_whole():
    words = words_in(captioned("选" * 300))
    assert words.count("选") == 300
