"""The test of whether a measure has settled by the end of a run."""

import numpy as np
import pytest

from hkviewer.sweep.cell_run import is_stationary


@pytest.fixture
def noise():
    return np.random.default_rng(0).normal(size=200)


def test_white_noise_is_stationary(noise):
    assert is_stationary(noise)


def test_a_constant_is_stationary():
    assert is_stationary(np.ones(50))


def test_a_random_walk_is_not_stationary(noise):
    assert not is_stationary(noise.cumsum())


def test_a_trend_is_not_stationary(noise):
    assert not is_stationary(np.arange(200) + noise)
