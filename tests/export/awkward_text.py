"""Scenarios and talks whose every text is full of characters that file formats find awkward."""

import random

import pytest

import hkviewer as hk

INVISIBLE = list("\ufffe\uffff\ufeff\ufdd0\U0010ffff\u2028\u2029\u202e\u2068\u200d\u0301\u00a0")
PUNCTUATION_AND_SCRIPTS = list("=;#\\\"'<>&%$,{}\t é党א😀")
FRAGMENTS = ["]]>", "&amp;", "<!--", "[CHAPTER]", "\\n", "  ", "x"]
AWKWARD = INVISIBLE + PUNCTUATION_AND_SCRIPTS + FRAGMENTS
SEEDS = range(3)

# Whether an export warns of these characters depends on the fonts that are installed.
ignore_missing_fonts = pytest.mark.filterwarnings("ignore:No font on this computer")


def awkward_text(chance, lines=False):
    """Every awkward piece once, in a random order. With `lines`, line breaks are among them."""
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
    """The text with replacements for the two characters that XML cannot hold."""
    return text.replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")
