"""The crowds that every benchmark uses, and timing that is fair on a noisy machine."""

import time
from collections.abc import Callable, Iterator

import numpy as np

import hkviewer as hk

Rows = Iterator[tuple[str, ...]]
CROWDS = ("uniform", "clustered")
RADIUS = 0.2


def voters_of(crowd: str, count: int, dimensions: int) -> np.ndarray:
    """Clustered means four clusters of std 0.025, evenly spaced."""
    random = np.random.default_rng(0)
    if crowd == "uniform":
        return random.random((count, dimensions))
    if crowd == "within 1e-9":
        return 0.3 + 0.2 * random.integers(0, 2, (count, 1)) + 1e-9 * random.random((count, 1))
    centres = (
        [[0.125], [0.375], [0.625], [0.875]]
        if dimensions == 1
        else [np.resize([x, y], dimensions) for x in (0.25, 0.75) for y in (0.25, 0.75)]
    )
    return random.normal(np.array(centres)[random.integers(0, 4, count)], 0.025) % 1


def scenario_of(voters: np.ndarray, method: str = "exact", noise: float = 0.005) -> hk.Scenario:
    """Every force is worked out, but is too weak to change the crowd's shape while it is timed."""
    dimensions = voters.shape[1]
    return hk.Scenario.from_dict(
        {
            "space": {"dimensions": dimensions},
            "voters": {"positions": voters},
            "parties": [{"position": [x] * dimensions} for x in (0.2, 0.53, 0.86)],
            "model": {"r_vv": RADIUS, "mu_vv": 1e-12, "mu_pv": 1e-12, "sigma_v": noise},
            "run": {"method": method},
        }
    )


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def side_by_side(*works: Callable[[], object], rounds: int = 9) -> list[float]:
    """The median time of each, taking turns in an order that changes from round to round."""
    random, times = np.random.default_rng(0), np.empty((rounds, len(works)))
    for row in times:
        for index in random.permutation(len(works)):
            row[index] = seconds(works[index])
    return list(np.median(times, axis=0))
