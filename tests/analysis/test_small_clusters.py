"""Clusters of a few voters, against a count of the voters who are within reach of each other."""

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

import hkviewer as hk
from tests import reference as ref

SPACES = pytest.mark.parametrize(
    ("dimensions", "periodic"), [(1, True), (1, False), (2, True), (2, False)]
)


def clusters(voters, periodic, parties=(), size=None):
    return hk.Simulation(ref.quiet(voters, parties, periodic, size)).clusters()


def sizes(voters, periodic):
    return [cluster.size for cluster in clusters(voters, periodic)]


def chain_sizes(voters, periodic, reach):
    """Return the sizes of the chains of voters with gaps under `reach`, largest first."""
    _, labels = connected_components(ref.distances(voters, voters, periodic, 1.0) < reach)
    return sorted(np.bincount(labels).tolist(), reverse=True)


def scattered_places(rng, count, dimensions):
    """Return places that are at least 0.02 apart. The first is on the edge of the space."""
    places = rng.random((count, dimensions))
    places[0, 0] = 0
    places[1:, 0] = rng.choice(np.arange(1, 50), count - 1, replace=False) / 50
    return places


@SPACES
@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_a_tiny_crowd_on_one_point_is_one_cluster(count, dimensions, periodic):
    for place in (0.0, 0.25, 0.3717, 0.5, 1 - 1e-12):
        (cluster,) = clusters(np.full((count, dimensions), place), periodic)
        assert (cluster.size, cluster.share) == (count, 1)
        assert cluster.centre == pytest.approx([place] * dimensions)
        assert cluster.std == pytest.approx(0, abs=1e-7)


@SPACES
@pytest.mark.parametrize(("count", "spread"), [(2, 1e-7), (3, 5e-5), (4, 1e-3), (5, 2e-3)])
def test_a_tiny_crowd_near_one_point_is_one_cluster(count, spread, dimensions, periodic):
    rng = np.random.default_rng(count)
    for place in scattered_places(rng, 8, dimensions):
        voters = ref.confine(rng.normal(place, spread, (count, dimensions)), periodic)
        (cluster,) = clusters(voters, periodic)
        assert cluster.size == count
        assert ref.gap(cluster.centre, place, periodic) < 4 * spread


@SPACES
def test_several_small_groups_are_counted_one_by_one(dimensions, periodic):
    rng = np.random.default_rng(1)
    for groups in rng.integers(2, 9, 40):
        places = scattered_places(rng, groups, dimensions)
        voters = np.repeat(places, rng.integers(2, 6, groups), axis=0)
        voters = ref.confine(rng.normal(voters, 1e-12), periodic)
        assert sizes(voters, periodic) == chain_sizes(voters, periodic, 1e-6)


@SPACES
@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_a_small_group_is_found_among_scattered_voters(count, dimensions, periodic):
    rng = np.random.default_rng(count)
    for others in (10, 100, 900):
        place = rng.random(dimensions)
        scattered = rng.random((others, dimensions))
        scattered = scattered[np.abs(scattered - place).max(axis=1) > 0.015]
        voters = np.vstack([scattered, np.tile(place, (count, 1))])
        assert sizes(voters, periodic) == [count]


@SPACES
def test_a_pair_is_found_beside_a_large_cluster(dimensions, periodic):
    large = np.random.default_rng(0).normal(0.3, 0.02, (500, dimensions))
    pair = np.full((2, dimensions), 0.8)
    assert sizes(np.vstack([large, pair]), periodic) == [pytest.approx(500, abs=15), 2]


@pytest.mark.parametrize("count", [2, 3, 4, 5, 6])
def test_the_one_voter_who_has_not_joined_the_others_is_a_cluster_too(count):
    assert sizes([[0.3]] * count + [[0.7]], periodic=True) == [count, 1]


@pytest.mark.parametrize("count", [3000, 20_000, 60_000])
def test_the_least_share_on_one_point_counts_in_a_crowd_of_any_size(count):
    least = count // 500  # A cluster has at least 0.2% of the voters.
    voters = np.random.default_rng(0).random((count, 1))
    voters[: least - 1] = 0.4
    assert all(size >= least for size in sizes(voters, periodic=True))

    voters[:least] = 0.4
    (cluster,) = clusters(voters, periodic=True)
    assert cluster.centre == pytest.approx([0.4], abs=0.001)


def test_asking_twice_gives_the_same_clusters():
    voters = np.random.default_rng(0).normal(0.3, 0.02, (500, 1))
    sim = hk.Simulation(ref.quiet(voters))
    assert sim.clusters() == sim.clusters()


def test_a_wall_separates_what_the_periodic_edge_joins():
    voters = [[1e-9], [1e-9], [1 - 1e-9], [1 - 1e-9]]
    assert sizes(voters, periodic=False) == [2, 2]
    assert sizes(voters, periodic=True) == [4]


def test_a_pair_is_named_by_the_parties_that_reach_it():
    voters = [[3.0, 0.2]] * 2 + [[1.0, 0.4]] * 3
    result = clusters(voters, periodic=False, parties=[[3.05, 0.2]], size=(4, 0.5))
    described = [(cluster.size, cluster.kind) for cluster in result]
    assert described == [(3, "disaffected"), (2, "base")]


@SPACES
def test_tiny_uniform_crowds_have_none(dimensions, periodic):
    rng = np.random.default_rng(2)
    for count in (2, 3, 4, 5, 8, 15):
        for _ in range(20):
            assert not clusters(rng.random((count, dimensions)), periodic)
