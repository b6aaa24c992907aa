"""Any text in a talk gives a well-formed file, deck or movie, and comes back from it."""

import random
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import imageio_ffmpeg
import numpy as np
import pytest
from pptx import Presentation

import hkviewer as hk
from hkviewer.export.encoder import Chapter, encode
from tests.export.awkward_text import (
    AWKWARD,
    SEEDS,
    as_in_xml,
    awkward_talk,
    awkward_text,
    ignore_missing_fonts,
)

pytestmark = [pytest.mark.usefixtures("qapp"), ignore_missing_fonts]


def unescaped_lines(metadata):
    """The lines of ffmpeg's metadata, in which a backslash protects the next character."""
    lines = [""]
    escaped = False
    for character in metadata:
        if escaped:
            lines[-1] += character
            escaped = False
        elif character == "\\":
            escaped = True
        elif character == "\n":
            lines.append("")
        else:
            lines[-1] += character
    return lines


def titles_in(path):
    """A movie's title and those of its chapters, as ffmpeg reads them."""
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-i", path, "-f", "ffmetadata", "-"]
    metadata = subprocess.run(command, capture_output=True, check=True).stdout.decode()
    lines = unescaped_lines(metadata)
    return [line.removeprefix("title=") for line in lines if line.startswith("title=")]


def write_chapters(titles):
    """Write a.mp4, with a chapter of one frame for each title. The first is the movie's too."""
    frames = [np.zeros((64, 64, 4), np.uint8)] * len(titles)
    chapters = [Chapter(title, frames=1) for title in titles]
    encode(Path("a.mp4"), frames, fps=1, title=titles[0], chapters=chapters)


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
    scene = {
        "scenario": "party-base",
        "end": 0.1,
        "seconds": 1,
        "title": "من يفوز؟",
        "notes": "Ask first.\n3 שאלות לכיתה.",
    }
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
    titles = ["C:\\", "\\\\", "a\n", " a", "a\rb"]
    for ending in AWKWARD:
        titles.append(awkward_text(chance, lines=True) + ending)
    write_chapters(titles)
    assert titles_in("a.mp4") == [titles[0], *titles]


def test_a_long_chapter_title_is_nowhere_cut_inside_a_character():
    title = "x" + "党" * 199
    write_chapters([title])
    content = Path("a.mp4").read_bytes()
    assert titles_in("a.mp4") == [title, title]
    # Nero's list of chapters would hold a length of 255, and then that many bytes.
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
