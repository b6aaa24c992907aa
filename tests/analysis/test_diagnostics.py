"""Q_vv, D̂ and the shares of base, swing and disaffected voters, against their definitions."""

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.analysis.diagnostics import uniform_distance
from tests import reference as ref
from tests.engine.awkward_crowds import RADII, awkward_crowds


@pytest.mark.parametrize(
    ("periodic", "expected"),
    [(True, [0.25, 0.382598, 0.480296]), (False, [1 / 3, 0.521405, 0.661707])],
)
def test_uniform_distance_has_its_known_values(periodic, expected):
    distances = [uniform_distance((1.0,) * dimensions, periodic) for dimensions in (1, 2, 3)]
    assert distances == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("size", [(2.0, 0.5), (1.0,) * 16])
def test_uniform_distance_matches_sampling(size, periodic):
    first, second = np.random.default_rng(0).random((2, 200_000, len(size))) * size
    offsets = first - second
    if periodic:
        offsets -= np.round(offsets / size) * size
    sampled = np.linalg.norm(offsets, axis=1).mean()
    assert uniform_distance(size, periodic) == pytest.approx(sampled, abs=3e-3)


def check_against_numpy(voters, parties, periodic):
    among_voters = ref.distances(voters, voters, periodic)
    to_parties = ref.distances(voters, parties, periodic)
    means = [among_voters.mean()]
    if len(parties):
        means += [to_parties.mean(), ref.distances(parties, parties, periodic).mean()]
    uniform = uniform_distance((1.0,) * voters.shape[1], periodic)

    for radius in RADII:
        scenario = ref.quiet(voters, parties, periodic, r_vv=radius, r_pv=radius)
        result = hk.Simulation(scenario).diagnostics()
        reached = (to_parties < radius).sum(axis=1)
        shares = [(reached == 1).mean(), (reached > 1).mean(), (reached == 0).mean()]
        assert result.q_vv == pytest.approx((among_voters < radius).mean(), abs=1e-12)
        assert result.d_hat == pytest.approx(1 - np.mean(means) / uniform, abs=1e-10)
        assert [result.base, result.swing, result.disaffected] == pytest.approx(shares)
        assert not result.estimated


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("dimensions", [1, 2, 4])
def test_diagnostics_match_numpy(dimensions, periodic):
    rng = np.random.default_rng(2)
    for index, voters in enumerate(awkward_crowds(dimensions, rng)):
        count = 402 + index % 2  # Even and odd crowds are paired differently.
        parties = rng.integers(0, 11, (index % 4, dimensions)) / 10
        check_against_numpy(voters[:count], parties, periodic)


def test_a_big_line_is_exact():
    count = 100_000
    voters = np.arange(count)[:, None] / count
    scenario = ref.quiet(voters, [[0.2], [0.53], [0.86]], r_vv=0.100005)
    result = hk.Simulation(scenario).diagnostics()
    assert not result.estimated
    assert result.q_vv == pytest.approx(20_001 / count, abs=1e-12)
    assert result.d_hat == pytest.approx((1 - 2 / 9 / 0.25) / 3, abs=1e-8)  # The known 0.037.


def two_camps(count):
    """Two camps in opposite corners, in order, are the hardest case for a sample."""
    return np.repeat([[0.0, 0.0], [1.0, 1.0]], count // 2, axis=0)


@pytest.mark.parametrize("count", [5002, 300_000])
def test_a_big_plane_is_estimated_closely(count):
    result = hk.Simulation(ref.quiet(two_camps(count), periodic=False)).diagnostics()
    assert result.estimated
    assert result.q_vv == pytest.approx(0.5, abs=0.002)
    assert result.d_hat == pytest.approx(1 - 0.5**0.5 / 0.521405, abs=0.002)


def test_a_plane_of_5000_voters_is_exact():
    assert not hk.Simulation(ref.quiet(two_camps(5000))).diagnostics().estimated
