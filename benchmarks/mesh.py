"""The mesh's error against the exact sum."""

from itertools import product

import numpy as np

import hkviewer as hk
from benchmarks.common import Rows
from hkviewer.scenario.base import MESH_FROM

_RADII = (0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7)
_CROWDS = {
    "uniform": None,
    "clusters of std 0.025, exactly R_vv apart": 0.025,
    "clusters of std 0.005, exactly R_vv apart": 0.005,
}


def _error(dimensions: int, std: float | None, radius: float, boundary: str) -> float:
    random, shape = np.random.default_rng(0), (MESH_FROM[dimensions], dimensions)
    centres = np.full(shape, 0.25)
    centres[:, :2] += random.integers(0, 2, (shape[0], 2)) * min(radius, 0.5)
    voters = random.normal(centres, std) % 1 if std else random.random(shape)
    scenario = hk.Scenario.from_dict(
        {
            "space": {"dimensions": dimensions, "boundary": boundary},
            "voters": {"positions": voters},
            "model": {"mu_vv": 1, "r_vv": radius, "sigma_v": 0},
            "run": {"dt": 0.01, "method": "mesh"},
        }
    )
    moved, space = hk.Simulation(scenario).run(0.01).voters, scenario.space
    apart = space.displacement(voters[:100, None], voters)
    exact = (apart * (np.linalg.norm(apart, axis=-1, keepdims=True) < radius)).mean(axis=1)
    error = space.displacement(voters[:100], moved[:100]) / 0.01 - exact
    return float(np.sqrt((error**2).sum(axis=1).mean()) / radius)


def accuracy() -> Rows:
    """A table of its own, in units of 0.001 R_vv."""
    yield ()
    yield "voters", "2D", "3D"
    yield ("---",) * 3
    cases = list(product(_RADII, ("periodic", "reflective")))
    for name, std in _CROWDS.items():
        yield name, *(f"{1e3 * max(_error(d, std, *case) for case in cases):.2f}" for d in (2, 3))
