"""Hebrew and Arabic in a picture, alone and mixed with text that runs from left to right."""

import random
import re

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QTextLayout, QTextOption

from hkviewer.export.offscreen import pixels_of
from hkviewer.views.core.line_breaks import break_lines
from hkviewer.views.core.painter import Painter, font_of, width_of
from hkviewer.views.core.plain_text import runs_right_to_left
from hkviewer.views.core.theme import LIGHT, Style
from tests.views.figures import captioned, ignore_missing_fonts, svg_texts, with_parties

pytestmark = [pytest.mark.usefixtures("qapp"), ignore_missing_fonts]

RIGHT_TO_LEFT_WORDS = ["בוחרים", "(מפלגה)", "רוב,", "שָׁלוֹם", "الناخبون", "لا", "السلام", "حزب؟"]
OTHER_WORDS = ["EU", "(draft),", "12", "3.5%", "١٢", "=", "-", "[a]", "end."]


def white_image():
    image = QImage(900, 40, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    return image


def grey_levels(image):
    return pixels_of(image)[..., 0].astype(int)


def drawn_by_us(text):
    image = white_image()
    with QPainter(image) as qpainter:
        Painter(qpainter, Style(em=25)).text(10, 20, text, "#000000")
    return grey_levels(image)


def drawn_by_qt(text, direction):
    option = QTextOption(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute)
    option.setTextDirection(direction)
    layout = QTextLayout(text, font_of(25))
    layout.setTextOption(option)
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()

    baseline = 29  # Where `drawn_by_us` puts it.
    image = white_image()
    with QPainter(image) as qpainter:
        layout.draw(qpainter, QPointF(10, baseline - line.ascent()))
    return grey_levels(image)


def first_matching(pattern, pieces):
    """Return the first piece of text that matches `pattern` as a whole."""
    matching = [piece for piece in pieces if re.fullmatch(pattern, piece.text)]
    return matching[0]


@pytest.mark.parametrize(
    ("first_word", "direction"),
    [
        ("קול", Qt.LayoutDirection.RightToLeft),
        ("صوت", Qt.LayoutDirection.RightToLeft),
        ("Vote", Qt.LayoutDirection.LeftToRight),
    ],
)
def test_mixed_text_is_drawn_as_qt_lays_it_out(first_word, direction):
    generator = random.Random(first_word)
    for _ in range(40):
        other_words = generator.choices(RIGHT_TO_LEFT_WORDS + OTHER_WORDS, k=7)
        text = " ".join([first_word, *other_words])
        difference = np.abs(drawn_by_us(text) - drawn_by_qt(text, direction))
        assert difference.max() < 100, text  # A glyph may move by a fraction of a pixel.


def test_a_hebrew_caption_starts_at_the_right():
    pieces = svg_texts(captioned("ראשון AAA כאשר σ_v גדל ZZZ אחרון!"))
    words = ("ראשון", "AAA", "σ", "ZZZ", "אחרון")
    columns = [first_matching(f".*{word}.*", pieces).x for word in words]
    assert columns == sorted(columns, reverse=True)


def test_a_subscript_stays_to_the_right_of_its_symbol_in_arabic():
    pieces = svg_texts(captioned("عندما تزيد σ_v يتفرق الناخبون"))
    symbol = first_matching("σ", pieces)
    subscript = first_matching("v", pieces)
    assert subscript.x - symbol.x == pytest.approx(width_of("σ", symbol.font_size), abs=1)
    assert subscript.y > symbol.y


def test_punctuation_keeps_its_direction_in_an_svg():
    pieces = svg_texts(captioned("ראשון (AAA), BBB"))
    assert "\u200f), \u200f" in [piece.text for piece in pieces]


def test_a_space_between_hebrew_and_arabic_keeps_its_side_in_an_svg():
    pieces = svg_texts(captioned("ראשון صوت"))
    assert "ראשון \u200f" in [piece.text for piece in pieces]


def test_a_short_last_line_of_hebrew_is_aligned_on_the_right():
    rows = [(10, "אחת שתיים שלוש ארבע חמש"), (30, "שש")]
    image = white_image()
    with QPainter(image) as qpainter:
        Painter(qpainter, Style(em=14)).paragraph(10, rows, LIGHT.ink, size=1, limit=800)

    ink = grey_levels(image) < 128
    first = np.flatnonzero(ink[:20].any(axis=0))
    second = np.flatnonzero(ink[20:].any(axis=0))
    assert second[-1] == pytest.approx(first[-1], abs=3)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("12 קולות", True),
        ("σ_v גדל", True),
        ("Votes for חזית", False),
        ("\u200fEU מצביע", True),
        ("\u2068חזית\u2069 40%", False),
    ],
)
def test_the_first_letter_gives_the_direction(text, expected):
    assert runs_right_to_left(text) == expected


@pytest.mark.parametrize(("text", "expected"), [("אחת EU שתיים", True), ("one שתיים x", False)])
def test_every_line_keeps_the_direction_of_its_paragraph(text, expected):
    lines = break_lines(text, lambda line: len(line) <= 5, most=9)
    assert [runs_right_to_left(line) for line in lines] == [expected] * 3


def test_a_share_follows_a_hebrew_name_on_its_right():
    pieces = svg_texts(with_parties(["חזית", "B"]), panels=["legend", "votes"])
    names = [piece for piece in pieces if piece.text == "חזית"]
    name_in_legend = min(names, key=lambda piece: piece.y)
    share = first_matching(r" \d+%", pieces)
    assert share.y == name_in_legend.y
    assert share.x > name_in_legend.x
