"""A scenario's comparison is stored with it, and shares whatever it does not change."""

import tomllib

import pytest

import hkviewer as hk
from hkviewer.scenario.edits import with_comparison
from tests.helpers import FIXTURES, eventful, small, state_of


@pytest.fixture
def compared():
    return with_comparison(small(), small(**{"run.seed": 99}))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"events": []},
        {"events": [], "parties": []},
        {"run.seed": 99, "model.r_pv": 0.31, "title": "Other"},
        {"voters.count": 17},
    ],
)
def test_a_comparison_survives_the_file(changes):
    scenario = with_comparison(eventful(), eventful(**changes))
    scenario.save("a.toml")
    assert hk.load("a.toml") == scenario
    assert state_of(hk.load("a.toml").comparison, 300) == state_of(eventful(**changes), 300)


@pytest.mark.parametrize(
    "changes", [{"run.dt": 0.01}, {"space.dimensions": 2}, {"space.boundary": "reflective"}]
)
def test_a_run_with_another_space_or_time_step_is_no_comparison(compared, changes):
    assert compared.comparison
    assert with_comparison(compared, small(**changes)) == small()


def test_a_comparison_can_be_removed(compared):
    assert with_comparison(compared, None) == small()


def test_a_file_lists_only_what_differs_in_the_comparison():
    scenario = small(**{"comparison.model.r_pv": 0.5})
    assert tomllib.loads(scenario.to_toml())["comparison"] == {"model": {"r_pv": 0.5}}


def test_a_comparison_follows_changes_to_what_it_shares():
    scenario = small(**{"comparison.model.r_pv": 0.5})
    comparison = scenario.replace({"model.sigma_v": 0.2, "space.dimensions": 2}).comparison
    assert comparison.model.r_pv == 0.5
    assert comparison.model.sigma_v == 0.2
    assert comparison.space.dimensions == 2


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"comparison": 4}, "comparison must be a table"),
        ({"comparison.model.r_pv": -1}, "comparison.*r_pv"),
        ({"comparison.run.dt": 1}, "comparison.run.dt"),
        ({"comparison.comparison": {}}, "comparison.comparison"),
    ],
)
def test_a_bad_comparison_is_refused_by_name(changes, words):
    with pytest.raises(hk.InputError, match=words):
        small(**changes)


def test_a_stored_comparison_opens_beside_the_scenarios_own_events_and_sweep():
    scenario = hk.load(FIXTURES / "scenario-1-view.toml")
    assert scenario.comparison.model.r_pv == 0.5
    assert scenario.comparison.events == ()
    assert len(scenario.events) == 1
    assert scenario.sweep.vary[0].count == 3
