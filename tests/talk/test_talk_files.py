"""Reading and writing a talk's file."""

from pathlib import Path

import pytest

import hkviewer as hk
from tests.helpers import FIXTURES, ODD_NAMES, damaged, eventful, small

THREE_WAYS_TO_NAME_A_SCENARIO = """
talk = 1

[[scenes]]
scenario = "mine.toml"
set = { model.r_pv = 0.5 }

[[scenes]]
scenario = { voters = { count = 7 } }

[[scenes]]
scenario = "radicals"
"""


@pytest.fixture
def talk_in_a_folder():
    """A talk from the folder sub, whose first scene names the file mine.toml beside it."""
    Path("sub").mkdir()
    small().save("sub/mine.toml")
    Path("sub/a.toml").write_text(THREE_WAYS_TO_NAME_A_SCENARIO)
    return hk.load_talk("sub/a.toml")


def test_the_stored_format_opens_whole():
    first, second = hk.load_talk(FIXTURES / "talk-1.toml").scenes
    assert first.scenario.replace({"comparison": None}) == eventful()
    assert (first.title, first.start, first.end, first.seconds) == (ODD_NAMES[0], 1, 4, 8)
    assert (first.notes, first.sliders, first.follow) == ("a\nb", ("model.r_pv",), 3)
    assert first.zoom.time == (1, 4)
    assert first.axes == (1, 0)
    assert first.poster == 2

    assert second.captions == {0: "Watch."}
    assert second.scenario.model.r_pv == 0.5


def test_a_scene_can_name_a_file_beside_the_talk(talk_in_a_folder):
    assert talk_in_a_folder.scenes[0].scenario == small(**{"model.r_pv": 0.5})


def test_a_scene_can_hold_its_scenario_as_a_table(talk_in_a_folder):
    scene = talk_in_a_folder.scenes[1]
    assert scene.scenario.voters.count == 7
    assert scene.end == 100


def test_a_saved_talk_needs_no_other_file(talk_in_a_folder):
    talk_in_a_folder.save("b.toml")
    Path("sub/mine.toml").unlink()
    assert hk.load_talk("b.toml") == talk_in_a_folder


def test_a_talk_is_not_taken_for_a_scenario(talk_in_a_folder):
    talk_in_a_folder.save("b.toml")
    with pytest.raises(hk.InputError, match="this is a talk"):
        hk.load("b.toml")


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("", "scenario is missing"),
        ('scenario = "party-bse"', "Did you mean 'party-base'"),
        ("scenario = 3", "a preset's name"),
        ('scenario = "spoiler"\nset = { "model.r_pv" = -1 }', "model.r_pv"),
        ('scenario = "spoiler"\nstart = 70', "later than the start"),
        ('scenario = "spoiler"\nseconds = 0', "seconds"),
        ('scenario = "spoiler"\nnote = "x"', "Did you mean 'notes'"),
        ('scenario = "spoiler"\nsliders = ["run.dt"]', "sliders"),
        ('scenario = "spoiler"\nsliders = ["parties.Blue.r_pv"]', "no party named 'Blue'"),
        ('scenario = "spoiler"\nsliders = ["parties.Left.pinned"]', "not a number"),
        ('scenario = "spoiler"\nzoom = { x2 = [0, 1] }', "no axis"),
        ('scenario = "spoiler"\nfollow = "Blue"', "no such party"),
        ('scenario = "spoiler"\ncaptions = ["x"]', "a time and a text"),
        ('scenario = "spoiler"\nset = { view.show = ["lanscape"] }', "landscape"),
        ('scenario = "spoiler', "not a valid talk file"),
    ],
)
def test_a_bad_talk_names_its_file_and_scene(cli, lines, words):
    text = f'talk = 1\n[[scenes]]\nscenario = "spoiler"\n[[scenes]]\ntitle = "Two"\n{lines}\n'
    Path("a.toml").write_text(text)
    message = cli("talk", "a.toml", "-o", "a.pptx", status=2)
    assert "a.toml" in message
    assert "scene 2" in message
    assert words in message


@pytest.mark.parametrize(
    ("talk", "output", "words"),
    [
        ("run.toml", "a.mp4", "not a talk"),
        ("new.toml", "a.mp4", "Update hkviewer"),
        ("none.toml", "a.mp4", "no scenes"),
        ("four-force", "a.mp4", "Did you mean 'four-forces'"),
        ("four-forces", "a.gif", ".pptx or .mp4"),
    ],
)
def test_other_things_are_refused_for_what_they_are(cli, talk, output, words):
    small().save("run.toml")
    Path("new.toml").write_text("talk = 2\nmore = 1")
    Path("none.toml").write_text("talk = 1")
    assert words in cli("talk", talk, "-o", output, status=2)


def test_a_damaged_talk_opens_or_gets_our_own_error():
    content = (FIXTURES / "talk-1.toml").read_bytes()
    refused = 0
    for seed in range(150):
        Path("a.toml").write_bytes(damaged(content, seed))
        try:
            hk.load_talk("a.toml")
        except hk.InputError as error:
            if "a.toml" in str(error):
                refused += 1
    assert refused > 100
