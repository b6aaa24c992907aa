"""Every video says that its pixels are sRGB, both in its stream and in its container."""

import re
import struct
import subprocess
import zipfile
from pathlib import Path

import imageio_ffmpeg
import pytest

import hkviewer as hk
from tests.export.pictures import SHORT
from tests.helpers import small

# The code points of ITU-T H.273.
BT709 = 1
SRGB_TRANSFER = 13

WEBM_TRANSFER_ELEMENT = b"\x55\xba\x81"
"""The ID of Matroska's TransferCharacteristics, and a length of one byte."""
TINY = {"size": (64, 64), "fps": 2}

pytestmark = pytest.mark.usefixtures("qapp")


def two_scenes():
    scene = {"scenario": small(), "end": 1, "seconds": 1}
    return hk.Talk.from_dict({"scenes": [scene, scene]})


def movie():
    hk.save_movie(small(), "a.mp4", seconds=1, **TINY)
    return Path("a.mp4").read_bytes()


def talk():
    hk.save_talk(two_scenes(), "a.mp4", **TINY)
    return Path("a.mp4").read_bytes()


def slide():
    hk.save_talk(two_scenes(), "a.pptx", **TINY)
    with zipfile.ZipFile("a.pptx") as archive:
        movies = [name for name in archive.namelist() if name.endswith(".mp4")]
        return archive.read(movies[0])


def inline():
    return hk.show_movie(small(), seconds=1, **TINY).data


def ffmpeg(*arguments):
    """Run ffmpeg, and return what it says on standard error."""
    command = [imageio_ffmpeg.get_ffmpeg_exe(), *arguments]
    return subprocess.run(command, capture_output=True, check=True).stderr.decode(errors="replace")


@pytest.mark.parametrize("make", [movie, talk, slide, inline])
def test_an_mp4_is_tagged_as_srgb(make):
    content = make()
    box_name = b"colrnclx"
    box_start = content.index(box_name) + len(box_name)
    in_container = struct.unpack_from(">HHH", content, box_start)  # Primaries, transfer, matrix.
    assert in_container == (BT709, SRGB_TRANSFER, BT709)

    Path("b.mp4").write_bytes(content)
    headers = ffmpeg("-i", "b.mp4", "-c", "copy", "-bsf:v", "trace_headers", "-f", "null", "-")
    in_stream = set(re.findall(r"transfer_characteristics +[01]+ = (\d+)", headers))
    assert in_stream == {str(SRGB_TRANSFER)}


def test_a_webm_is_tagged_as_srgb():
    """VP9's own header has no field for the transfer, so only the container can say it."""
    hk.save_movie(small(), "a.webm", seconds=1, **TINY)
    assert WEBM_TRANSFER_ELEMENT + bytes([SRGB_TRANSFER]) in Path("a.webm").read_bytes()
    assert "tv, bt709/bt709/iec61966-2-1" in ffmpeg("-i", "a.webm", "-f", "null", "-")


@pytest.mark.parametrize("name", ["a.mp4", "a.webm"])
def test_a_video_has_all_three_colour_tags(name):
    hk.save_movie(small(), name, **SHORT)
    about = subprocess.run([imageio_ffmpeg.get_ffmpeg_exe(), "-i", name], capture_output=True)
    assert b"yuv420p(tv, bt709/bt709/iec61966-2-1, progressive)" in about.stderr
