"""The crowds that every benchmark uses, and timing that is fair on a noisy machine.

script_cases.py imports this file while it runs another commit's hkviewer. So it may use only the
public interface, and no other module of the benchmarks.
"""

import time
from collections.abc import Callable

import numpy as np

import hkviewer as hk

Work = Callable[[], object]
"""Something to time."""

CROWDS = ("uniform", "clustered")
RADIUS = 0.2
CLUSTER_STD = 0.025


def voters_of(crowd: str, count: int, dimensions: int) -> np.ndarray:
    """Return voters' positions, (count, dimensions), for one of the `CROWDS`.

    Clustered voters are in four clusters, evenly spaced.
    """
    random = np.random.default_rng(0)
    if crowd == "uniform":
        return random.random((count, dimensions))
    cluster_of_voter = random.integers(0, 4, count)
    centres = _cluster_centres(dimensions)[cluster_of_voter]
    return random.normal(centres, CLUSTER_STD) % 1


def _cluster_centres(dimensions: int) -> np.ndarray:
    if dimensions == 1:
        return np.array([[0.125], [0.375], [0.625], [0.875]])
    corners = [(0.25, 0.25), (0.25, 0.75), (0.75, 0.25), (0.75, 0.75)]
    # Further axes repeat the first two.
    return np.array([np.resize(corner, dimensions) for corner in corners])


def scenario_of(voters: np.ndarray, method: str = "exact", noise: float = 0.005) -> hk.Scenario:
    """Return a scenario of these voters and three parties.

    Every force is worked out, but is too weak to change the crowd's shape while it is timed.
    """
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


def seconds_taken(work: Work) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def median_seconds(*works: Work, rounds: int = 9) -> list[float]:
    """Return the median time of each work. They take turns, in a new order in each round."""
    random = np.random.default_rng(0)
    seconds = np.empty((rounds, len(works)))
    for round_number in range(rounds):
        for index in random.permutation(len(works)):
            seconds[round_number, index] = seconds_taken(works[index])
    return list(np.median(seconds, axis=0))
