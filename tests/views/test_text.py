"""People's text in a picture: any script, in either direction, with nothing important cut."""

import random
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QImage,
    QPainter,
    QRawFont,
    QTextLayout,
    QTextOption,
)

import hkviewer as hk
from hkviewer.export.offscreen import pixels_of
from hkviewer.views.core.line_breaks import break_lines, graphemes
from hkviewer.views.core.painter import Painter, font_of, name_with_suffix, width_of, wrapped
from hkviewer.views.core.plain_text import SUBSCRIPT, runs_right_to_left
from hkviewer.views.core.theme import LIGHT, Style
from hkviewer.views.missing_characters import has_font, missing_font_message
from hkviewer.views.plots.handles import label_near
from tests.helpers import small

# Which scripts have fonts depends on the machine.
pytestmark = [
    pytest.mark.usefixtures("qapp"),
    pytest.mark.filterwarnings("ignore:No font on this computer"),
]

RIGHT_TO_LEFT_WORDS = ["בוחרים", "(מפלגה)", "רוב,", "שָׁלוֹם", "الناخبون", "لا", "السلام", "حزب؟"]
OTHER_WORDS = ["EU", "(draft),", "12", "3.5%", "١٢", "=", "-", "[a]", "end."]
UNSPACED = {
    "Chinese": "两个政党争夺中间的选民，结果难以预料。" * 4,
    "Japanese": "有権者は、ちょっとずつ「近い政党」へ動きます。" * 3,
    "Thai": "ผู้มีสิทธิเลือกตั้งค่อยๆเคลื่อนที่เข้าหาพรรคที่ใกล้ที่สุด" * 3,
    "address": "https://example.org/" + "results/by-district/" * 6,
    "accents": "e\u0301\u0323" * 120,
    "emoji": "👩\u200d👩\u200d👧🇳🇱" * 30,
}
UNASSIGNED = "\U0003fffd"


