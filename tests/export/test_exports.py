from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import hkviewer as hk
from hkviewer.errors import Cancelled
from hkviewer.export.options import PANELS
from tests.helpers import ODD_NAMES, decode, eventful, full_disk, small

pytestmark = pytest.mark.usefixtures("qapp")
SHORT = {"size": (642, 362), "fps": 10, "seconds": 0.9}


def still(scenario, time, **options):
    hk.save_figure(scenario, "still.png", times=[time], size=SHORT["size"], **options)
    return np.asarray(Image.open("still.png").convert("RGB"), dtype=float)


@pytest.mark.parametrize("suffix", ["mp4", "webm", "gif", "png"])
@pytest.mark.parametrize("scenario", [small(), eventful()], ids=["1D", "2D"])
def test_a_movie_has_the_right_size_frames_content_and_scenario(scenario, suffix):
    path = f"é 1%d.{suffix}"
    hk.save_movie(scenario, path, start=2, **SHORT)
    if suffix == "png":
        frames = [np.asarray(Image.open(name)) for name in sorted(Path().glob("*-*.png"))]
        path = "é 1%d-0003.png"
    elif suffix == "gif":
        with Image.open(path) as gif:
            assert (gif.info["loop"], gif.info["duration"]) == (0, 100)
            frames = [gif.seek(i) or np.asarray(gif.convert("RGB")) for i in range(gif.n_frames)]
    else:
        about, frames = decode(path)
        assert about["codec"] == {"mp4": "h264", "webm": "vp9"}[suffix]
        assert about["pix_fmt"].startswith("yuv420p") and about["fps"] == 10
    assert len(frames) == 9 and frames[0].shape == (362, 642, 3)
    for frame, time in ((0, 2), (4, 6), (8, 10)):
        expected = still(scenario, time)
        errors = [np.abs(each - expected).mean() for each in frames]
        assert np.argmin(errors) == frame and errors[frame] < 3
    assert hk.load(path) == scenario


@pytest.mark.parametrize("suffix", ["mp4", "gif", "png"])
def test_a_cancelled_or_failed_movie_leaves_existing_files_untouched(suffix):
    def cancel(done, total):
        if done == 3:
            raise Cancelled

    hk.save_movie(small(), f"a.{suffix}", **SHORT)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with pytest.raises(Cancelled):
        hk.save_movie(eventful(), f"a.{suffix}", progress=cancel, **SHORT)
    with full_disk(4000), pytest.raises(hk.InputError, match="cannot write"):
        hk.save_movie(eventful(), f"a.{suffix}", **SHORT)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_vector_figures_hold_real_text_shown_literally():
    scenario = small(
        title="<i>T</i> & R_vv",
        parties=[{"name": n, "position": [0.2 * (i + 1)]} for i, n in enumerate(ODD_NAMES)],
    )
    for name in ("a.svg", "a.pdf"):
        hk.save_figure(scenario, name)
        assert hk.load(name) == scenario
    nodes = ElementTree.parse("a.svg").iter("{http://www.w3.org/2000/svg}text")
    text = "".join(node.text for node in nodes)  # A change of font starts a new node.
    assert all(words in text for words in (*ODD_NAMES, scenario.title, "Time", "0.4"))
    assert b"/FontFile2" in Path("a.pdf").read_bytes()


def test_a_grid_shows_each_time():
    hk.save_figure(eventful(), "a.svg", times=[0, 4.5, 10])
    assert all(
        f">t = {time}<" in Path("a.svg").read_text(encoding="utf-8") for time in (0, 4.5, 10)
    )


@pytest.mark.parametrize("dimensions", [1, 2])
def test_each_option_changes_the_picture(dimensions):
    changes = {
        "space.dimensions": dimensions,
        "space.boundary": "reflective",
        "model.r_pv": 0.4,
        "voters.count": 600,
    }
    scenario = small(**changes, events=[{"time": 8, "caption": "Look"}])
    bare = still(scenario, 9, panels=[])
    for panel in PANELS:
        assert not np.array_equal(still(scenario, 9, panels=[panel]), bare), panel
    assert still(scenario, 9, theme="dark").mean() < 60 < 200 < bare.mean()
    assert not np.array_equal(
        still(scenario, 9, panels=[], compare=scenario.replace({"run.seed": 5})), bare
    )


@pytest.mark.parametrize("size", ["4K", "square", (64, 64), (300, 900)])
def test_any_size_is_exact(size):
    hk.save_figure(eventful(), "a.png", size=size, panels=PANELS)
    assert Image.open("a.png").size == {"4K": (3840, 2160), "square": (1080, 1080)}.get(size, size)


def test_a_foreign_or_damaged_picture_is_named_as_such():
    Image.new("RGB", (4, 4)).save("a.png")
    with pytest.raises(hk.InputError, match="no scenario in this file"):
        hk.load("a.png")
    hk.save_figure(small(), "a.png", size=(64, 64))
    Path("a.png").write_bytes(
        Path("a.png").read_bytes().replace(b"scenario:1:eJ", b"scenario:1:AA")
    )
    with pytest.raises(hk.InputError, match="damaged"):
        hk.load("a.png")


def test_an_svg_clips_none_of_its_labels_to_a_plot():
    hk.save_figure(small(), "a.svg")
    root, ns = ElementTree.parse("a.svg").getroot(), "{http://www.w3.org/2000/svg}"
    outlines = {f"url(#{clip.get('id')})": clip[0].get("d") for clip in root.iter(f"{ns}clipPath")}
    clips = {
        text.text: outlines[group.get("clip-path")]
        for group in root.iter(f"{ns}g")
        if group.get("clip-path")
        for text in group.iter(f"{ns}text")
    }
    for words in ("Party base", "Time", "Opinion", "Left", "clustering"):
        assert "L1024,576" in clips[words], words
