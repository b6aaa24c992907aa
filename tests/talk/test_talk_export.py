"""A talk as one movie with chapters, and as slides."""

import io
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image
from pptx import Presentation

import hkviewer as hk
from hkviewer.errors import Cancelled
from tests.helpers import decode
from tests.talk.short_talk import ODD, short_talk

# A scene's title has a Chinese character. Whether a font has that depends on the computer.
pytestmark = pytest.mark.filterwarnings("ignore:No font on this computer")


def chapters_in(path):
    """The start and the end of each chapter in seconds, and its title."""
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-i", path]
    description = subprocess.run(command, capture_output=True, encoding="utf-8").stderr
    chapters = re.findall(r"start (\S+), end (\S+)\s+Metadata:\s+title\s+: (.*)", description)
    return [(float(start), float(end), title) for start, end, title in chapters]


def test_one_movie_has_a_chapter_for_each_scene(cli, qapp):
    short_talk().save("a.toml")
    cli("talk", "a.toml", "-o", "a.mp4", "--size", "320x180", "--fps", 5)
    about, frames = decode("a.mp4")
    assert (about["codec"], about["size"], len(frames)) == ("h264", (320, 180), 15)
    assert chapters_in("a.mp4") == [(0, 2, ODD), (2, 3, "Your turn")]


class ExportedSlides(NamedTuple):
    deck: object
    slides_and_scenes: list
    progress_reports: list


@pytest.fixture(scope="module")
def exported(qapp, tmp_path_factory):
    path = tmp_path_factory.mktemp("slides") / "a.pptx"
    talk = short_talk()
    reports = []
    hk.save_talk(talk, path, size="640x360", fps=3, progress=lambda *report: reports.append(report))

    deck = Presentation(path)
    return ExportedSlides(deck, list(zip(deck.slides, talk.scenes, strict=True)), reports)


def decode_movie_on(slide):
    parts = [relation.target_part for relation in slide.part.rels.values()]
    movies = [part for part in parts if part.content_type == "video/mp4"]
    Path("movie.mp4").write_bytes(movies[0].blob)
    return decode("movie.mp4")


def test_progress_counts_the_frames_of_all_slides(exported):
    assert exported.progress_reports[-1] == (9, 9)


def test_each_movie_fills_a_wide_slide(exported):
    deck = exported.deck
    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9)
    for slide in deck.slides:
        _title, movie = slide.shapes
        assert (movie.width, movie.height) == (deck.slide_width, deck.slide_height)


def test_each_slide_has_the_words_of_its_scene(exported):
    for slide, scene in exported.slides_and_scenes:
        title, _movie = slide.shapes
        assert title.text == scene.title
        assert slide.notes_slide.notes_text_frame.text == scene.notes
        assert scene.title in slide.element.xpath("//p:pic//p:cNvPr/@descr")[0]


def test_each_movie_plays_as_its_slide_appears(exported):
    for slide in exported.deck.slides:
        _title, movie = slide.shapes
        played = slide.element.xpath('//p:cmd[@cmd="playFrom(0.0)"]//p:spTgt/@spid')
        assert played == [str(movie.shape_id)]


def test_each_movie_is_as_long_as_its_scene(exported):
    for slide, scene in exported.slides_and_scenes:
        about, frames = decode_movie_on(slide)
        assert about["codec"] == "h264"
        assert len(frames) == 3 * scene.seconds


def test_each_poster_shows_the_end_of_its_movie(exported):
    for slide in exported.deck.slides:
        _title, movie = slide.shapes
        poster = np.array(Image.open(io.BytesIO(movie.poster_frame.blob)), float)
        _about, frames = decode_movie_on(slide)
        differences = [np.abs(poster - frame).mean() for frame in frames]
        assert differences[-1] < differences[0]


@pytest.mark.parametrize("name", ["a.pptx", "a.mp4"])
def test_cancelling_leaves_the_old_file(name, qapp):
    def cancel(done, _total):
        if done > 7:
            raise Cancelled

    Path(name).write_text("old")
    with pytest.raises(Cancelled):
        hk.save_talk(short_talk(), name, size="320x180", fps=3, progress=cancel)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [(name, "old")]
