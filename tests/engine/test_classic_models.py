"""Published results of Hegselmann and Krause's model and its variants."""

import numpy as np
import pytest

import hkviewer as hk
from tests import reference as ref


def classic(opinions, radius):
    """Each voter jumps to the mean of its neighbours, between walls and without parties."""
    voters = np.reshape(opinions, (-1, 1))
    return ref.quiet(voters, periodic=False, dt=1, r_vv=radius, normalise="neighbours")


def camps(voters, gap=1e-6):
    """Split the sorted opinions wherever two are more than `gap` apart."""
    ordered = np.sort(voters[:, 0])
    return np.split(ordered, np.flatnonzero(np.diff(ordered) > gap) + 1)


@pytest.mark.parametrize(
    ("count", "radius", "sizes", "step"),
    [(50, 0.2, [25, 25], 7), (100, 0.05, [12] * 4 + [4] + [12] * 4, 19), (100, 0.25, [100], 9)],
)
def test_evenly_spaced_voters_settle_in_the_known_camps_at_the_known_step(
    count, radius, sizes, step
):
    sim = hk.Simulation(classic(np.linspace(0, 1, count), radius))
    before = sim.run(step - 1).voters
    settled = sim.run(step).voters
    assert [len(camp) for camp in camps(settled)] == sizes
    assert np.abs(before - settled).max() > 1e-9
    assert np.abs(sim.run(60).voters - settled).max() < 1e-9


def test_fifty_voters_settle_at_the_known_opinions():
    settled = hk.Simulation(classic(np.linspace(0, 1, 50), 0.2)).run(7).voters
    assert settled[[0, -1], 0] == pytest.approx([0.3039, 0.6961], abs=5e-5)


def test_625_voters_end_in_about_38_clusters():
    camp_counts = []
    for start in np.random.default_rng(0).random((20, 625)):
        sim = hk.Simulation(classic(start, 0.01)).run(200)
        camp_counts.append(len(camps(sim.voters)))
    assert np.mean(camp_counts) == pytest.approx(37.8, abs=1.5)


@pytest.mark.parametrize(("radicals", "converts"), [(3, 0), (4, 23), (50, 11)])
def test_more_radicals_win_fewer_converts(radicals, converts):
    changes = {"voters.count": 50 + radicals, "voters.blocs.1.share": radicals}
    sim = hk.Simulation(hk.load("radicals").replace(changes)).run(500)
    assert (sim.voters[sim.groups == 1] == 1).sum() == radicals
    assert (sim.voters[sim.groups == 0] > 0.999).sum() == converts


def camp_counts_by_seed(scenario):
    counts = []
    for seed in range(1, 25):
        sim = hk.Simulation(scenario.replace({"run.seed": seed, "run.duration": 100})).run()
        counts.append(len(camps(sim.voters, gap=0.02)))
    return counts


def test_heterophily_leaves_fewer_camps_than_even_influence():
    preset = hk.load("heterophily")
    uniting = camp_counts_by_seed(preset)
    even = camp_counts_by_seed(preset.comparison)
    assert (uniting[0], even[0]) == (1, 4)
    assert [np.mean(uniting), np.mean(even)] == pytest.approx([1.8, 3.8], abs=0.35)


def test_backfire_drives_two_camps_to_the_walls():
    clusters = hk.Simulation("backfire").run().clusters()
    low, high = sorted(cluster.centre[0] for cluster in clusters)
    assert low < 0.03
    assert high > 0.97
