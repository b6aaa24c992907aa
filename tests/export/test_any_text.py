"""Any text gives a well-formed file of every kind, and comes back if the format can hold it."""

import csv
import random
import subprocess
import zipfile
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import h5py
import imageio_ffmpeg
import numpy as np
import pytest
from pptx import Presentation

import hkviewer as hk
from hkviewer.export.encoder import encode

pytestmark = [
    pytest.mark.usefixtures("qapp"),
    pytest.mark.filterwarnings("ignore:No font on this computer"),
]

AWKWARD = [
    *"\ufffe\uffff\ufeff\ufdd0\U0010ffff\u2028\u2029\u202e\u2068\u200d\u0301\u00a0",
    *"=;#\\\"'<>&%$,{}\t é党א😀",
    *("]]>", "&amp;", "<!--", "[CHAPTER]", "\\n", "  ", "x"),
]
SEEDS = range(3)


def awkward_text(chance, lines=False):
    """Every awkward piece once, in a random order."""
    pieces = [*AWKWARD, "\n", "\\\n"] if lines else AWKWARD
    return "".join(chance.sample(pieces, len(pieces)))


def awkward_scenario(seed):
    chance = random.Random(seed)
    return hk.Scenario.from_dict(
        {
            "title": awkward_text(chance, lines=True),
            "description": awkward_text(chance, lines=True),
            "space": {
                "dimensions": 2,
                "axes": [awkward_text(chance), awkward_text(chance)],
                "ends": [[awkward_text(chance), "\uffff"], []],
            },
            "voters": {"count": 20},
            "parties": [{"name": awkward_text(chance), "position": [x, x]} for x in (0.3, 0.7)],
            "run": {"duration": 0.2},
            "election": {},
            "events": [{"time": 0.1, "caption": awkward_text(chance, lines=True)}],
        }
    )


def awkward_talk(seed):
    chance = random.Random(seed)
    scene = {
        "scenario": awkward_scenario(seed),
        "seconds": 1,
        "notes": awkward_text(chance, lines=True),
    }
    return hk.Talk.from_dict({"title": awkward_text(chance, lines=True), "scenes": [scene]})


def as_in_xml(text):
    return text.replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")


def titles_in(path):
    """A movie's title and those of its chapters, as ffmpeg reads them."""
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-i", path, "-f", "ffmetadata", "-"]
    characters = iter(subprocess.run(command, capture_output=True, check=True).stdout.decode())
    lines = [""]
    for character in characters:
        if character == "\n":
            lines.append("")
        elif character == "\\":
            lines[-1] += next(characters)
        else:
            lines[-1] += character
    return [line.removeprefix("title=") for line in lines if line.startswith("title=")]


def write_chapters(titles):
    frames = [np.zeros((64, 64, 4), np.uint8)] * len(titles)
    encode(Path("a.mp4"), frames, 1, "", titles[0], [(title, 1) for title in titles])


@pytest.mark.parametrize("seed", SEEDS)
def test_an_svg_is_well_formed(seed):
    scenario = awkward_scenario(seed)
    hk.save_figure(scenario, "a.svg", size=(640, 360), panels=["+description"])
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")
    assert hk.load("a.svg") == scenario


@pytest.mark.parametrize("path", ["a.png", "a.pdf"])
def test_a_picture_gives_its_text_back(path):
    scenario = awkward_scenario(0)
    hk.save_figure(scenario, path, size=(320, 180), times=[0.1, 0.2])
    assert hk.load(path) == scenario


@pytest.mark.parametrize("seed", SEEDS)
def test_a_recording_gives_its_names_back(seed):
    scenario = awkward_scenario(seed)
    hk.save_data(scenario, "a.h5")
    with h5py.File("a.h5") as file:
        assert list(file["party_names"].asstr()) == [party.name for party in scenario.parties]
    assert hk.load("a.h5") == scenario