def drawn(draw):
    image = QImage(900, 40, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as qpainter:
        draw(qpainter)
    return pixels_of(image)[..., 0].astype(int)


def drawn_by_us(text):
    return drawn(lambda qpainter: Painter(qpainter, Style(em=25)).text(10, 20, text, "#000000"))


def drawn_by_qt(text, direction):
    option = QTextOption(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute)
    option.setTextDirection(direction)
    layout = QTextLayout(text, font_of(25))
    layout.setTextOption(option)
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()
    return drawn(lambda qpainter: layout.draw(qpainter, QPointF(10, 29 - line.ascent())))


def svg_texts(scenario, **options):
    """Each piece of text in the scenario's figure, as (x, y, text, font size)."""
    hk.save_figure(scenario, "a.svg", **options)
    return [
        (float(e.get("x")), float(e.get("y")), e.text or "", float(e.get("font-size")))
        for e in ElementTree.parse("a.svg").iter("{http://www.w3.org/2000/svg}text")
    ]


def place_of(word, texts):
    return next((x, y) for x, y, text, _ in texts if word in text)


def captioned(caption):
    data = small(**{"run.duration": 1}).to_dict()
    return hk.Scenario.from_dict(data | {"events": [{"time": 0.9, "caption": caption}]})


def with_parties(names):
    places = np.linspace(0.1, 0.9, len(names))
    parties = [{"name": name, "position": [x]} for name, x in zip(names, places, strict=True)]
    data = small(**{"run.duration": 1}).to_dict()
    return hk.Scenario.from_dict(data | {"parties": parties, "election": {}})


@pytest.mark.parametrize("first_word", ["קול", "صوت", "Vote"])
def test_mixed_text_is_drawn_as_qt_lays_it_out(first_word):
    direction = Qt.LayoutDirection.RightToLeft
    if first_word == "Vote":
        direction = Qt.LayoutDirection.LeftToRight
    chance = random.Random(first_word)
    for _ in range(40):
        text = " ".join([first_word, *chance.choices(RIGHT_TO_LEFT_WORDS + OTHER_WORDS, k=7)])
        difference = np.abs(drawn_by_us(text) - drawn_by_qt(text, direction))
        assert difference.max() < 100, text  # A glyph may move by a fraction of a pixel.


def test_a_hebrew_caption_starts_at_the_right():
    texts = svg_texts(captioned("ראשון AAA כאשר σ_v גדל ZZZ אחרון!"))
    columns = [place_of(word, texts)[0] for word in ("ראשון", "AAA", "σ", "ZZZ", "אחרון")]
    assert columns == sorted(columns, reverse=True)


def test_a_subscript_stays_to_the_right_of_its_symbol_in_arabic():
    texts = svg_texts(captioned("عندما تزيد σ_v يتفرق الناخبون"))
    symbol = next(piece for piece in texts if piece[2] == "σ")
    subscript = next(piece for piece in texts if piece[2] == "v")
    assert subscript[0] - symbol[0] == pytest.approx(width_of("σ", symbol[3]), abs=1)
    assert subscript[1] > symbol[1]


def test_punctuation_keeps_its_direction_in_an_svg():
    texts = svg_texts(captioned("ראשון (AAA), BBB"))
    assert "\u200f), \u200f" in [text for _, _, text, _ in texts]


def test_a_space_between_hebrew_and_arabic_keeps_its_side_in_an_svg():
    texts = svg_texts(captioned("ראשון صوت"))
    assert "ראשון \u200f" in [text for _, _, text, _ in texts]


def test_a_short_last_line_of_hebrew_is_aligned_on_the_right():
    def draw(qpainter):
        rows = [(10, "אחת שתיים שלוש ארבע חמש"), (30, "שש")]
        Painter(qpainter, Style(em=14)).paragraph(10, rows, LIGHT.ink, size=1, limit=800)

    ink = drawn(draw) < 128
    first, second = (np.flatnonzero(half.any(axis=0)) for half in (ink[:20], ink[20:]))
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


@pytest.mark.parametrize("kind", UNSPACED)
@pytest.mark.parametrize("width", [90, 170, 333])
def test_text_without_spaces_is_wrapped_between_graphemes(kind, width):
    text = UNSPACED[kind]
    lines = wrapped(text, 16, width, most=99)
    assert max(width_of(line, 16) for line in lines) <= width
    assert [each for line in lines for each in graphemes(line)] == graphemes(text)


@pytest.mark.parametrize("length", range(4, 12))
def test_no_line_of_japanese_starts_with_closing_punctuation(length):
    lines = break_lines(UNSPACED["Japanese"], lambda line: len(line) <= length, most=99)
    assert not [line for line in lines if line[0] in "、。」"]


def test_english_breaks_only_at_ordinary_spaces():
    lines = break_lines("a well-known and/or 5\u00a0km", lambda line: len(line) <= 10, most=9)
    assert lines == ["a", "well-known", "and/or", "5\u00a0km"]


def test_the_longest_chinese_caption_is_shown_whole():
    texts = svg_texts(captioned("选" * 300))
    assert sum(text.count("选") for _, _, text, _ in texts) == 300


def test_a_symbol_may_touch_chinese_but_not_a_latin_word():
    assert SUBSCRIPT.findall("当σ_v增大, xR_pv, R_vvx, R_pp.") == ["v", "pp"]


@pytest.mark.parametrize("count", [2, 5])
@pytest.mark.parametrize("stem", ["Alliance of the Coastal Towns ", "ברית ערי החוף ", "沿海联盟"])
def test_a_long_name_is_cut_and_its_share_is_kept(stem, count):
    scenario = with_parties([f"{stem * 3}{number}" for number in range(count)])
    texts = svg_texts(scenario, panels=["legend", "votes"])
    assert len([text for _, _, text, _ in texts if re.search(r"\d%$", text)]) == count


def test_a_share_follows_a_hebrew_name_on_its_right():
    texts = svg_texts(with_parties(["חזית", "B"]), panels=["legend", "votes"])
    name = min((piece for piece in texts if piece[2] == "חזית"), key=lambda piece: piece[1])
    share = next(piece for piece in texts if re.fullmatch(r" \d+%", piece[2]))
    assert share[1] == name[1]
    assert share[0] > name[0]


@pytest.mark.parametrize("kind", UNSPACED)
def test_a_name_is_cut_between_graphemes(kind):
    name = UNSPACED[kind]
    for limit in range(90, 200, 7):
        label = name_with_suffix(name, " 45%", 14, limit)
        kept = graphemes(label.removesuffix("… 45%"))
        assert width_of(label, 14) <= limit
        assert kept == graphemes(name)[: len(kept)]


def test_characters_that_are_not_drawn_need_no_font():
    assert all(map(has_font, "a\n\u00a0\u200d\u200f\u2068\ufe0f"))


@pytest.mark.parametrize("letter", "aжαאبހܐहবਪગଓதతಕമසกລཀကაአកᠮ한中あ")
def test_a_letter_has_a_font_only_if_an_installed_one_holds_it(letter):
    fonts = [QRawFont.fromFont(QFont(family)) for family in QFontDatabase.families()]
    held = any(font.supportsCharacter(ord(letter)) for font in fonts)
    assert held or not has_font(letter)


@pytest.mark.parametrize("path", ["a.png", "a.svg", "a.gif"])
def test_an_export_warns_of_a_character_without_a_font(path):
    scenario = captioned(f"Look: {UNASSIGNED}")
    with pytest.warns(hk.InputWarning, match=r"U\+3FFFD, in the caption at time 0.9\..*Remove"):
        if path == "a.gif":
            hk.save_movie(scenario, path, size=(64, 64), fps=1, seconds=1)
        else:
            hk.save_figure(scenario, path, size=(64, 64))


def test_a_talk_warns_with_the_number_of_the_scene():
    scene = {"scenario": small(), "end": 1, "seconds": 1}
    talk = hk.Talk.from_dict({"scenes": [scene, scene | {"title": UNASSIGNED}]})
    with pytest.warns(hk.InputWarning, match="in the title in scene 2"):
        hk.save_talk(talk, "a.mp4", size=(64, 64), fps=1)


def test_a_sweep_figure_warns_of_its_title():
    scenario = replace(small(**{"run.duration": 1}), title=UNASSIGNED)
    hk.run_sweep(scenario, {"model.sigma_v": (0, 0.1, 2)}, output="a.csv")
    with pytest.warns(hk.InputWarning, match="in the title"):
        hk.save_sweep_figure("a.csv", "a.png", size=(64, 64))


@pytest.mark.filterwarnings("error")
def test_text_that_is_left_out_of_the_picture_gives_no_warning():
    texts = svg_texts(captioned(UNASSIGNED), panels=["title"])
    assert not [text for _, _, text, _ in texts if UNASSIGNED in text]


def test_the_warning_for_a_script_suggests_a_font_and_stays_short(monkeypatch):
    monkeypatch.setattr("hkviewer.views.missing_characters.has_font", str.isascii)
    message = missing_font_message([(f"place {number}", UNSPACED["Thai"]) for number in range(50)])
    assert "“ผ” (U+0E1C)" in message
    assert "47 more places" in message
    assert "Install a font" in message


def test_a_label_on_the_compass_is_shortened_where_room_is_short():
    image = QImage(110, 40, QImage.Format.Format_RGB32)
    taken = []
    with QPainter(image) as qpainter:
        painter = Painter(qpainter, Style(LIGHT, 12))
        name = "Alliance of the Coastal Towns"
        label_near(painter, QPointF(5, 20), name, "#000", taken, QRectF(image.rect()), 1)
    assert len(taken) == 1
