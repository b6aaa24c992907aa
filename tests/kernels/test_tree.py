"""The k-d tree's search, against a sum over all pairs."""

import numpy as np
import pytest

from hkviewer.kernels.geometry import box_of, crowd_of, squared_limit
from hkviewer.kernels.parallel import run_parallel
from hkviewer.kernels.search import tree


def voters_near_a_lattice(rng, count, size, radius):
    """A lattice puts many pairs exactly a radius, or half the space, apart."""
    nodes = rng.integers(0, 8, (count, len(size)))
    spacing = rng.choice([size / 8, np.full_like(size, radius)])
    jitter = rng.choice([0, 1e-9, 0.3]) * rng.random(nodes.shape) * size
    return (nodes * spacing + jitter) % size


def searched(voters, box, radius):
    """Return the tree's workspace after a search on three threads."""
    work = tree.allocate(*voters.shape)
    crowd = crowd_of(voters)
    stop = np.zeros(1, np.uint8)
    tree.prepare(work, crowd, box, np.empty((0, 2)))
    run_parallel(tree.query, 3, work, crowd, box, radius, squared_limit(radius), stop)
    return work


@pytest.mark.parametrize("seed", range(24))
def test_the_tree_sums_the_same_whole_numbers_as_all_pairs(seed):
    rng = np.random.default_rng(seed)
    dimensions = rng.choice([3, 3, 4, 8, 16])
    count = rng.choice([1, 17, 300, 4500])
    size = rng.uniform(0.3, 3, dimensions) * 10.0 ** rng.integers(-3, 4)
    periodic = bool(seed % 2)
    radius = size.mean() * rng.choice([1e-8, 0.125, 0.25, 0.6, 40])
    voters = voters_near_a_lattice(rng, count, size, radius)
    box = box_of(tuple(size), periodic)

    work = searched(voters, box, radius)

    for voter in rng.integers(0, count, 60):
        offsets = voters - voters[voter]
        if periodic:
            offsets -= size * np.sign(offsets) * (abs(offsets) > size / 2)
        near = np.sqrt(sum(along_axis * along_axis for along_axis in offsets.T)) < radius
        pull = np.rint(offsets[near] / box.unit).sum(axis=0) * box.unit
        expected = [*pull, near.sum()]
        assert work.sums[:, work.rank[voter]].tolist() == expected
