"""The diagnostics of a state: clustering (Q_vv), consensus (D̂), and the voters' allegiance.

A voter's allegiance is which parties reach it. The "crowd" is the voters' positions as the kernels
take them: a row for each axis, padded with NaN.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels import counting, noise
from hkviewer.kernels.geometry import padded, squared_limit

EXACT_UP_TO = 5000
"""In two or more dimensions, pairs are sampled above this many voters. 1D is always exact."""
SAMPLED_PAIRS = 8_000_000
"""The size of that sample. It gives a standard error below 0.0002 in Q_vv and 0.0005 in D̂."""


@dataclass(frozen=True)
class Diagnostics:
    """How clustered the voters are, how near all are to consensus, and whom the parties reach.

    The clustering Q_vv is the share of pairs of voters closer than R_vv, the radius within which
    they hear each other. The consensus is D̂ = 1 − (m_vv + m_vp + m_pp) / (3 k_d).

    Each m is a mean distance over ordered pairs of voters (v) and parties (p), and k_d is that
    between two uniform points of the space. With no parties, D̂ = 1 − m_vv / k_d. Get one from
    `Simulation.diagnostics`.

    Attributes:
        q_vv: The clustering, from 0 to 1. Pairs are ordered, and include each voter with itself. It
            is about 1/n for n equal clusters that are narrower than R_vv, and further apart.
        d_hat: The consensus: near 0 when voters and parties are spread evenly, 1 when all agree.
        base: The share of voters within reach of exactly one party, from 0 to 1.
        swing: The share within reach of several.
        disaffected: The share within reach of none.
        estimated: Whether `q_vv` and `d_hat` come from a sample of pairs, as they do above 5,000
            voters in two or more dimensions. Their standard errors are below 0.0002 and 0.0005.

    Example:
        >>> pair = hk.load("party-base").replace({"voters.positions": [[0.25], [0.5]]})
        >>> result = hk.Simulation(pair).diagnostics()
        >>> result.q_vv, result.base, result.swing, result.disaffected
        (0.5, 0.5, 0.0, 0.5)
    """

    q_vv: float
    d_hat: float
    base: float
    swing: float
    disaffected: float
    estimated: bool = False


class _PairMeans(NamedTuple):
    """Means over the pairs of distinct voters."""

    close: float
    """The share of pairs that are closer than R_vv."""
    distance: float
    sampled: bool
    """Whether only a sample of the pairs was taken."""


def _log_mean_gaussian(u: np.ndarray, side: float, periodic: bool) -> np.ndarray:
    """Return ln E exp(−u² x²), where x is the distance between two uniform points of one axis."""
    greatest_distance = side / 2 if periodic else side
    a = u * greatest_distance
    # On a circle, x is uniform up to the greatest distance. Between walls, its density falls
    # linearly to 0 there, which the `if` below corrects for.
    mean = math.sqrt(math.pi) / 2 * np.array([math.erf(x) for x in a]) / a
    # For a small `a` the mean is nearly 1, and the first term of its series is more accurate.
    series = -a * a / 3
    if not periodic:
        mean = 2 * mean + np.expm1(-a * a) / (a * a)
        series = series / 2
    return np.asarray(np.where(a < 1e-3, series, np.log(mean)))


@lru_cache(maxsize=32)
def uniform_distance(size: tuple[float, ...], periodic: bool) -> float:
    """Return k_d, the mean distance between two uniform points of a space with the sides `size`.

    If it is `periodic`, distances go the shortest way. With S the squared distance, k_d comes
    from E √S = ∫ (1 − E exp(−u² S)) / u² du / √π, whose expectation factors by axis.
    """
    if len(size) == 1:
        return size[0] / (4 if periodic else 3)  # The exact means on a circle and on a segment.

    # The integral is a sum over even steps in ln u.
    step = 0.05
    u = np.exp(np.arange(-30, 30, step))
    log_expectation = np.zeros_like(u)
    for side in size:
        log_expectation += _log_mean_gaussian(u, side, periodic)
    return float(np.sum(-np.expm1(log_expectation) / u) * step / math.sqrt(math.pi))


@lru_cache(maxsize=2)
def _sampling_order(count: int) -> np.ndarray:
    """Return a random order of the voters, which is the same for every run and step."""
    return noise.shuffled(count, seed=0, stream=noise.PAIRING).astype(np.int32)


def _shuffled_crowd(state: State) -> np.ndarray:
    crowd = np.full_like(state.crowd, np.nan)
    for axis, row in enumerate(state.crowd):
        # In its default mode, `take` would write to a buffer first. No index is out of range.
        np.take(row, _sampling_order(state.count), out=crowd[axis, : state.count], mode="clip")
    return crowd


def _ring_of(crowd: np.ndarray, count: int, greatest_shift: int) -> np.ndarray:
    """Return the voters without their padding, repeated for as far as `pairs_by_shift` reads."""
    extra = padded(count) - count + greatest_shift
    repeated = crowd[:, np.arange(extra) % count]
    return np.ascontiguousarray(np.concatenate([crowd[:, :count], repeated], axis=1))


def _pair_means_by_shift(state: State) -> _PairMeans:
    """Pair each voter i with i + 1, i + 2, …, as if the list of voters were closed into a ring.

    The shifts up to half way round give all pairs. In a shuffled ring, the first few shifts give a
    sample in which every voter counts equally.
    """
    count = state.count
    sampled = count > EXACT_UP_TO
    if sampled:
        crowd = _shuffled_crowd(state)
        shifts = math.ceil(SAMPLED_PAIRS / count)
    else:
        crowd = state.crowd
        shifts = (count - 1) // 2

    ring = _ring_of(crowd, count, greatest_shift=shifts + 1)
    limit = squared_limit(state.setup.model.r_vv)
    close, distance = counting.pairs_by_shift(
        crowd, ring, state.box, limit, first=1, last=shifts + 1
    )
    pairs = count * shifts

    if not sampled and count % 2 == 0:
        # The shift of exactly half the ring meets each of its pairs twice.
        opposite_close, opposite_distance = counting.pairs_by_shift(
            crowd, ring, state.box, limit, first=shifts + 1, last=shifts + 2
        )
        close += opposite_close / 2
        distance += opposite_distance / 2
        pairs += count // 2
    return _PairMeans(close / pairs, distance / pairs, sampled)


def _pair_means(state: State) -> _PairMeans:
    if state.count == 1:
        return _PairMeans(close=0.0, distance=0.0, sampled=False)
    if state.space.dimensions > 1:
        return _pair_means_by_shift(state)

    close, distance = state.line_pairs
    pairs = state.count * (state.count - 1) // 2
    return _PairMeans(close / pairs, distance / pairs, sampled=False)


def diagnose(state: State) -> Diagnostics:
    """Return the diagnostics of `state`. A big crowd's pairs are sampled, always the same ones."""
    count = state.count
    census = state.census
    r_vv = state.setup.model.r_vv
    pairs = state.cached(("pairs", r_vv), lambda: _pair_means(state))

    # Both definitions also pair each voter with itself, at a distance of 0.
    close_to_itself = 1 if r_vv > 0 else 0
    q_vv = (pairs.close * (count - 1) + close_to_itself) / count
    distinct_share = (count - 1) / count
    mean_distances = [pairs.distance * distinct_share]
    if len(state.parties):
        mean_distances += [census.mean_distance, census.party_distance]
    uniform = uniform_distance(state.space.size, state.space.periodic)

    return Diagnostics(
        q_vv=q_vv,
        d_hat=1 - sum(mean_distances) / (len(mean_distances) * uniform),
        base=(count - census.swing - census.disaffected) / count,
        swing=census.swing / count,
        disaffected=census.disaffected / count,
        estimated=pairs.sampled,
    )
