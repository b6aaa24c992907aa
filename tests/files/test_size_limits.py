"""What is far too large is refused, and what is merely large opens."""

import base64
import zlib
from pathlib import Path

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.files import embedding
from tests.helpers import small

# Each is a file's text, and words of the message that refuses it.
TOO_LARGE = {
    "dotted key": (".".join(["a"] * 30_000) + " = 1", "dotted parts"),
    "quoted dotted key": ("x = { " + " . ".join(['"a"'] * 30_000) + " = 1 }", "dotted parts"),
    "dotted header": ("[" + "a." * 30_000 + "a]", "dotted parts"),
    "events": ('\n[[events]]\ntime = 1\ncaption = "a"\n' * 1_000_000, "at most 100,000"),
    "inline events": ("events = [" + "{time=1}," * 100_001 + "]", "at most 100,000"),
    "lists": ("x = [" + "[]," * 4_000_000 + "]", "too large"),
    "nesting": ("x = " + "[" * 5000 + "]" * 5000, "not a valid scenario"),
}


@pytest.mark.parametrize("kind", TOO_LARGE)
def test_a_file_past_a_limit_is_refused(kind):
    text, words = TOO_LARGE[kind]
    Path("a.toml").write_text(text)
    with pytest.raises(hk.InputError, match=f"a.toml.*{words}"):
        hk.load("a.toml")


def test_a_small_picture_cannot_unpack_to_a_huge_scenario():
    packed = base64.b64encode(zlib.compress(b"#" * 200_000_000))
    Path("a.png").write_bytes(b"\x89PNG hkviewer-scenario:1:" + packed + b".")
    with pytest.raises(hk.InputError, match="unpacks to over 64 MB"):
        hk.load("a.png")


def test_our_own_exports_stay_within_the_limit_on_unpacking(monkeypatch):
    monkeypatch.setattr(embedding, "_unpacked_limit", lambda packed: 20 * len(packed))
    scenario = small().replace({"voters.positions": np.full((50_000, 1), 0.5)})
    Path("a.png").write_text(embedding.stamp(scenario))
    assert hk.load("a.png") == scenario


def test_a_recording_larger_than_the_disk_is_refused_with_its_size():
    scenario = small(**{"voters.count": 5_000_000, "run.duration": 100_000})
    with pytest.raises(hk.InputError, match=r"would take 200 TB.* free.*--every"):
        hk.save_data(scenario, "a.h5", every=0.02)
    assert not list(Path().iterdir())
