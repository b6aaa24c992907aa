"""Figures with a size on paper."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

import hkviewer as hk
from tests.export.pictures import words_in
from tests.helpers import small

pytestmark = pytest.mark.usefixtures("qapp")

in_each_style = pytest.mark.parametrize("style", ["screen", "print"])


def save_four_inches_wide(name, style):
    hk.save_figure(small(title="A title"), name, width="4in", dpi=200, style=style)


@in_each_style
def test_a_png_has_the_width_that_was_asked_for(style):
    save_four_inches_wide("a.png", style)
    with Image.open("a.png") as picture:
        assert picture.width == 800
        assert picture.info["dpi"][0] == pytest.approx(200, abs=0.1)


@in_each_style
def test_a_pdf_has_the_width_that_was_asked_for(style):
    save_four_inches_wide("a.pdf", style)
    media_box = re.search(rb"MediaBox \[0 0 (?P<points>[\d.]+)", Path("a.pdf").read_bytes())
    assert float(media_box["points"]) == 4 * 72


@in_each_style
def test_an_svg_has_the_width_that_was_asked_for(style):
    save_four_inches_wide("a.svg", style)
    assert ElementTree.parse("a.svg").getroot().get("width") == "101.6mm"


def test_print_has_letters_in_place_of_the_title():
    save_four_inches_wide("a.svg", "print")
    words = words_in("a.svg")
    assert "(b)" in words
    assert "A title" not in words


def test_a_screen_has_the_title_in_place_of_letters():
    save_four_inches_wide("a.svg", "screen")
    words = words_in("a.svg")
    assert "(b)" not in words
    assert "A title" in words


@pytest.mark.parametrize("dpi", [150, 600])
def test_the_density_in_a_pdf_follows_the_dpi(dpi):
    hk.save_figure(small(**{"voters.count": 3000}), "a.pdf", width="85mm", dpi=dpi, style="print")
    widths = re.findall(rb"/Width (\d+)", Path("a.pdf").read_bytes())
    assert max(map(int, widths)) == pytest.approx(dpi * 85 / 25.4, rel=0.3)


@pytest.mark.parametrize(
    ("flag", "value"),
    [
        ("--width", "wide"),
        ("--width", "2mm"),
        ("--dpi", "0"),
        ("--style", "paper"),
        ("--band", "1"),
        ("--width", "60in"),
    ],
)
def test_a_bad_value_is_refused_by_the_name_of_its_flag(flag, value, cli):
    assert flag in cli("figure", "party-base", "-o", "a.pdf", flag, value, status=2)
