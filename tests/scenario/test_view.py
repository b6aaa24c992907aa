"""A scenario's view and comparison are stored with it, and change no run."""

import tomllib

import pytest

import hkviewer as hk
from hkviewer.scenario.edits import with_comparison
from hkviewer.sweep import runner
from hkviewer.views.requests import unknown_in_view
from tests.helpers import FIXTURES, eventful, small, state_of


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
def test_a_run_with_another_space_or_time_step_is_no_comparison(changes):
    compared = with_comparison(small(), small(**{"run.seed": 99}))
    assert compared.comparison and with_comparison(compared, small(**changes)) == small()
    assert with_comparison(compared, None) == small()


def test_a_comparison_lists_only_what_differs_and_shares_the_rest():
    scenario = small(**{"comparison.model.r_pv": 0.5})
    assert tomllib.loads(scenario.to_toml())["comparison"] == {"model": {"r_pv": 0.5}}
    changed = scenario.replace({"model.sigma_v": 0.2, "space.dimensions": 2}).comparison
    assert (changed.model.r_pv, changed.model.sigma_v, changed.space.dimensions) == (0.5, 0.2, 2)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"view.colour": "votes"}, "view.colour.*'vote'"),
        ({"view.show": 3}, "view.show must be a list"),
        ({"view.curves": [1]}, "view.curves"),
        ({"comparison": 4}, "comparison must be a table"),
        ({"comparison.model.r_pv": -1}, "comparison.*r_pv"),
        ({"comparison.run.dt": 1}, "comparison.run.dt"),
        ({"comparison.comparison": {}}, "comparison.comparison"),
    ],
)
def test_a_bad_view_or_comparison_is_refused_by_name(changes, words):
    with pytest.raises(hk.InputError, match=words):
        small(**changes)


def test_an_unknown_layer_is_kept_and_reported(qapp):
    scenario = small(**{"view.show": ["landskape"]})
    assert "landskape" in scenario.to_toml()
    with pytest.warns(hk.InputWarning, match="landskape.*landscape"):
        hk.save_figure(scenario, "a.png", size=(320, 180))
    assert not any(unknown_in_view(hk.load(name)) for name in hk.preset_names())


def test_neither_changes_a_sweeps_identity():
    plain, dressed = small(), small(**{"view.colour": "vote", "comparison.run.seed": 5})
    first, second = (runner.planned(s, ["model.r_pv=0,1"], None) for s in (plain, dressed))
    assert first.identity == second.identity


def test_the_stored_file_with_both_opens_whole():
    scenario = hk.load(FIXTURES / "scenario-1-view.toml")
    assert (scenario.view.colour, scenario.view.show) == ("start", ("landscape", "side-by-side"))
    assert (scenario.view.hide, scenario.view.curves) == (("shares",), ("swing",))
    assert (scenario.comparison.model.r_pv, scenario.comparison.events) == (0.5, ())
    assert len(scenario.events) == 1 and scenario.sweep.vary[0].count == 3
