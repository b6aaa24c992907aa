"""The measures of polarisation, against their definitions."""

import math

import numpy as np
import pytest

import hkviewer as hk
from tests import reference as ref


def measures(voters, parties=(), periodic=False, size=None):
    voters = np.reshape(voters, (len(voters), -1))
    return hk.Simulation(ref.quiet(voters, parties, periodic, size)).measures()


def test_daltons_index_has_its_known_values():
    assert measures([0.1, 0.9], [[0.25], [0.75]])["dalton"] == pytest.approx(5)
    on_a_circle = measures([0.2, 1.8], [[0.5], [1.5]], periodic=True, size=[2])
    assert on_a_circle["dalton"] == pytest.approx(5)
    assert measures([0, 0, 0, 1], [[0], [1]])["dalton"] == pytest.approx(20 * math.sqrt(3) / 4)


def test_esteban_ray_has_its_known_values():
    assert measures([0, 1])["esteban_ray"] == pytest.approx(1)
    assert measures([0, 0.5, 1])["esteban_ray"] == pytest.approx(0.5926, abs=1e-4)
    assert measures([0.01, 0.99], periodic=True)["esteban_ray"] == 0
    assert measures([0.1, 0.6], periodic=True)["esteban_ray"] == pytest.approx(0.5)


def test_spread_and_eccentricity_have_their_known_values():
    values = measures([[0.2, 0.1], [0.8, 0.9]], [[0.5, 0.6], [0.8, 0.9]])
    assert (values["spread"], values["eccentricity"]) == pytest.approx((0.5, 0.3))


def test_three_points_are_three_clusters():
    assert measures([0.2] * 30 + [0.5] * 30 + [0.8] * 30)["cluster_count"] == 3


def test_a_measure_that_is_not_defined_is_nan():
    undefined = measures(np.full((5, 3), 0.5))  # Three dimensions, and no parties.
    assert all(math.isnan(undefined[name]) for name in ("dalton", "eccentricity", "cluster_count"))


@pytest.mark.parametrize("seed", range(6))
def test_a_periodic_mean_is_the_point_of_least_squared_distance(seed):
    rng = np.random.default_rng(seed)
    voters = rng.normal(rng.random(), 0.05 + 0.1 * seed, (40, 1)) % 1
    places = np.linspace(0, 1, 20_001)[:, None]
    squares = (ref.distances(places, voters, periodic=True) ** 2).mean(axis=1)
    mean = places[squares.argmin()]
    to_party = ref.distances([mean], [[0.3]], periodic=True).item()

    values = measures(voters, [[0.3]], periodic=True)

    assert values["spread"] == pytest.approx(math.sqrt(squares.min()), abs=1e-6)
    assert values["eccentricity"] == pytest.approx(to_party, abs=1e-4)
