"""What is far too large is refused, what is merely large opens, and nothing is left over."""

import base64
import os
import subprocess
import time
import tomllib
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.errors import Cancelled
from hkviewer.files import embedding
from hkviewer.scenario.io import toml_parser
from hkviewer.storage import replacing
from tests.helpers import COMMAND, small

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


def test_our_own_exports_stay_within_that_limit(monkeypatch):
    monkeypatch.setattr(embedding, "_unpacked_limit", lambda packed: 20 * len(packed))
    scenario = small().replace({"voters.positions": np.full((50_000, 1), 0.5)})
    Path("a.png").write_text(embedding.stamp(scenario))
    assert hk.load("a.png") == scenario


NUMBER = st.sampled_from(["1", "-0.25", "1e-3", "2.5E+2", "+1", "1_0", "01", "1.", "", "nan"])
GAP = st.sampled_from([",", ", ", ",\n  ", " ,", ", # ]\n", ",,", " "])
LIST = st.recursive(
    NUMBER,
    lambda inner: st.builds(
        lambda items, gap, end: f"[{gap.join(items)}{end}]",
        st.lists(inner, max_size=4) | inner.map(lambda item: [item] * 4),
        GAP,
        st.sampled_from(["", ",", ",\n"]),
    ),
)
FRAME = st.sampled_from(
    ["a = {}\n[[b]]\n", "a = '''\nb = {}'''", 'a = "\\" = {}"', "# a = {}", "a = [{{ b = {} }}]"]
)


@given(FRAME, LIST, st.integers(3, 40))
def test_lifting_lists_out_reads_as_tomllib_does(frame, numbers, chunk):
    def outcome(parse):
        try:
            return toml_parser.json.dumps(parse(frame.format(numbers)), default=np.ndarray.tolist)
        except ValueError:
            return "null"

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(toml_parser, "_LONG_LIST", 2)
        patch.setattr(toml_parser, "_CHUNK", chunk)
        pattern = toml_parser._TOKEN.pattern.replace("{2000,}", "{1,}")
        patch.setattr(toml_parser, "_TOKEN", toml_parser.re.compile(pattern))
        ours, theirs = outcome(toml_parser.parse_toml), outcome(tomllib.loads)
    as_floats = {"parse_int": float, "parse_constant": str}
    assert toml_parser.json.loads(ours, **as_floats) == toml_parser.json.loads(theirs, **as_floats)


def test_a_long_list_keeps_its_bits_and_the_lines_after_it_their_numbers():
    points = np.random.default_rng(0).random((70_000, 2))
    scenario = small(**{"space.dimensions": 2}).replace({"voters.positions": points})
    scenario.save("a.toml")
    assert hk.load("a.toml") == scenario
    text = scenario.to_toml() + "oops\n"
    Path("a.toml").write_text(text)
    with pytest.raises(hk.InputError, match=f"at line {text.count(chr(10))},"):
        hk.load("a.toml")


def test_a_recording_larger_than_the_disk_is_refused_with_its_size():
    scenario = small(**{"voters.count": 5_000_000, "run.duration": 100_000})
    with pytest.raises(hk.InputError, match=r"would take 200 TB.* free.*--every"):
        hk.save_data(scenario, "a.h5", every=0.02)
    assert not list(Path().iterdir())


def test_progress_comes_between_rows_that_are_far_apart():
    def stop(done, total):
        if done:
            assert done < total / 1e4
            raise Cancelled

    with pytest.raises(Cancelled):
        hk.save_data(small(**{"run.duration": 1e9}), "a.csv", progress=stop)


def test_an_endless_run_reports_on_standard_error():
    command = [*COMMAND, "run", "party-base", "--set", "run.duration=1e9"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("of 50,000,000,000 steps" in line for line in process.stderr)
        finally:
            process.kill()


def test_what_a_killed_export_leaves_is_removed_by_the_next():
    with subprocess.Popen([*COMMAND, "movie", "party-base", "-o", "a.png"]) as process:
        while process.poll() is None and not list(Path().glob(".hkviewer-*/*.png")):
            time.sleep(0.01)
        small().save("meanwhile.toml")
        assert list(Path().glob(".hkviewer-*/*.png"))
        process.kill()
    for name, age in ((".hkviewer-0123abcd.mp4", 2 * 86_400), (".hkviewer-mine", 10**7)):
        Path(name).touch()
        os.utime(name, (time.time() - age,) * 2)
    with replacing("b.txt") as temporary:
        temporary.touch()
    assert sorted(os.listdir()) == [".hkviewer-mine", "b.txt", "meanwhile.toml"]
