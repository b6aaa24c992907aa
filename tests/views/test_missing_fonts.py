"""An export warns of the characters in its text that no font can draw."""

from dataclasses import replace

import pytest
from PySide6.QtGui import QFont, QFontDatabase, QRawFont

import hkviewer as hk
from hkviewer.views.missing_characters import has_font, missing_font_message
from tests.helpers import small
from tests.views.figures import UNSPACED, captioned, words_in

pytestmark = pytest.mark.usefixtures("qapp")

UNASSIGNED = "\U0003fffd"
"""Unicode has no such character, so no font on any machine has it."""
CAPTION_WARNING = r"U\+3FFFD, in the caption at time 0.9\..*Remove"


def test_characters_that_are_not_drawn_need_no_font():
    assert all(map(has_font, "a\n\u00a0\u200d\u200f\u2068\ufe0f"))


@pytest.mark.parametrize("letter", "aжαאبހܐहবਪગଓதతಕമසกລཀကაአកᠮ한中あ")
def test_a_letter_has_a_font_only_if_an_installed_one_holds_it(letter):
    fonts = [QRawFont.fromFont(QFont(family)) for family in QFontDatabase.families()]
    held = any(font.supportsCharacter(ord(letter)) for font in fonts)
    assert held or not has_font(letter)


@pytest.mark.parametrize("path", ["a.png", "a.svg"])
def test_a_figure_warns_of_a_character_without_a_font(path):
    scenario = captioned(f"Look: {UNASSIGNED}")
    with pytest.warns(hk.InputWarning, match=CAPTION_WARNING):
        hk.save_figure(scenario, path, size=(64, 64))


def test_a_movie_warns_of_a_character_without_a_font():
    scenario = captioned(f"Look: {UNASSIGNED}")
    with pytest.warns(hk.InputWarning, match=CAPTION_WARNING):
        hk.save_movie(scenario, "a.gif", size=(64, 64), fps=1, seconds=1)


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
    assert UNASSIGNED not in words_in(captioned(UNASSIGNED), panels=["title"])


def test_the_warning_for_a_script_suggests_a_font_and_stays_short(monkeypatch):
    monkeypatch.setattr("hkviewer.views.missing_characters.has_font", str.isascii)
    message = missing_font_message([(f"place {number}", UNSPACED["Thai"]) for number in range(50)])
    assert "“ผ” (U+0E1C)" in message
    assert "47 more places" in message
    assert "Install a font" in message
