"""Crowds and radii that are hard on a neighbour search."""

import numpy as np

RADII = [0, 1e-12, 0.03, 0.1, 0.25, 0.3, 0.5, 0.55, 0.8, 5]


def awkward_crowds(dimensions, rng):
    shape = (403, dimensions)
    yield rng.random(shape)  # Uniform.
    yield rng.random((1, dimensions))  # One voter.
    yield np.full(shape, 0.3)  # All on one point.
    yield rng.integers(0, 11, shape) / 10  # Exactly a radius apart, and on the edge.
    yield rng.integers(0, 5, shape) / 4  # The same, with no rounding.
    yield rng.normal(0, 0.02, shape) % 1  # A cluster across the seam.
    yield 0.2 + 0.1 * rng.integers(0, 2, shape) + 1e-9 * rng.random(shape)  # Nearly a radius apart.
