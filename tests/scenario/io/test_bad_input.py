"""Bad input raises our own error, which names the cause, and never any other exception."""

import copy
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.scenario.io.writer import to_dict
from tests.helpers import FIXTURES, damaged, eventful, small

MISSPELT_MOVE = {"time": 1, "move": {"party": "Lefty", "to": [0.5]}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"model.sigma_vv": 1}, "unknown key 'model.sigma_vv'. Did you mean 'sigma_v'"),
        ({"modle.r_vv": 1}, "Did you mean 'model.r_vv'"),
        ({"r_vv": 1}, "Did you mean 'model.r_vv'"),
        ({"model.r_vv": -0.1}, "model.r_vv is -0.1, but it cannot be negative"),
        ({"model.r_vv": float("nan")}, "model.r_vv is NaN"),
        ({"model.r_vv": "wide"}, "model.r_vv must be a number"),
        ({"model.r_vv": True}, "model.r_vv must be a number"),
        ({"voters.count": 5_000_001}, "at most 5,000,000"),
        ({"voters.count": 2.5}, "whole number"),
        ({"voters.positions": [[0.1], [1.2]]}, "voters.positions[1] is outside the space"),
        ({"voters.positions": [[0.1], [0.2, 0.3]]}, "rows of different lengths"),
        ({"space.dimensions": 17}, "at most 16"),
        ({"space.boundary": "periodc"}, "Did you mean 'periodic'"),
        ({"parties.Left.position": [1.5]}, "parties[0].position is outside the space"),
        ({"parties.Left.position": [0.5, 0.5]}, "2 coordinate(s), but space.dimensions is 1"),
        ({"parties.Left.name": "Right"}, "two parties have the name 'Right'"),
        ({"parties.Left.region": [[0.5], [0.6]]}, "outside its region"),
        ({"parties": [{"position": [0.5]}] * 65}, "at most 64"),
        ({"events": [MISSPELT_MOVE]}, "no party named 'Lefty'. Did you mean 'Left'"),
        ({"events": [{"time": 1, "set": {"run.dt": 1}}]}, "cannot change during a run"),
        (
            {"events": [{"time": 1, "set": {"model.mu_vv": 99}}]},
            "at time 1: dt × (mu_vv + mu_pv) is 2",
        ),
        ({"run.dt": 1}, "Make run.dt smaller than 1"),
        ({"run.method": "mesh"}, "2 or 3 dimensions"),
        ({"format": 2}, "newer"),
    ],
)
def test_bad_input_names_its_cause(changes, message):
    with pytest.raises(hk.InputError, match=re.escape(message)):
        small().replace(changes)


def test_a_misspelt_preset_suggests_the_nearest():
    with pytest.raises(hk.InputError, match="Did you mean 'party-base'"):
        hk.load("party-bsae")


@pytest.mark.parametrize(("key", "example"), [("voters.count", "1"), ("model.r_vv", "0.5")])
def test_a_number_in_quotes_gets_an_example_that_would_be_accepted(key, example):
    with pytest.raises(hk.InputError, match=f"like {example}, with no quotes"):
        hk.load("party-base").replace({key: "7"})


def test_a_wrong_encoding_is_reported_with_its_file_and_line():
    Path("a.toml").write_bytes(b'format = 1\ntitle = "Gr\xfcne"\n')
    with pytest.raises(hk.InputError, match=r"a\.toml: line 2 .* UTF-8"):
        hk.load("a.toml")


def test_a_syntax_error_is_reported_with_its_file_and_line():
    Path("a.toml").write_text("[model]\nr_vv = 0,5\n")
    with pytest.raises(hk.InputError, match=r"a\.toml: .* line 2"):
        hk.load("a.toml")


JUNK_VALUES = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=4)
    | st.sampled_from([0, 1, 0.5, "Left"])
)


def lists_and_tables_of(values):
    lists = st.lists(values, max_size=3)
    tables = st.dictionaries(st.text(max_size=3), values, max_size=2)
    return lists | tables


JUNK = st.recursive(JUNK_VALUES, lists_and_tables_of, max_leaves=4)


def slots_in(container):
    """Yield (table or list, key or index) for every value, however deeply it is nested."""
    items = container.items() if isinstance(container, dict) else enumerate(container)
    for key, value in items:
        yield container, key
        if isinstance(value, dict | list):
            yield from slots_in(value)


@settings(max_examples=1200)
@given(st.integers(0, 10_000), JUNK)
def test_a_wrong_value_anywhere_gives_our_own_error_or_a_run(slot_number, junk):
    data = copy.deepcopy(to_dict(eventful()))
    slots = list(slots_in(data))
    container, key = slots[slot_number % len(slots)]
    container[key] = junk

    try:
        scenario = hk.Scenario.from_dict(data)
    except hk.InputError:
        return
    if scenario.voters.count < 10_000:
        sim = hk.Simulation(scenario)
        sim.step(165)
        assert np.isfinite(sim.voters).all()
        assert np.isfinite(sim.parties).all()


@settings(max_examples=300)
@given(st.integers(0, 2**32))
def test_a_damaged_file_gives_our_own_error_or_a_scenario(seed):
    intact = (FIXTURES / "scenario-1.toml").read_bytes()
    Path("a.toml").write_bytes(damaged(intact, seed))
    try:
        assert isinstance(hk.load("a.toml"), hk.Scenario)
    except hk.InputError as error:
        assert str(error).startswith("a.toml: ")
