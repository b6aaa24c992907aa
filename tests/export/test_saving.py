import subprocess
from pathlib import Path
from xml.etree import ElementTree

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image

import hkviewer as hk
from hkviewer.errors import Cancelled
from hkviewer.views.layers import LAYERS
from tests.helpers import COMMAND, ODD_NAMES, decode, eventful, full_disk, in_new_process, small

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
    scenario = small(**changes, events=[{"time": 8, "caption": "Style", "set": {"model.mu_pp": 0}}])
    plain, scenario = scenario, scenario.replace({"comparison.run.seed": 5})
    bare = still(scenario, 9, panels=[])
    for panel, layer in LAYERS.items():
        changed = not np.array_equal(still(scenario, 9, panels=[panel]), bare)
        assert changed == layer.applies(scenario.space), panel
    assert still(scenario, 9, theme="dark").mean() < 60 < 200 < bare.mean()
    assert not np.array_equal(
        still(plain, 9, panels=[], compare=plain.replace({"run.seed": 6})),
        still(plain, 9, panels=[]),
    )


@pytest.mark.parametrize("size", ["4K", "square", (64, 64), (300, 900)])
def test_any_size_is_exact(size):
    hk.save_figure(
        eventful(), "a.png", size=size, panels=LAYERS, compare=eventful(**{"run.seed": 2})
    )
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
    for words in ("Party base", "Time", "Opinion", "Left", "Clustering"):
        assert "L1024,576" in clips[words], words


@pytest.mark.parametrize("name", ["a.mp4", "a.gif", "a.png", "a.csv", "a.h5"])
@pytest.mark.parametrize("kind", [BrokenPipeError, FileNotFoundError])
def test_an_error_in_progress_ends_the_job_and_comes_out_as_it_is(name, kind):
    def progress(done, total):
        if done >= 3:
            raise kind

    with pytest.raises(kind):
        if name in ("a.csv", "a.h5"):
            hk.save_data(small(), name, progress=progress)
        else:
            hk.save_movie(small(), name, progress=progress, **SHORT)
    assert not list(Path().iterdir())


def test_a_movie_is_finished_though_nobody_reads_its_progress():
    command = [
        *COMMAND,
        "movie",
        "party-base",
        "-o",
        "a.mp4",
        "--size",
        "320x180",
        "--seconds",
        "4",
    ]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        process.stderr.close()
        assert process.wait(120) == 0
    assert len(decode("a.mp4")[1]) == 120


@pytest.mark.parametrize("name", ["a.mp4", "a.webm"])
def test_a_video_has_all_three_colour_tags(name):
    hk.save_movie(small(), name, **SHORT)
    about = subprocess.run([imageio_ffmpeg.get_ffmpeg_exe(), "-i", name], capture_output=True)
    assert b"yuv420p(tv, bt709/bt709/iec61966-2-1, progressive)" in about.stderr


def test_an_svg_has_the_size_asked_for_and_fonts_that_browsers_know():
    hk.save_figure(small(title='font-family="x"'), "a.svg", size=(960, 540))
    root = ElementTree.parse("a.svg").getroot()
    assert (root.get("width"), root.get("height")) == ("254mm", "142.875mm")  # At 96 to the inch.
    families = {node.get("font-family") for node in root.iter()} - {None}
    assert all(name.endswith(", sans-serif") and "Sans Serif" not in name for name in families)
    assert families and 'font-family="x"' in [node.text for node in root.iter()]


HOSTS = {
    "another Qt": "import sys, types; sys.modules['PyQt6'] = types.ModuleType('PyQt6'); work()\n"
    "assert 'PySide6' not in sys.modules",
    "no GUI": "from PySide6.QtCore import QCoreApplication; app = QCoreApplication([]); work()",
    "a thread": "from concurrent.futures import ThreadPoolExecutor\n"
    "ThreadPoolExecutor().submit(work).result(); hk.save_figure(scenario, 'main.png')",
}


@pytest.mark.parametrize("host", HOSTS.values(), ids=HOSTS)
def test_exports_work_in_a_program_that_cannot_host_our_qt(host):
    small().save("a.toml")
    start = """
import hkviewer as hk
scenario, heard = hk.load("a.toml"), []
def work():
    hear = lambda *count: heard.append(count)
    hk.save_movie(scenario, "a.mp4", size=(320, 180), seconds=0.2, progress=hear)
    assert heard[-1] == (6, 6)
"""
    done = in_new_process(start + host)
    assert done.returncode == 0, done.stderr
    assert len(decode("a.mp4")[1]) == 6


def test_an_export_in_another_process_passes_on_errors_and_stops(monkeypatch):
    def cancel(done, total):
        raise Cancelled

    monkeypatch.setenv("PYQTGRAPH_QT_LIB", "PyQt6")
    hk.run_sweep(small(), {"model.r_vv": [0.1]}, output="a.csv")
    with pytest.raises(hk.InputError, match="no measure 'x'"):
        hk.save_sweep_figure("a.csv", "a.png", measure="x")
    with pytest.raises(Cancelled):
        hk.save_movie(small(), "a.mp4", progress=cancel)
    assert sorted(path.name for path in Path().iterdir()) == ["a.csv", "a.sweep.toml"]
