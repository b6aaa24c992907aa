"""mypy cannot see that an action lacks a reader, so each kind is read and written here."""

import tomllib
from types import NoneType
from typing import get_args

import pytest

import hkviewer as hk
from hkviewer.scenario.events import Action, Add, Drag, Move, Remove, Set
from tests.helpers import small

SAMPLES = {
    Set: {"set": {"model.r_vv": 0.3}},
    Move: {"move": {"party": "Left", "to": [0.4]}},
    Drag: {"drag": {"party": "Left", "path": [[0, 0.3], [1, 0.4]]}},
    Add: {"add": {"name": "New", "position": [0.5]}},
    Remove: {"remove": "Left"},
    NoneType: {"caption": "Watch the middle."},
}


@pytest.mark.parametrize("kind", get_args(Action))
def test_a_file_brings_back_each_kind_of_action(kind):
    scenario = small(events=[{"time": 1, **SAMPLES[kind]}])
    reopened = hk.Scenario.from_dict(tomllib.loads(scenario.to_toml()))
    assert type(reopened.events[0].action) is kind
    assert reopened == scenario
