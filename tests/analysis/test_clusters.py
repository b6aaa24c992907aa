"""Finding clusters that are hills of the voters' density, and measuring their widths."""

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
        for _ in range(40):
            assert not clusters(rng.random((count, dimensions)), periodic=periodic)


def three_blobs(dimensions, strays):
    """The largest blob lies across the edge of the space."""
    rng = np.random.default_rng(1)
    parts = [
        rng.normal(0.0, 0.025, (1500, dimensions)),
        rng.normal(0.35, 0.025, (1000, dimensions)),
        rng.normal(0.7, 0.025, (500, dimensions)),
        rng.random((strays, dimensions)),
    ]
    return np.vstack(parts) % 1


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("strays", [0, 150])
def test_clusters_are_described_correctly_across_the_edge(dimensions, strays):
    parties = [[x] * dimensions for x in (0.98, 0.3, 0.4)]
    result = clusters(three_blobs(dimensions, strays), parties)

    std_tolerance = 0.2 if strays else 0.06
    assert [cluster.kind for cluster in result] == ["base", "swing", "disaffected"]
    assert [cluster.size for cluster in result] == pytest.approx([1500, 1000, 500], rel=0.08)
    assert [cluster.std for cluster in result] == pytest.approx([0.025] * 3, rel=std_tolerance)
    assert ref.gap(result[0].centre, 0, periodic=True) < 0.004


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("strays", [0, 150])
def test_walls_cut_the_blob_on_the_edge_into_one_for_each_corner(dimensions, strays):
    voters = three_blobs(dimensions, strays)
    assert len(clusters(voters, periodic=False)) == 2 + 2**dimensions


@pytest.mark.parametrize(
    ("name", "width"),
    [("party-base", 0.113), ("three-party-base", 0.104), ("three-party-swing-voters", 0.085)],
)
def test_measured_and_predicted_widths_are_the_papers(name, width):
    sim = hk.Simulation(hk.load(name))
    observed = []
    for time in range(50, 101, 5):
        observed += sim.run(time).clusters()

    predicted = [cluster.predicted_width for cluster in observed]
    measured = [cluster.width for cluster in observed]
    assert np.median(predicted) == pytest.approx(width, abs=0.003)
    assert np.median(measured) == pytest.approx(width, rel=0.06)


@pytest.mark.parametrize(("reach", "covered"), [(0.1, True), (0.03, False)])
def test_a_cluster_says_whether_the_radii_cover_it(reach, covered):
    voters = np.random.default_rng(0).normal(0.5, 0.02, (500, 1))
    assert clusters(voters, [[0.5]], sigma_v=0.04, r_pv=reach)[0].covered == covered


def test_a_base_does_not_swallow_the_diffuse_voters_around_it():
    sim = hk.Simulation(hk.load("consensus-2d")).run(60)
    bases = [cluster for cluster in sim.clusters() if cluster.kind == "base"]
    assert len(bases) >= 2
    predicted = [base.predicted_width for base in bases]
    assert [base.width for base in bases] == pytest.approx(predicted, rel=0.3)


def blobs(seed, centres, size, std):
    rng = np.random.default_rng(seed)
    return np.vstack([rng.normal(centre, std, (size, len(centre))) for centre in centres])


def frozen(count, radius, seed, dimensions):
    """Return a run without noise, long after its voters have come to rest."""
    scenario = hk.Scenario.from_dict(
        {
            "space": {"boundary": "reflective", "dimensions": dimensions},
            "voters": {"count": count},
            "model": {"r_vv": radius, "sigma_v": 0},
            "run": {"dt": 0.5, "duration": 5000, "seed": seed},
        }
    )
    return hk.Simulation(scenario).run()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("count", "radius", "dimensions"),
    [(100, 0.05, 1), (200, 0.03, 1), (625, 0.01, 1), (300, 0.1, 2)],
)
def test_every_point_of_a_frozen_run_is_a_cluster(count, radius, dimensions, seed):
    sim = frozen(count, radius, seed, dimensions)
    sizes = np.bincount(fclusterdata(sim.voters, radius / 2, "distance"))
    least = 1 if count <= 100 else 2  # A lone voter is a cluster only in a small crowd.
    expected = sorted(sizes[sizes >= least], reverse=True)
    assert [cluster.size for cluster in sim.clusters()] == expected


@pytest.mark.parametrize("periodic", [True, False])
def test_ten_blobs_that_fill_the_line_are_told_apart(periodic):
    for seed in range(20):
        voters = blobs(seed, np.arange(0.05, 1, 0.1)[:, None], 100, 0.02)
        result = clusters(ref.confine(voters, periodic), periodic=periodic)
        assert [cluster.size for cluster in result] == pytest.approx([100] * 10, abs=15)


@pytest.mark.parametrize(("size", "std"), [(2, 0), (3, 1e-9), (10, 1e-3), (25, 0), (400, 0.003)])
def test_forty_clusters_are_all_found(size, std):
    line = (np.arange(40)[:, None] + 0.5) / 40
    plane = [((i % 7 + 0.5) / 7, (i // 7 + 0.5) / 6) for i in range(40)]
    for seed in range(5):
        for centres in (line, plane):
            assert len(clusters(blobs(seed, centres, size, std) % 1)) == 40


@pytest.mark.parametrize("size", [(1, 1), (4, 1), (1, 4), (10, 10), (10, 0.5)])
def test_the_shape_of_the_space_does_not_merge_clusters(size):
    for centres in ([(0.3, 0.25), (0.5, 0.25)], [(0.4, 0.15), (0.4, 0.35)]):
        result = clusters(blobs(0, centres, 200, 0.02), periodic=False, size=size)
        assert [cluster.std for cluster in result] == pytest.approx([0.02, 0.02], rel=0.15)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_narrow_clusters_are_found_beside_a_broad_one(dimensions):
    for seed in range(10):
        broad = blobs(seed, [[0.3] * dimensions], 800, 0.06)
        narrow = blobs(seed, [[0.7] * dimensions, [0.74] * dimensions], 30, 0.001)
        result = clusters(np.vstack([broad, narrow]) % 1)
        assert [cluster.size for cluster in result] == pytest.approx([800, 30, 30], rel=0.04)


def test_asking_for_clusters_beyond_two_dimensions_warns():
    with pytest.warns(hk.InputWarning, match="not looked for"):
        assert clusters(blobs(0, [[0.2] * 3, [0.8] * 3], 50, 0.01)) == ()
