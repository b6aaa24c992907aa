"""A scenario's stored comparison can be drawn in a pane beside the run."""

import pytest

import hkviewer as hk
from tests.helpers import small
from tests.views.figures import words_in

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture
def scenario():
    return small(**{"comparison.model.r_pv": 0.5, "comparison.title": "Wide reach"})


def test_a_stored_comparison_is_drawn_beside_the_run(scenario):
    words = words_in(scenario, panels=["side-by-side", "shares"])
    assert "Wide reach" in words
    assert "Swing 100%" in words


def test_the_comparison_gets_no_pane_unless_that_is_asked_for(scenario):
    assert "Wide reach" not in words_in(scenario, panels=["shares"])


def test_panes_with_the_same_title_are_told_apart_by_what_differs():
    untitled = words_in(small(**{"comparison.model.r_pv": 0.5}), panels=["side-by-side"])
    assert "ComparisonRpv = 0.5" in untitled
    assert "This runRpv = 0.1" in untitled


def test_side_by_side_without_a_comparison_warns():
    with pytest.warns(hk.InputWarning, match="needs a comparison"):
        words_in(small(), panels=["side-by-side"])
