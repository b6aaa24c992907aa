"""A talk's file, and its export."""

import re
import subprocess
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image
from pptx import Presentation

import hkviewer as hk
from hkviewer.errors import Cancelled
from tests.helpers import FIXTURES, ODD_NAMES, damaged, decode, eventful, small

ODD = "a=b; #1 \\ <b>&党"


def short_talk():
    captions = [[0, "Before"], [2, "After"]]
    return hk.Talk.from_dict(
        {
            "title": ODD,
            "scenes": [
                {"scenario": small(), "title": ODD, "end": 2, "seconds": 2, "captions": captions},
                {
                    "scenario": "your-turn",
                    "start": 1,
                    "end": 3,
                    "seconds": 1,
                    "notes": "One\n" + ODD,
                },
            ],
        }
    )


def test_the_stored_format_opens_whole():
    talk = hk.load_talk(FIXTURES / "talk-1.toml")
    first, second = talk.scenes
    assert first.scenario.replace({"comparison": None}) == eventful()
    assert (first.title, first.start, first.end, first.seconds) == (ODD_NAMES[0], 1, 4, 8)
    assert (first.notes, first.sliders, first.follow) == ("a\nb", ("model.r_pv",), 3)
    assert first.zoom.time == (1, 4) and first.axes == (1, 0) and first.poster == 2
    assert second.captions == {0: "Watch."} and second.scenario.model.r_pv == 0.5


def test_a_saved_talk_needs_no_other_file():
    Path("sub").mkdir()
    small().save("sub/mine.toml")
    Path("sub/a.toml").write_text(
        'talk = 1\n[[scenes]]\nscenario = "mine.toml"\nset = { model.r_pv = 0.5 }\n'
        '[[scenes]]\nscenario = { voters = { count = 7 } }\n[[scenes]]\nscenario = "radicals"\n'
    )
    talk = hk.load_talk("sub/a.toml")
    assert talk.scenes[0].scenario == small(**{"model.r_pv": 0.5})
    assert (talk.scenes[1].scenario.voters.count, talk.scenes[1].end) == (7, 100)
    talk.save("b.toml")
    Path("sub/mine.toml").unlink()
    assert hk.load_talk("b.toml") == talk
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
    said = cli("talk", "a.toml", "-o", "a.pptx", status=2)
    assert "a.toml" in said and "scene 2" in said and words in said


def test_other_things_are_refused_for_what_they_are(cli):
    small().save("run.toml")
    Path("new.toml").write_text("talk = 2\nmore = 1")
    Path("none.toml").write_text("talk = 1")
    for talk, output, words in (
        ("run.toml", "a.mp4", "not a talk"),
        ("new.toml", "a.mp4", "Update hkviewer"),
        ("none.toml", "a.mp4", "no scenes"),
        ("four-force", "a.mp4", "Did you mean 'four-forces'"),
        ("four-forces", "a.gif", ".pptx or .mp4"),
    ):
        assert words in cli("talk", talk, "-o", output, status=2)


def test_a_damaged_talk_opens_or_gets_our_own_error():
    content, refused = (FIXTURES / "talk-1.toml").read_bytes(), 0
    for seed in range(150):
        Path("a.toml").write_bytes(damaged(content, seed))
        try:
            hk.load_talk("a.toml")
        except hk.InputError as error:
            refused += "a.toml" in str(error)
    assert refused > 100


def test_a_movie_waits_at_each_caption_and_keeps_its_length():
    scene = short_talk().scenes[0]
    steps = scene.frame_steps(30)
    assert len(steps) == 60 and steps == sorted(steps)
    assert 10 < steps.count(0) < 20 and 10 < steps.count(100) < 20 and len(set(steps)) >= 30


def test_a_movie_waits_longer_at_a_longer_caption():
    captions = [[0, "Short"], [2, "A caption that takes the room much longer to read"]]
    scene = {"scenario": small(), "end": 4, "seconds": 20, "captions": captions}
    steps = hk.Talk.from_dict({"scenes": [scene]}).scenes[0].frame_steps(30)
    assert steps.count(0) >= 30 and steps.count(100) > 2 * steps.count(0)


def test_one_movie_has_a_chapter_a_scene(cli, qapp):
    short_talk().save("a.toml")
    cli("talk", "a.toml", "-o", "a.mp4", "--size", "320x180", "--fps", 5)
    about, frames = decode("a.mp4")
    assert (about["codec"], about["size"], len(frames)) == ("h264", (320, 180), 15)
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-i", "a.mp4"]
    said = subprocess.run(command, capture_output=True, encoding="utf-8").stderr
    chapters = re.findall(r"start (\S+), end (\S+)\s+Metadata:\s+title\s+: (.*)", said)
    assert [(float(a), float(b), t) for a, b, t in chapters] == [(0, 2, ODD), (2, 3, "Your turn")]


def test_each_slide_has_its_movie_poster_words_and_notes(qapp):
    talk, heard = short_talk(), []
    hk.save_talk(talk, "a.pptx", size="640x360", fps=3, progress=lambda *n: heard.append(n))
    deck = Presentation("a.pptx")
    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9) and heard[-1] == (9, 9)
    for slide, scene in zip(deck.slides, talk.scenes, strict=True):
        title, movie = slide.shapes
        assert title.text == scene.title and slide.notes_slide.notes_text_frame.text == scene.notes
        assert (movie.width, movie.height) == (deck.slide_width, deck.slide_height)
        assert scene.title in slide.element.xpath("//p:pic//p:cNvPr/@descr")[0]
        played = slide.element.xpath('//p:cmd[@cmd="playFrom(0.0)"]//p:spTgt/@spid')
        assert played == [str(movie.shape_id)]
        parts = [rel.target_part for rel in slide.part.rels.values()]
        Path("m.mp4").write_bytes(next(p for p in parts if p.content_type == "video/mp4").blob)
        about, frames = decode("m.mp4")
        assert about["codec"] == "h264" and len(frames) == 3 * scene.seconds
        Path("p.png").write_bytes(movie.poster_frame.blob)
        unlike = [np.abs(np.array(Image.open("p.png"), float) - f).mean() for f in frames]
        assert unlike[-1] < unlike[0]


@pytest.mark.parametrize("name", ["a.pptx", "a.mp4"])
def test_cancelling_leaves_the_old_file(name, qapp):
    def cancel(done, _total):
        if done > 7:
            raise Cancelled

    Path(name).write_text("old")
    with pytest.raises(Cancelled):
        hk.save_talk(short_talk(), name, size="320x180", fps=3, progress=cancel)
    assert [(p.name, p.read_text()) for p in Path().iterdir()] == [(name, "old")]
