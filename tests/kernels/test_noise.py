"""The stream of random numbers: its formula, its fixed values and its statistics."""

import math

import numpy as np
import pytest
from scipy import stats

import hkviewer as hk
from hkviewer.kernels import noise
from tests import reference as ref


def normals(count, seed=1, step=0, axis=0):
    return noise.draw(count, seed, noise.VOTER_NOISE, step, axis, gaussian=True)


def splitmix(key, counter):
    z = (key + (counter + 1) * 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB % 2**64
    return z ^ (z >> 31)


def box_muller(word):
    u = ((word >> 24) + 0.5) / 2**40
    angle = math.pi * ((word % 2**24 + 0.5) / 2**24 - 0.5)
    return math.sqrt(-2 * math.log(u)) * math.sin(angle)


def test_the_reference_hash_gives_splitmix64s_known_first_output():
    assert splitmix(1234567, 0) == 6457827717110365317


def test_the_stream_is_the_documented_formula():
    run_key = splitmix(9, 0)
    axis_key = splitmix(run_key, 2)
    step_key = splitmix(axis_key, 5)
    expected = [box_muller(splitmix(step_key, agent)) for agent in range(3000)]
    assert normals(3000, seed=9, step=5, axis=2) == pytest.approx(expected, abs=1e-10)


def test_the_first_normals_never_change():
    assert normals(3).tolist() == [0.4831390564522641, -1.1274201506649897, -0.44236534737412414]


def test_the_first_starting_positions_never_change():
    assert hk.Simulation(hk.load("party-base")).voters[:3, 0].tolist() == [
        0.8501811352076813,
        0.8643960610873465,
        0.1710552253495914,
    ]


def test_the_numbers_are_standard_normal_into_the_tails():
    x = normals(4_000_000)
    assert stats.kstest(x, "norm").pvalue > 0.01
    assert [x.mean(), x.var(), stats.skew(x), stats.kurtosis(x)] == pytest.approx(
        [0, 1, 0, 0], abs=0.008
    )
    assert (np.abs(x) > 4).sum() == pytest.approx(2 * stats.norm.sf(4) * len(x), rel=0.25)


def test_agents_steps_axes_and_seeds_are_independent():
    x = normals(500_001)
    next_agent = x[1:]
    next_step = normals(500_000, step=1)
    next_axis = normals(500_000, axis=1)
    next_seed = normals(500_000, seed=2)

    uniform = stats.norm.cdf(x[:-1])
    for other in (next_agent, next_step, next_axis, next_seed):
        cells, _, _ = np.histogram2d(uniform, stats.norm.cdf(other), 30, [(0, 1), (0, 1)])
        assert stats.chisquare(cells.ravel()).pvalue > 0.001


def test_one_agents_numbers_are_white_noise_over_the_steps():
    one_agent = np.array([normals(1, step=step)[0] for step in range(20_000)])
    assert stats.kstest(one_agent, "norm").pvalue > 0.01
    assert abs(np.corrcoef(one_agent[1:], one_agent[:-1])[0, 1]) < 0.025


def test_free_agents_diffuse_at_sigma_squared_t():
    no_forces = {"mu_vv": 0, "mu_pv": 0, "mu_vp": 0, "mu_pp": 0}
    voters = np.full((20_000, 1), 0.5)
    sim = hk.Simulation(ref.quiet(voters, [[0.5]] * 64, sigma_v=0.02, sigma_p=0.01, **no_forces))
    sim.run(4)
    assert sim.voters.std() == pytest.approx(0.04, rel=0.02)
    assert sim.parties.std() == pytest.approx(0.02, rel=0.25)
