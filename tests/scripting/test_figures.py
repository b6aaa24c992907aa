"""Figures that a script saves."""

from xml.etree import ElementTree

import pytest
from PIL import Image

import hkviewer as hk
from tests.helpers import small

WORDED_ENDS = ["<b>No</b>", "Yes"]


def text_of_svg(path):
    return "".join(ElementTree.parse(path).getroot().itertext())


def test_a_plus_adds_panels_as_on_the_command_line(cli, qapp):
    small().save("a.toml")
    cli("figure", "a.toml", "-o", "a.svg", "--panels", "+description")
    hk.save_figure("a.toml", "b.svg", panels=["+description"])

    text = text_of_svg("a.svg")
    assert text == text_of_svg("b.svg")
    assert "loyal cluster" in text
    assert "Clustering" in text


def test_a_compass_at_one_time_stands_upright_in_one_column(qapp):
    hk.save_figure(small("your-turn"), "a.png", times=2, width="85mm", style="print", dpi=100)
    with Image.open("a.png") as image:
        assert image.width == round(85 / 0.254)
        assert image.height > image.width


def pixels_of_figure(scenario, path):
    hk.save_figure(scenario, path, size=(640, 360))
    with Image.open(path) as image:
        return image.tobytes()


for_1d_and_2d = pytest.mark.parametrize(
    "ends", [[WORDED_ENDS], [WORDED_ENDS, []]], ids=["1D", "2D"]
)


@for_1d_and_2d
def test_the_words_at_the_ends_of_an_axis_go_into_a_figure(qapp, ends):
    plain = small(**{"space.dimensions": len(ends)})
    worded = plain.replace({"space.ends": ends})
    assert pixels_of_figure(plain, "plain.png") != pixels_of_figure(worded, "a.png")
    assert hk.load("a.png") == worded


@for_1d_and_2d
def test_the_words_at_the_ends_of_an_axis_outlast_a_change_of_dimensions(ends):
    worded = small(**{"space.dimensions": len(ends)}).replace({"space.ends": ends})
    assert worded.replace({"space.dimensions": 3}).space.ends == (("<b>No</b>", "Yes"), (), ())
