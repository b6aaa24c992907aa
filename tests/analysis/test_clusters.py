import numpy as np
import pytest

import hkviewer as hk
from tests import reference as ref


def clusters(voters, parties=(), periodic=True, **model):
    return hk.Simulation(ref.quiet(voters, parties, periodic, **model)).clusters()


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("dimensions", [1, 2])
def test_uniform_noise_has_none(dimensions, periodic):
    rng = np.random.default_rng(0)
    for count in (1, 30, 100, 500, 2000, 20_000):
        assert not any(
            clusters(rng.random((count, dimensions)), periodic=periodic) for _ in range(40)
        )


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("strays", [0, 150])
def test_clusters_are_found_sized_and_labelled_across_the_edge(dimensions, strays):
    rng = np.random.default_rng(1)
    blobs = [
        rng.normal(centre, 0.025, (size, dimensions))
        for centre, size in ((0.0, 1500), (0.35, 1000), (0.7, 500))
    ]
    voters = np.vstack([*blobs, rng.random((strays, dimensions))]) % 1
    found = clusters(voters, [[x] * dimensions for x in (0.98, 0.3, 0.4)])
    assert [cluster.kind for cluster in found] == ["base", "swing", "disaffected"]
    assert [cluster.size for cluster in found] == pytest.approx([1500, 1000, 500], rel=0.08)
    assert [cluster.std for cluster in found] == pytest.approx(
        [0.025] * 3, rel=0.2 if strays else 0.06
    )
    assert ref.gap(found[0].centre, 0, True) < 0.004
    assert len(clusters(voters, periodic=False)) == 2 + 2**dimensions


@pytest.mark.parametrize(
    ("name", "width"),
    [("party-base", 0.113), ("three-party-base", 0.104), ("three-party-swing-voters", 0.085)],
)
def test_measured_and_predicted_widths_are_the_papers(name, width):
    sim = hk.Simulation(hk.load(name))
    found = [cluster for time in range(50, 101, 5) for cluster in sim.run(time).clusters()]
    assert np.median([c.predicted_width for c in found]) == pytest.approx(width, abs=0.003)
    assert np.median([c.width for c in found]) == pytest.approx(width, rel=0.06)


def test_it_is_said_when_the_radii_do_not_cover_a_cluster():
    voters = np.random.default_rng(0).normal(0.5, 0.02, (500, 1))
    assert [
        clusters(voters, [[0.5]], sigma_v=0.04, r_pv=reach)[0].covered for reach in (0.1, 0.03)
    ] == [True, False]


def test_a_base_does_not_swallow_the_diffuse_voters_around_it():
    found = hk.Simulation(hk.load("consensus-2d")).run(60).clusters()
    bases = [cluster for cluster in found if cluster.kind == "base"]
    assert len(bases) >= 2
    assert [c.width for c in bases] == pytest.approx([c.predicted_width for c in bases], rel=0.3)
