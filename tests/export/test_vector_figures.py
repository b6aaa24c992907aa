"""An SVG or a PDF holds real text, which other programs can show."""

from pathlib import Path
from xml.etree import ElementTree

import pytest

import hkviewer as hk
from tests.export.awkward_text import ignore_missing_fonts
from tests.export.pictures import SVG, words_in
from tests.helpers import ODD_NAMES, small

pytestmark = pytest.mark.usefixtures("qapp")


def with_markup_in_its_names():
    parties = [
        {"name": name, "position": [0.2 * number]} for number, name in enumerate(ODD_NAMES, start=1)
    ]
    return small(title="<i>T</i> & R_vv", parties=parties)


@ignore_missing_fonts
@pytest.mark.parametrize("name", ["a.svg", "a.pdf"])
def test_a_vector_figure_holds_its_scenario(name):
    scenario = with_markup_in_its_names()
    hk.save_figure(scenario, name)
    assert hk.load(name) == scenario


@ignore_missing_fonts
def test_an_svg_shows_markup_literally():
    scenario = with_markup_in_its_names()
    hk.save_figure(scenario, "a.svg")
    text = words_in("a.svg")
    assert all(words in text for words in (*ODD_NAMES, scenario.title, "Time", "0.4"))


@ignore_missing_fonts
def test_a_pdf_holds_its_font():
    hk.save_figure(with_markup_in_its_names(), "a.pdf")
    assert b"/FontFile2" in Path("a.pdf").read_bytes()


def clip_outlines_by_text(root):
    """The path data of the outline to which each piece of text is clipped."""
    outlines = {}
    for clip in root.iter(f"{SVG}clipPath"):
        outlines[f"url(#{clip.get('id')})"] = clip[0].get("d")

    by_text = {}
    for group in root.iter(f"{SVG}g"):
        if reference := group.get("clip-path"):
            for node in group.iter(f"{SVG}text"):
                by_text[node.text] = outlines[reference]
    return by_text


def test_an_svg_clips_its_labels_only_to_the_whole_page():
    hk.save_figure(small(), "a.svg")
    clips = clip_outlines_by_text(ElementTree.parse("a.svg").getroot())
    for words in ("Party base", "Time", "Opinion", "Left", "Clustering"):
        assert "L1024,576" in clips[words], words


def test_an_svg_has_its_size_at_96_pixels_an_inch():
    hk.save_figure(small(), "a.svg", size=(960, 540))
    root = ElementTree.parse("a.svg").getroot()
    assert (root.get("width"), root.get("height")) == ("254mm", "142.875mm")


def test_an_svg_names_fonts_that_browsers_know():
    hk.save_figure(small(title='font-family="x"'), "a.svg", size=(960, 540))
    root = ElementTree.parse("a.svg").getroot()
    families = {node.get("font-family") for node in root.iter()} - {None}
    assert families
    assert all(name.endswith(", sans-serif") and "Sans Serif" not in name for name in families)
    # A title that only looks like the attribute is left alone.
    assert 'font-family="x"' in [node.text for node in root.iter()]