@pytest.mark.parametrize("seed", SEEDS)
def test_a_table_gives_its_names_back(seed):
    scenario = awkward_scenario(seed)
    hk.save_data(scenario, "a.csv")
    with open("a.csv", encoding="utf-8-sig", newline="") as file:
        header = next(csv.reader(file))
    assert {f"share:{party.name}" for party in scenario.parties} <= set(header)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sweep_resumes(seed):
    arguments = awkward_scenario(seed), {"model.sigma_v": (0, 0.1, 2)}
    hk.run_sweep(*arguments, output="a.csv")
    heard = []
    hk.run_sweep(*arguments, output="a.csv", progress=lambda done, total: heard.append(done))
    assert heard[0] == 2


@pytest.mark.parametrize("seed", range(10))
def test_a_talk_file_gives_its_text_back(seed):
    talk = awkward_talk(seed)
    talk.save("a.toml")
    assert hk.load_talk("a.toml") == talk


@pytest.mark.parametrize("seed", SEEDS)
def test_slides_are_well_formed_and_give_their_text_back(seed):
    talk = awkward_talk(seed)
    hk.save_talk(talk, "a.pptx", size=(64, 64), fps=1)
    with zipfile.ZipFile("a.pptx") as archive:
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")):
                ElementTree.fromstring(archive.read(name))
    deck = Presentation("a.pptx")
    slide = deck.slides[0]
    assert deck.core_properties.title == as_in_xml(talk.title)
    assert slide.shapes.title.text == as_in_xml(talk.scenes[0].title)
    assert slide.notes_slide.notes_text_frame.text == as_in_xml(talk.scenes[0].notes)


def test_slides_mark_each_paragraph_that_runs_right_to_left():
    scene = {"scenario": "party-base", "end": 0.1, "seconds": 1}
    scene |= {"title": "من يفوز؟", "notes": "Ask first.\n3 שאלות לכיתה."}
    hk.save_talk(hk.Talk.from_dict({"scenes": [scene]}), "a.pptx", size=(64, 64), fps=1)
    slide = Presentation("a.pptx").slides[0]
    marked = ".//a:p[a:pPr/@rtl='1']//a:t/text()"
    assert slide.element.xpath(marked) == ["من يفوز؟"]
    assert slide.notes_slide.element.xpath(marked) == ["3 שאלות לכיתה."]


def test_a_deck_lists_the_master_of_its_notes():
    hk.save_talk(awkward_talk(0), "a.pptx", size=(64, 64), fps=1)
    deck = Presentation("a.pptx")
    (link,) = deck.element.xpath("p:notesMasterIdLst/p:notesMasterId/@r:id")
    assert deck.part.related_part(link) is deck.notes_master.part


def test_chapters_give_their_titles_back():
    chance = random.Random(0)
    titles = [f"{awkward_text(chance, lines=True)}{end}" for end in AWKWARD]
    titles = ["C:\\", "\\\\", "a\n", " a", "a\rb", *titles]
    write_chapters(titles)
    assert titles_in("a.mp4") == [titles[0], *titles]


def test_a_long_chapter_title_is_nowhere_cut_inside_a_character():
    title = "x" + "党" * 199
    write_chapters([title])
    content = Path("a.mp4").read_bytes()
    assert titles_in("a.mp4") == [title, title]
    assert b"\xff" + title.encode()[:255] not in content


@pytest.mark.parametrize("path", ["a.mp4", "a.pptx"])
def test_a_talk_made_by_its_constructor_is_exported_whatever_its_title(path):
    talk = hk.Talk("a\0b\ud800c", awkward_talk(0).scenes)
    hk.save_talk(talk, path, size=(64, 64), fps=1)
    title = titles_in(path)[0] if path == "a.mp4" else Presentation(path).core_properties.title
    assert title == "a\ufffdb\ufffdc"


@pytest.mark.parametrize("character", ["\0", "\x1b", "\ud800"], ids=ascii)
def test_a_talk_that_could_not_be_opened_again_is_not_saved(character):
    with pytest.raises(hk.InputError, match="title holds a control character"):
        hk.Talk(f"a{character}").save("a.toml")
    assert not Path("a.toml").exists()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_notebook_shows_the_text_literally(seed):
    scenario = awkward_scenario(seed)
    shown = []
    parser = HTMLParser()
    parser.handle_data = shown.append
    parser.feed(hk.Simulation(scenario)._repr_html_())
    for text in (scenario.title, *(party.name for party in scenario.parties)):
        assert as_in_xml(text) in shown
