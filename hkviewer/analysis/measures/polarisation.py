"""How far apart voters and parties stand."""

import math

import numpy as np

from hkviewer.analysis.clusters import MAX_DIMENSIONS
from hkviewer.analysis.measures.base import Measure, Moment
from hkviewer.analysis.state import State


def _mean_and_variance(
    x: np.ndarray, period: float | None, weights: np.ndarray | None = None
) -> tuple[float, float]:
    """A circle is cut open wherever that gives the least variance, as for Fréchet's mean."""
    shares = np.full(len(x), 1 / len(x)) if weights is None else weights
    mean = shares @ x
    variance = shares @ (x - mean) ** 2
    if period is None:
        return float(mean), float(variance)
    x, shares = np.sort(x), shares if weights is None else shares[np.argsort(x)]
    moved, moment = np.zeros((2, len(x)))
    moved[1:], moment[1:] = shares[:-1].cumsum(), (shares * (x - mean))[:-1].cumsum()
    cut = np.argmin(2 * moment + period * moved * (1 - moved))
    x[:cut] += period
    mean, variance = _mean_and_variance(x, None, shares)
    return mean % period, variance


def _voter_moments(state: State) -> np.ndarray:
    """(2, d): the voters' mean and variance on each axis."""
    periods = [side if state.space.periodic else None for side in state.space.size]
    return state.remember(
        "moments", lambda: np.transpose(list(map(_mean_and_variance, state.voters.T, periods)))
    )


def _eccentricity(moment: Moment) -> float:
    state = moment.state
    if not state.stands.any():
        return math.nan
    return float(state.distances_to_parties(_voter_moments(state)[:1])[0, state.stands].mean())


def _dalton(moment: Moment) -> float:
    state, shares = moment.state, np.array(moment.tally.shares)
    if not shares.any():
        return math.nan
    places = state.parties[:, 0] / state.space.size[0]
    return 20 * math.sqrt(
        _mean_and_variance(places, 1.0 if state.space.periodic else None, shares)[1]
    )


def _esteban_ray(moment: Moment) -> float:
    space, points = moment.state.space, 10 if moment.state.space.periodic else 11
    nearest = np.floor(moment.state.voters[:, 0] / space.size[0] * 10 + 0.5).astype(int)
    shares = np.bincount(nearest % points, minlength=points) / len(nearest)
    apart = np.abs(np.subtract.outer(*[np.arange(points) / 10] * 2))
    return float(
        4 * shares**2 @ (np.minimum(apart, 1 - apart) if space.periodic else apart) @ shares
    )


CLUSTER_COUNT = Measure(
    "cluster_count",
    "Clusters",
    "The number of clusters of voters, in 1D and 2D.",
    lambda m: len(m.clusters) if m.state.space.dimensions <= MAX_DIMENSIONS else math.nan,
    rank=8,
    digits=0,
    on_demand=True,
)
SPREAD = Measure(
    "spread",
    "Voters' spread",
    "The root mean square distance of the voters from their mean.",
    lambda moment: math.sqrt(_voter_moments(moment.state)[1].sum()),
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
