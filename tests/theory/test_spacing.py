"""The spacing and the number of the first clusters that uniform voters form."""

import numpy as np
import pytest

import hkviewer as hk
from tests.theory.cases import at_noise, stability_of, with_repulsion


def noiseless(dimensions, radius):
    changes = {"space.dimensions": dimensions, "model.r_vv": radius, "model.sigma_v": 0}
    return hk.load("classical").replace(changes | {"voters.count": 6000, "run.dt": 0.5})


def test_on_a_line_clusters_stand_2_29_radii_apart():
    radius = 0.02
    assert stability_of(noiseless(1, radius)).spacing == pytest.approx(2.29 * radius, rel=0.003)


@pytest.mark.parametrize(("dimensions", "radius", "until"), [(1, 0.02, 400), (2, 0.1, 500)])
def test_the_first_clusters_are_about_as_many_as_predicted(dimensions, radius, until):
    sim = hk.Simulation(noiseless(dimensions, radius))
    predicted = sim.theory().stability.cluster_count
    assert len(sim.run(until).clusters()) == pytest.approx(predicted, rel=0.25)


def test_voters_who_repel_form_as_many_clusters_as_stated():
    random = np.random.default_rng(1)
    stated = []
    counted = []
    for radius in random.uniform(0.1, 0.35, 16):
        changes = {"voters.count": 1500, "model.sigma_v": radius / random.uniform(12, 30)}
        sim = hk.Simulation(with_repulsion(radius).replace(changes))
        count = sim.theory().stability.cluster_count
        if count:
            stated.append(count)
            counted.append(len(sim.run(150).clusters()))
    assert len(stated) >= 6
    assert counted == pytest.approx(stated, rel=0.25)


def test_no_spacing_is_stated_where_parties_pull():
    assert stability_of(hk.load("party-base")).spacing is None


@pytest.mark.parametrize(("dimensions", "radius"), [(1, 0.02), (2, 0.1)])
def test_no_spacing_is_stated_where_no_ripple_grows(dimensions, radius):
    assert stability_of(at_noise(noiseless(dimensions, radius), 0.5)).spacing is None


def test_no_count_is_stated_where_repelled_voters_pile_up_at_walls():
    walled = with_repulsion(0.2).replace({"space.boundary": "reflective"})
    assert stability_of(walled).cluster_count is None
