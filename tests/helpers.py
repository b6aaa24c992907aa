"""What several test modules share."""

import subprocess
import sys
import warnings
from contextlib import contextmanager
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import pytest

import hkviewer as hk

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
COMMAND = [sys.executable, str(ROOT / "main.py")]
ODD_NAMES = ["<b>x</b>", "=1+1", "Grüne 党"]


def eventful(**changes):
    """A small scenario that uses every feature of the format."""
    return hk.load(FIXTURES / "scenario-1.toml").replace(changes)


def small(name="party-base", **changes):
    return hk.load(name).replace({"voters.count": 200, "run.duration": 10, **changes})


def state_of(scenario, step):
    sim = hk.Simulation(scenario)
    sim.step(step)
    return sim.voters.tobytes(), sim.parties.tobytes()


def shown_by(snapshot):
    return snapshot.state.voters.tobytes(), snapshot.state.parties.tobytes()


def decode(path):
    """What ffmpeg says of a movie, and its frames as RGB."""
    with warnings.catch_warnings():
        # imageio-ffmpeg leaves its pipes to the garbage collector once ffmpeg has ended.
        warnings.simplefilter("ignore", ResourceWarning)
        about, *raw_frames = imageio_ffmpeg.read_frames(str(path))
    width, height = about["size"]
    frames = [np.frombuffer(frame, np.uint8).reshape(height, width, 3) for frame in raw_frames]
    return about, frames


def in_new_process(code, **options):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=120, **options
    )


@contextmanager
def full_disk(after_bytes):
    """Writes beyond this size fail, here and in child processes."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (after_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def damaged(content, seed):
    """Bytes cut short, overwritten, or with a stretch missing."""
    random = np.random.default_rng(seed)
    data = bytearray(content)
    # Every other seed aims at the start of the file, where its headers are.
    reach = min(len(data), 6000) if seed % 2 else len(data)
    start = int(random.integers(reach))
    if seed % 5 == 0:
        return bytes(data[:start])
    if seed % 5 == 1:
        length = int(random.integers(1, 20))
        del data[start : start + length]
    else:
        length = seed % 4 + 1
        data[start : start + length] = random.bytes(length)
    return bytes(data)
