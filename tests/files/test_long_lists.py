"""Long lists of numbers take a fast path through the TOML parser, with the same result."""

import json
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.scenario.io import toml_parser
from tests.helpers import small

# Some of these numbers and separators are not valid TOML.
NUMBERS = st.sampled_from(["1", "-0.25", "1e-3", "2.5E+2", "+1", "1_0", "01", "1.", "", "nan"])
SEPARATORS = st.sampled_from([",", ", ", ",\n  ", " ,", ", # ]\n", ",,", " "])
ENDINGS = st.sampled_from(["", ",", ",\n"])
# A list may be a value, or may only stand inside a string or a comment.
TEMPLATES = st.sampled_from(
    ["a = {}\n[[b]]\n", "a = '''\nb = {}'''", 'a = "\\" = {}"', "# a = {}", "a = [{{ b = {} }}]"]
)


def list_text(items, separator, ending):
    return f"[{separator.join(items)}{ending}]"


def lists_of(items):
    mixed_items = st.lists(items, max_size=4)
    equal_items = items.map(lambda item: [item] * 4)
    return st.builds(list_text, mixed_items | equal_items, SEPARATORS, ENDINGS)


def comparable_result(parse, text):
    """Return what `parse` gives, with lists for arrays and floats for ints; or None if it fails."""
    try:
        as_json = json.dumps(parse(text), default=np.ndarray.tolist)
    except ValueError:
        return None
    return json.loads(as_json, parse_int=float, parse_constant=str)  # NaN is not equal to itself.


@given(TEMPLATES, st.recursive(NUMBERS, lists_of), st.integers(3, 40))
def test_the_fast_path_reads_as_tomllib_does(template, numbers, chunk):
    text = template.format(numbers)
    with pytest.MonkeyPatch.context() as patch:
        # Make even the shortest lists count as long.
        patch.setattr(toml_parser, "_LONG_LIST", 2)
        patch.setattr(toml_parser, "_CHUNK", chunk)
        pattern = toml_parser._TOKEN.pattern.replace("{2000,}", "{1,}")
        patch.setattr(toml_parser, "_TOKEN", re.compile(pattern))
        ours = comparable_result(toml_parser.parse_toml, text)
    assert ours == comparable_result(tomllib.loads, text)


@pytest.fixture(scope="module")
def scenario():
    points = np.random.default_rng(0).random((70_000, 2))
    return small(**{"space.dimensions": 2}).replace({"voters.positions": points})


def test_a_long_list_keeps_its_bits(scenario):
    scenario.save("a.toml")
    assert hk.load("a.toml") == scenario


def test_an_error_after_a_long_list_names_the_right_line(scenario):
    text = scenario.to_toml() + "oops\n"
    last_line = text.count("\n")
    Path("a.toml").write_text(text)
    with pytest.raises(hk.InputError, match=f"at line {last_line},"):
        hk.load("a.toml")
