"""The regime of two neighbouring parties: bases, competition or swing voters."""

import pytest

import hkviewer as hk
from tests import reference
from tests.helpers import small
from tests.theory.cases import theory_of


def regime_names(scenario):
    return [pair.regime for pair in theory_of(scenario).regimes]


@pytest.mark.parametrize(
    ("reach", "regime"),
    [(0.1, "party bases"), (0.25, "party bases"), (0.35, "competition"), (0.51, "swing voters")],
)
def test_the_regime_depends_on_the_parties_reach(reach, regime):
    assert regime_names(small(**{"model.r_pv": reach})) == [regime]


def test_the_swing_voters_preset_has_swing_voters():
    assert regime_names(hk.load("swing-voters")) == ["swing voters"]


@pytest.mark.parametrize("left", [0.1, 0.15, 0.2, 0.3, 0.35, 0.4])
@pytest.mark.parametrize(("reach", "regime"), [(0.3, "swing voters"), (0.15, "party bases")])
def test_rounding_does_not_decide_the_regime_on_a_boundary(left, reach, regime):
    places = {"parties.0.position": [left], "parties.1.position": [round(left + 0.3, 2)]}
    scenario = hk.load("party-base").replace(places | {"model.r_pv": reach})
    assert regime_names(scenario) == [regime]


@pytest.mark.parametrize(
    "scenario",
    [
        hk.load("hunters"),
        hk.load("party-base").replace({"model.r_pv": 0}),
        hk.load("party-base").replace({"parties.0.mu_pv": 0}),
        hk.load("party-base").replace({"voters.groups": [{"name": "Deaf", "mu_pv": 0}]}),
    ],
)
def test_parties_that_draw_no_voters_have_no_regime(scenario):
    assert regime_names(scenario) == ["none"]


def test_on_a_ring_the_last_party_neighbours_the_first():
    pairs = theory_of(hk.load("three-party-base")).regimes
    assert [pair.distance for pair in pairs] == pytest.approx([0.33, 0.33, 0.34])


def test_in_2d_parties_with_a_third_between_them_are_no_neighbours():
    in_a_row = [[0.1, 0.5], [0.5, 0.5], [0.3, 0.5]]
    pairs = theory_of(reference.quiet([[0.5, 0.5]], in_a_row, periodic=False)).regimes
    assert [pair.parties for pair in pairs] == [("Party 1", "Party 3"), ("Party 2", "Party 3")]
