"""Changing a scenario from a script: through JSON, and by adding and removing parties."""

import json

import numpy as np
import pytest

import hkviewer as hk
from tests.helpers import eventful


def test_a_scenario_goes_through_json():
    text = json.dumps(eventful().to_dict())
    assert hk.Scenario.from_dict(json.loads(text)) == eventful()


def test_a_party_is_added_without_disturbing_the_others():
    before = hk.load("spoiler")
    after = before.with_party("Blue", np.array([0.9]), pinned=True)
    assert set(before.all_parties) < set(after.all_parties)
    assert after.parties[-1].pinned


def test_removing_a_party_undoes_adding_it():
    before = hk.load("spoiler")
    after = before.with_party("Blue", np.array([0.9]), pinned=True)
    assert after.without_party("Blue") == before


def test_a_party_that_an_event_would_add_can_be_removed():
    scenario = hk.load("spoiler").without_party("Green")
    assert hk.Simulation(scenario).run().party_names == ["Left", "Right"]


def test_a_name_that_is_taken_is_refused():
    scenario = hk.load("spoiler")
    with pytest.raises(hk.InputError, match="Left"):
        scenario.with_party("Left", [0.5])


def test_removing_a_misspelt_party_gets_a_suggestion():
    scenario = hk.load("spoiler")
    with pytest.raises(hk.InputError, match="Did you mean 'Left'"):
        scenario.without_party("Lefd")
