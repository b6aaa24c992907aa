"""Measures of how far apart voters and parties stand."""

import math

import numpy as np

from hkviewer.analysis.clusters import MAX_DIMENSIONS
from hkviewer.analysis.measures.base import Measure, Moment
from hkviewer.analysis.state import State

_SCALE_STEPS = 10
"""Dalton's index and Esteban–Ray see the first issue as a scale from 0 to this."""


def _mean_and_variance_on_line(x: np.ndarray, shares: np.ndarray) -> tuple[float, float]:
    mean = shares @ x
    variance = shares @ (x - mean) ** 2
    return float(mean), float(variance)


def _mean_and_variance(
    x: np.ndarray, period: float | None, weights: np.ndarray | None = None
) -> tuple[float, float]:
    """Return the mean and the variance of `x`. Any `weights` add up to 1.

    With a `period`, the values lie on a circle. It is cut open wherever that gives the least
    variance, as for Fréchet's mean.
    """
    shares = np.full(len(x), 1 / len(x)) if weights is None else weights
    mean, variance = _mean_and_variance_on_line(x, shares)
    if period is None:
        return mean, variance

    if weights is not None:
        shares = shares[np.argsort(x)]
    unrolled = np.sort(x)

    # A cut before index k moves the first k values up by a period. That adds `period` times
    # variance_gain[k] to the variance.
    moved_share = np.zeros(len(x))
    moved_share[1:] = shares[:-1].cumsum()
    moved_deviation = np.zeros(len(x))
    moved_deviation[1:] = (shares * (unrolled - mean))[:-1].cumsum()
    variance_gain = 2 * moved_deviation + period * moved_share * (1 - moved_share)

    cut = np.argmin(variance_gain)
    unrolled[:cut] += period
    mean, variance = _mean_and_variance_on_line(unrolled, shares)
    return mean % period, variance


def _voters_mean_and_variance(state: State) -> tuple[np.ndarray, np.ndarray]:
    """Return the voters' mean and their variance on each axis, each of shape (d,)."""

    def compute() -> tuple[np.ndarray, np.ndarray]:
        means = np.empty(state.space.dimensions)
        variances = np.empty(state.space.dimensions)
        for axis, side in enumerate(state.space.size):
            period = side if state.space.periodic else None
            means[axis], variances[axis] = _mean_and_variance(state.voters[:, axis], period)
        return means, variances

    return state.cached("moments", compute)


def _cluster_count(moment: Moment) -> float:
    if moment.state.space.dimensions > MAX_DIMENSIONS:
        return math.nan
    return len(moment.clusters)


def _spread(moment: Moment) -> float:
    _, variances = _voters_mean_and_variance(moment.state)
    return math.sqrt(variances.sum())


def _dalton(moment: Moment) -> float:
    """Return twice the vote-weighted std of the parties, on a scale from 0 to 10."""
    state = moment.state
    shares = np.array(moment.tally.shares)
    if not shares.any():
        return math.nan

    places = state.parties[:, 0] / state.space.size[0]
    period = 1.0 if state.space.periodic else None
    _, variance = _mean_and_variance(places, period, shares)
    return 2 * _SCALE_STEPS * math.sqrt(variance)


def _esteban_ray(moment: Moment) -> float:
    """Return 4 Σ Σ π_i² π_j |y_i − y_j|.

    The points y_i are the tenths of the first issue, from 0 to 1, and π_i is the share of the
    voters who are nearest to y_i.
    """
    space = moment.state.space
    points = _SCALE_STEPS if space.periodic else _SCALE_STEPS + 1  # On a circle, the ends are one.

    opinions = moment.state.voters[:, 0] / space.size[0]
    nearest = np.floor(opinions * _SCALE_STEPS + 0.5).astype(int)
    shares = np.bincount(nearest % points, minlength=points) / len(nearest)

    positions = np.arange(points) / _SCALE_STEPS
    distances = np.abs(positions[:, None] - positions[None, :])
    if space.periodic:
        distances = np.minimum(distances, 1 - distances)
    return float(4 * shares**2 @ distances @ shares)


def _eccentricity(moment: Moment) -> float:
    state = moment.state
    if not state.stands.any():  # No party stands for election; media outlets do not count.
        return math.nan
    mean_voter, _ = _voters_mean_and_variance(state)
    [distances] = state.distances_to_parties(mean_voter[None, :])
    return float(distances[state.stands].mean())


CLUSTER_COUNT = Measure(
    "cluster_count",
    "Clusters",
    "The number of clusters of voters, in 1D and 2D.",
    _cluster_count,
    rank=8,
    digits=0,
    on_demand=True,
)
SPREAD = Measure(
    "spread",
    "Voters' spread",
    "The root mean square distance of the voters from their mean.",
    _spread,
    rank=9,
    on_demand=True,
)
DALTON = Measure(
    "dalton",
    "Dalton's index",
    "20 × the vote-weighted std of the parties on the first issue: from 0 to 10.",
    _dalton,
    rank=10,
    on_demand=True,
)
ESTEBAN_RAY = Measure(
    "esteban_ray",
    "Esteban–Ray",
    "The voters' polarisation on the first issue, with α = 1: from 0 to 1.",
    _esteban_ray,
    rank=11,
    on_demand=True,
)
ECCENTRICITY = Measure(
    "eccentricity",
    "Eccentricity",
    "The parties' mean distance from the voters' mean.",
    _eccentricity,
    rank=12,
    on_demand=True,
)
