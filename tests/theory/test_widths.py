"""Predicted widths use the values that voters really have, and are withheld where they fail."""

from typing import NamedTuple

import numpy as np
import pytest

import hkviewer as hk
from tests.helpers import small
from tests.theory.cases import HELD, at_noise, theory_of


class Sample(NamedTuple):
    """The two largest clusters at several late moments of a run, and their median stds."""

    clusters: list
    measured: float
    predicted: float


def sample_of(scenario):
    sim = hk.Simulation(scenario)
    clusters = []
    for time in range(60, 101, 4):
        clusters += sim.run(time).clusters()[:2]
    return Sample(
        clusters,
        measured=np.median([cluster.std for cluster in clusters]),
        predicted=np.median([cluster.predicted_std for cluster in clusters]),
    )


def with_groups(groups):
    return hk.load("party-base").replace({"voters.groups": groups})


def with_left_party_at(place):
    changes = {"space.boundary": "reflective", "parties.0.position": [place]}
    return hk.load("party-base").replace(HELD | changes)


@pytest.mark.parametrize("name", ["noise-dominated", "swing-voters", "voter-consensus", "charisma"])
def test_no_base_width_is_stated_where_there_are_no_such_bases(cli, name):
    theory = theory_of(hk.load(name))
    assert theory.base_width is None
    assert theory.width_caveats
    assert "wide" not in cli("theory", name)


@pytest.mark.parametrize("sigma", [0.03, 0.047])
def test_the_base_width_is_right_at_moderate_noise(sigma):
    scenario = at_noise(hk.load("party-base"), sigma)
    width = theory_of(scenario).base_width
    assert 4 * sample_of(scenario).measured == pytest.approx(width, rel=0.1)


@pytest.mark.parametrize("sigma", [0.06, 0.08])
def test_no_base_width_is_stated_at_more_noise(sigma):
    assert theory_of(at_noise(hk.load("party-base"), sigma)).base_width is None


def test_no_base_width_is_stated_for_a_party_at_a_wall():
    theory = theory_of(with_left_party_at(0.02))
    assert theory.base_width is None
    assert "a wall cuts a base" in theory.width_caveats


@pytest.mark.parametrize(
    "groups",
    [
        [{"sigma_v": 0.02}],
        [{"mu_vv": 3, "mu_pv": 2}],
        [{"sigma_v": 0.03}, {"sigma_v": 0.045, "mu_pv": 2, "share": 2}],
    ],
)
def test_widths_follow_the_groups_values(groups):
    scenario = with_groups(groups)
    clusters, measured, predicted = sample_of(scenario)
    width = theory_of(scenario).base_width
    assert all(cluster.covered for cluster in clusters)
    assert measured == pytest.approx(predicted, rel=0.08)
    assert width == pytest.approx(4 * measured, rel=0.1)


@pytest.mark.parametrize(
    ("scenario", "reason"),
    [
        (with_groups([{"sigma_v": 0.005}, {"sigma_v": 0.04}]), "mixes groups"),
        (with_groups([{"r_vv": 0.01}]), "radii"),
        (hk.load("party-base").replace({"run.dt": 0.9}), "time step"),
    ],
)
def test_a_width_that_would_be_wrong_is_not_covered(scenario, reason):
    clusters, measured, predicted = sample_of(scenario)
    for cluster in clusters:
        assert not cluster.covered
        assert reason in cluster.caveats[-1]
    assert abs(measured / predicted - 1) > 0.1


def test_a_base_at_a_wall_is_not_covered():
    sim = hk.Simulation(with_left_party_at(0.0)).run(60)
    base = min(sim.clusters(), key=lambda cluster: cluster.centre)
    assert base.width < 0.85 * base.predicted_width
    assert not base.covered
    assert "a wall cuts it" in base.caveats


def test_a_cluster_inside_the_innermost_ring_has_the_predicted_width():
    rules = {"model.influence": [[0.8, 2.0], [1.0, 0.5]], "voters.count": 2000}
    for cluster in hk.Simulation(small(**rules)).run(40).clusters():
        assert cluster.covered
        assert cluster.std == pytest.approx(cluster.predicted_std, rel=0.08)


def test_camps_that_repel_each_other_are_not_covered():
    assert not any(cluster.covered for cluster in hk.Simulation("backfire").run().clusters())
