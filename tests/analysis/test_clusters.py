import numpy as np
import pytest
from scipy.cluster.hierarchy import fclusterdata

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


def blobs(seed, centres, size, std):
    rng = np.random.default_rng(seed)
    return np.vstack([rng.normal(centre, std, (size, len(centre))) for centre in centres])


def frozen(count, radius, seed, dimensions=1):
    return hk.Simulation(
        hk.Scenario.from_dict(
            {
                "space": {"boundary": "reflective", "dimensions": dimensions},
                "voters": {"count": count},
                "model": {"r_vv": radius, "sigma_v": 0},
                "run": {"dt": 0.5, "duration": 5000, "seed": seed},
            }
        )
    ).run()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("count", "radius", "dimensions"),
    [(100, 0.05, 1), (200, 0.03, 1), (625, 0.01, 1), (300, 0.1, 2)],
)
def test_every_point_of_a_frozen_run_is_a_cluster(count, radius, dimensions, seed):
    sim = frozen(count, radius, seed, dimensions)
    sizes = np.bincount(fclusterdata(sim.voters, radius / 2, "distance"))
    least = 1 if count <= 100 else 2
    assert [c.size for c in sim.clusters()] == sorted(sizes[sizes >= least], reverse=True)


@pytest.mark.parametrize("periodic", [True, False])
def test_ten_blobs_that_fill_the_line(periodic):
    for seed in range(20):
        voters = blobs(seed, np.arange(0.05, 1, 0.1)[:, None], 100, 0.02)
        found = clusters(ref.confine(voters, periodic), periodic=periodic)
        assert [c.size for c in found] == pytest.approx([100] * 10, abs=15)


@pytest.mark.parametrize(("size", "std"), [(2, 0), (3, 1e-9), (10, 1e-3), (25, 0), (400, 0.003)])
def test_forty_clusters(size, std):
    line = (np.arange(40)[:, None] + 0.5) / 40
    plane = [((i % 7 + 0.5) / 7, (i // 7 + 0.5) / 6) for i in range(40)]
    for seed in range(5):
        for centres in (line, plane):
            assert len(clusters(blobs(seed, centres, size, std) % 1)) == 40


@pytest.mark.parametrize("size", [(1, 1), (4, 1), (1, 4), (10, 10), (10, 0.5)])
def test_the_shape_of_the_space_does_not_merge_clusters(size):
    for centres in ([(0.3, 0.25), (0.5, 0.25)], [(0.4, 0.15), (0.4, 0.35)]):
        found = clusters(blobs(0, centres, 200, 0.02), periodic=False, size=size)
        assert [c.std for c in found] == pytest.approx([0.02, 0.02], rel=0.15)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_narrow_clusters_are_found_beside_a_broad_one(dimensions):
    for seed in range(10):
        broad = blobs(seed, [[0.3] * dimensions], 800, 0.06)
        narrow = blobs(seed, [[0.7] * dimensions, [0.74] * dimensions], 30, 0.001)
        found = clusters(np.vstack([broad, narrow]) % 1)
        assert [c.size for c in found] == pytest.approx([800, 30, 30], rel=0.04)


def test_beyond_two_dimensions_it_is_said_that_none_are_looked_for():
    with pytest.warns(hk.InputWarning, match="not looked for"):
        assert clusters(blobs(0, [[0.2] * 3, [0.8] * 3], 50, 0.01)) == ()
