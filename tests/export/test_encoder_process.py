"""ffmpeg runs in a child process, which may stop, and which should not hold up the drawing."""

import os
import sys
from pathlib import Path

import numpy as np
import pytest

from hkviewer.export import encoder
from tests.helpers import decode

needs_priorities = pytest.mark.skipif(
    sys.platform == "win32", reason="Windows has no such priorities"
)


def encode_black_frames(count, width, height):
    frames = [np.zeros((height, width, 4), np.uint8)] * count
    encoder.encode(Path("a.mp4"), frames, 30, "")


def test_an_encoder_that_stops_is_reported_in_its_own_words(monkeypatch):
    monkeypatch.setitem(encoder._CODECS, ".mp4", ("-pix_fmt yuv420p", "-c:v none_such"))
    with pytest.raises(OSError, match=r"ffmpeg stopped: .*ncoder"):
        encode_black_frames(count=50, width=1280, height=720)
    assert not os.listdir()


@needs_priorities
def test_the_encoder_gets_a_lower_priority_than_the_drawing(monkeypatch):
    requests = []
    monkeypatch.setattr(
        os, "setpriority", lambda _, pid, niceness: requests.append((pid, niceness))
    )

    encode_black_frames(count=3, width=128, height=72)

    assert len(requests) == 1
    pid, niceness = requests[0]
    assert pid not in (0, os.getpid())
    assert niceness > os.getpriority(os.PRIO_PROCESS, 0)


@needs_priorities
def test_a_refusal_to_lower_the_priority_does_no_harm(monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "setpriority", refuse)
    encode_black_frames(count=3, width=128, height=72)
    _, frames = decode("a.mp4")
    assert len(frames) == 3
