"""A file that was pasted from a web page or a chat is refused with the real cause."""

from pathlib import Path

import pytest

import hkviewer as hk

# A title holds U+2028, which ends a line for `str.splitlines` but not for TOML.
SCENARIO = 'title = "a\u2028b"\n[voters]\npositions = [[0.1],\n[0.2]]\n[run]\n{}\n'
TALK = 'talk = 1\ntitle = "a\u2028b"\n[[scenes]]\nscenario = "spoiler"\n{}\n'


def write(text):
    Path("a.toml").write_text(text, encoding="utf-8", newline="\r\n")


@pytest.mark.parametrize("line", ["{}seed = 1", "seed{}= 1", "seed ={}1", "seed = 1{}"])
@pytest.mark.parametrize("character", ["\u00a0", "\u3000", "\u200b", "\u200f"], ids=ascii)
@pytest.mark.parametrize(("text", "load"), [(SCENARIO, hk.load), (TALK, hk.load_talk)])
def test_an_invisible_character_is_named(text, load, character, line):
    faulty_line = line.format(character)
    write(text.format(faulty_line))
    with pytest.raises(hk.InputError, match=rf"invisible character .*U\+{ord(character):04X}"):
        load("a.toml")


def test_an_invisible_character_inside_a_text_is_not_blamed():
    write('title = "a\u00a0b" c\n')
    with pytest.raises(hk.InputError, match='straight "quotes"'):
        hk.load("a.toml")


def test_a_markdown_fence_is_named():
    write('```toml\ntitle = "a"\n```\n')
    with pytest.raises(hk.InputError, match="Remove the lines that start with ```"):
        hk.load("a.toml")
