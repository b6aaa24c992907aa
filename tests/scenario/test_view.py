"""A scenario's view is stored with it, and changes no run."""

import pytest

import hkviewer as hk
from hkviewer.sweep import runner
from hkviewer.views.requests import unknown_in_view
from tests.helpers import FIXTURES, small


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"view.colour": "votes"}, "view.colour.*'vote'"),
        ({"view.show": 3}, "view.show must be a list"),
        ({"view.curves": [1]}, "view.curves"),
    ],
)
def test_a_bad_view_is_refused_by_name(changes, words):
    with pytest.raises(hk.InputError, match=words):
        small(**changes)


def test_an_unknown_layer_is_kept():
    scenario = small(**{"view.show": ["landskape"]})
    assert "landskape" in scenario.to_toml()


def test_an_unknown_layer_is_reported_when_a_figure_is_drawn(qapp):
    scenario = small(**{"view.show": ["landskape"]})
    with pytest.warns(hk.InputWarning, match="landskape.*landscape"):
        hk.save_figure(scenario, "a.png", size=(320, 180))


def test_no_preset_names_an_unknown_layer_or_curve(qapp):
    assert not any(unknown_in_view(hk.load(name)) for name in hk.preset_names())


def test_neither_a_view_nor_a_comparison_changes_a_sweeps_identity():
    with_both = small(**{"view.colour": "vote", "comparison.run.seed": 5})
    first = runner.plan_sweep(small(), ["model.r_pv=0,1"], None)
    second = runner.plan_sweep(with_both, ["model.r_pv=0,1"], None)
    assert first.identity == second.identity


def test_a_stored_view_opens():
    view = hk.load(FIXTURES / "scenario-1-view.toml").view
    assert view.colour == "start"
    assert view.show == ("landscape", "side-by-side")
    assert view.hide == ("shares",)
    assert view.curves == ("swing",)
