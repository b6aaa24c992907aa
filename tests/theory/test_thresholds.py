"""The values of σ_form and σ_melt, and the curves of contrast around them."""

import math

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.theory.stability import search_thresholds
from tests.helpers import small
from tests.theory.cases import CLASSICAL_IN_2D, random_scenario, stability_of


@pytest.mark.parametrize(
    ("name", "changes", "form", "melt"),
    [
        ("classical", {}, 0.0358, 0.0426),
        ("classical", {"model.r_vv": 0.05}, 0.0128, 0.0196),
        ("classical", CLASSICAL_IN_2D, 0.0469, 0.0702),
        ("consensus-2d", {}, 0.0470, 0.0525),
        ("voter-consensus", {}, 0.220, 0.220),
        ("party-base", {"model.r_vv": 0.35}, 0.183, 0.183),
        ("party-base", {}, 0.0863, 0.0863),
        ("swing-voters", {}, 0.193, 0.193),
        ("noise-dominated", {}, 0.0409, 0.0409),
        ("new-party", {}, 0.1035, 0.1035),
    ],
)
def test_the_thresholds_match_an_independent_calculation(name, changes, form, melt):
    stability = stability_of(hk.load(name).replace(changes))
    assert (stability.sigma_form, stability.sigma_melt) == pytest.approx((form, melt), rel=0.006)


@pytest.mark.parametrize("seed", range(1, 16, 2))
def test_a_nudge_to_a_symmetric_party_changes_no_threshold(seed):
    def with_first_party_at(place):
        tables = random_scenario(seed).to_dict()
        tables["parties"] = [{"position": [place]}, {"position": [0.75]}]
        return stability_of(hk.Scenario.from_dict(tables))

    even = with_first_party_at(0.25)
    nudged = with_first_party_at(0.2501)
    assert even.sigma_form == pytest.approx(nudged.sigma_form, rel=0.01)
    assert even.sigma_melt == pytest.approx(nudged.sigma_melt, rel=0.01)


def test_the_two_branches_part_only_between_the_thresholds():
    search = search_thresholds(stability_of(hk.load("classical")))
    form, melt, _ = search.thresholds
    noises = [0.7 * form, math.sqrt(form * melt), 1.004 * melt]
    assert np.interp(noises, *search.from_uniform()) == pytest.approx([0.88, 0, 0], abs=0.03)
    assert np.interp(noises, *search.from_cluster()) == pytest.approx([0.88, 0.79, 0], abs=0.03)


def test_a_short_radius_in_2d_melts_as_a_scaled_copy_of_a_larger_space():
    short = hk.load("classical").replace({"space.dimensions": 2, "model.r_vv": 0.02})
    large = short.replace({"space.size": [5, 5], "model.r_vv": 0.1})
    expected = 5 * stability_of(short).sigma_melt
    assert stability_of(large).sigma_melt == pytest.approx(expected, rel=0.002)


def test_there_is_no_sigma_melt_where_groups_have_noise_of_their_own():
    assert stability_of(hk.load("stubborn-voters")).sigma_melt is None


def test_there_is_no_sigma_melt_with_parties_in_3d():
    assert stability_of(small(**{"space.dimensions": 3})).sigma_melt is None


def test_there_is_no_sigma_melt_where_nothing_pulls():
    assert stability_of(small(**{"model.mu_vv": 0, "model.mu_pv": 0})).sigma_melt is None
