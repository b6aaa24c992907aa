import numpy as np
import pytest

import hkviewer as hk
from hkviewer.analysis.diagnostics import uniform_distance
from tests import reference as ref
from tests.engine.test_forces import RADII, crowds


@pytest.mark.parametrize(
    ("periodic", "expected"),
    [(True, [0.25, 0.382598, 0.480296]), (False, [1 / 3, 0.521405, 0.661707])],
)
def test_uniform_distance_has_its_known_values(periodic, expected):
    found = [uniform_distance((1.0,) * d, periodic) for d in (1, 2, 3)]
    assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("size", [(2.0, 0.5), (1.0,) * 16])
def test_uniform_distance_matches_sampling(size, periodic):
    a, b = np.random.default_rng(0).random((2, 200_000, len(size))) * size
    step = a - b - periodic * np.round((a - b) / size) * size
    assert uniform_distance(size, periodic) == pytest.approx(
        np.linalg.norm(step, axis=1).mean(), abs=3e-3
    )


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("dimensions", [1, 2, 4])
def test_diagnostics_match_numpy(dimensions, periodic):
    rng, k = np.random.default_rng(2), uniform_distance((1.0,) * dimensions, periodic)
    for number, voters in enumerate(crowds(dimensions, rng)):
        voters = voters[: 402 + number % 2]
        parties = rng.integers(0, 11, (number % 4, dimensions)) / 10
        among, between = (
            ref.distances(voters, voters, periodic),
            ref.distances(voters, parties, periodic),
        )
        means = [among.mean()]
        if len(parties):
            means += [between.mean(), ref.distances(parties, parties, periodic).mean()]
        for radius in RADII:
            found = hk.Simulation(
                ref.quiet(voters, parties, periodic, r_vv=radius, r_pv=radius)
            ).diagnostics()
            reached = (between < radius).sum(axis=1)
            assert found.q_vv == pytest.approx((among < radius).mean(), abs=1e-12)
            assert found.d_hat == pytest.approx(1 - np.mean(means) / k, abs=1e-10)
            shares = [(reached == 1).mean(), (reached > 1).mean(), (reached == 0).mean()]
            assert [found.base, found.swing, found.disaffected] == pytest.approx(shares)
            assert not found.estimated


def test_a_big_line_is_exact():
    count = 100_000
    found = hk.Simulation(
        ref.quiet(np.arange(count)[:, None] / count, [[0.2], [0.53], [0.86]], r_vv=0.100005)
    ).diagnostics()
    assert not found.estimated
    assert found.q_vv == pytest.approx(20_001 / count, abs=1e-12)
    assert found.d_hat == pytest.approx((1 - 2 / 9 / 0.25) / 3, abs=1e-8)  # the known 0.037


@pytest.mark.parametrize("count", [5002, 300_000])
def test_a_big_plane_is_estimated_closely(count):
    """Two camps in opposite corners, in order, are the hardest case for a sample."""
    voters = np.repeat([[0.0, 0.0], [1.0, 1.0]], count // 2, axis=0)
    found = hk.Simulation(ref.quiet(voters, periodic=False)).diagnostics()
    assert found.estimated
    assert found.q_vv == pytest.approx(0.5, abs=0.002)
    assert found.d_hat == pytest.approx(1 - 0.5**0.5 / 0.521405, abs=0.002)
    assert not hk.Simulation(ref.quiet(voters[:5000])).diagnostics().estimated
