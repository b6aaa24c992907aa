"""A movie of each format holds the frames that figures of the same times show."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

import hkviewer as hk
from tests.export.pictures import SHORT, still
from tests.helpers import decode, eventful, small

pytestmark = pytest.mark.usefixtures("qapp")

in_1d_and_2d = pytest.mark.parametrize("scenario", [small(), eventful()], ids=["1D", "2D"])
NAME = "é 1%d"
"""ffmpeg would read %d as the place of a frame's number."""


def assert_frames_run_from_2_to_10(frames, scenario):
    assert len(frames) == 9
    assert frames[0].shape == (362, 642, 3)
    for frame, time in ((0, 2), (4, 6), (8, 10)):
        expected = still(scenario, time)
        errors = [np.abs(pixels - expected).mean() for pixels in frames]
        assert np.argmin(errors) == frame
        assert errors[frame] < 3


@in_1d_and_2d
@pytest.mark.parametrize(("suffix", "codec"), [("mp4", "h264"), ("webm", "vp9")])
def test_a_video_holds_the_run(scenario, suffix, codec):
    path = f"{NAME}.{suffix}"
    hk.save_movie(scenario, path, start=2, **SHORT)

    about, frames = decode(path)
    assert about["codec"] == codec
    assert about["pix_fmt"].startswith("yuv420p")
    assert about["fps"] == 10
    assert_frames_run_from_2_to_10(frames, scenario)
    assert hk.load(path) == scenario


@in_1d_and_2d
def test_a_looping_gif_holds_the_run(scenario):
    path = f"{NAME}.gif"
    hk.save_movie(scenario, path, start=2, **SHORT)

    with Image.open(path) as gif:
        assert (gif.info["loop"], gif.info["duration"]) == (0, 100)
        frames = [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(gif)]
    assert_frames_run_from_2_to_10(frames, scenario)
    assert hk.load(path) == scenario


@in_1d_and_2d
def test_png_frames_hold_the_run(scenario):
    hk.save_movie(scenario, f"{NAME}.png", start=2, **SHORT)

    frames = []
    for path in sorted(Path().glob("*-*.png")):
        with Image.open(path) as picture:
            frames.append(np.asarray(picture))
    assert_frames_run_from_2_to_10(frames, scenario)
    assert hk.load(f"{NAME}-0003.png") == scenario
