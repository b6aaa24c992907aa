"""Q_vv = share of ordered voter pairs closer than R_vv;  D̂ = 1 − (m_vv + m_vp + m_pp) / (3 k_d)."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hkviewer.analysis.state import State
from hkviewer.kernels import counting, noise
from hkviewer.kernels.geometry import padded, squared_limit

EXACT_UP_TO = 5000
"""Voters, in two or more dimensions. 1D is always exact."""
SAMPLED_PAIRS = 8_000_000
"""Gives a standard error below 0.0002 in Q_vv and 0.0005 in D̂."""


@dataclass(frozen=True)
class Diagnostics:
    """Q_vv = share of voter pairs closer than R_vv;  D̂ = 1 − (m_vv + m_vp + m_pp) / (3 k_d).

    Each m is a mean distance over ordered pairs of voters (v) and parties (p), and k_d is that
    between two uniform points of the space. With no parties, D̂ = 1 − m_vv / k_d. Get one from
    `Simulation.diagnostics`.

    Attributes:
        q_vv: Q_vv, from 0 to 1. Pairs are ordered, and include each voter with itself. It is about
            1/n for n equal clusters that are narrower than R_vv, and further apart.
        d_hat: D̂, which is near 0 when voters and parties are spread evenly, and 1 when all agree.
        base: The share of voters within reach of exactly one party, from 0 to 1.
        swing: The share within reach of several.
        disaffected: The share within reach of none.
        estimated: Whether `q_vv` and `d_hat` come from a sample of pairs, as they do above 5,000
            voters in two or more dimensions. Their standard errors are below 0.0002 and 0.0005.

    Example:
        >>> pair = hk.load("party-base").replace({"voters.positions": [[0.25], [0.5]]})
        >>> found = hk.Simulation(pair).diagnostics()
        >>> found.q_vv, found.base, found.swing, found.disaffected
        (0.5, 0.5, 0.0, 0.5)
    """

    q_vv: float
    d_hat: float
    base: float
    swing: float
    disaffected: float
    estimated: bool = False


@lru_cache(maxsize=32)
def uniform_distance(size: tuple[float, ...], periodic: bool) -> float:
    """Return k_d, the mean distance between two uniform points of a space with the sides `size`.

    If it is `periodic`, distances go the shortest way. With S the squared distance, k_d comes
    from E √S = ∫ (1 − E exp(−u² S)) / u² du / √π, whose expectation factors by axis.
    """
    if len(size) == 1:
        return size[0] / (4 if periodic else 3)
    step = 0.05
    u = np.exp(np.arange(-30, 30, step))
    logarithm = np.zeros_like(u)
    for side in size:
        a = u * (side / 2 if periodic else side)
        mean = math.sqrt(math.pi) / 2 * np.array([math.erf(x) for x in a]) / a
        series = -a * a / 3
        if not periodic:
            mean, series = 2 * mean + np.expm1(-a * a) / (a * a), series / 2
        logarithm += np.where(a < 1e-3, series, np.log(mean))
    return float(np.sum(-np.expm1(logarithm) / u) * step / math.sqrt(math.pi))


@lru_cache(maxsize=2)
def _mixed_order(count: int) -> np.ndarray:
    return noise.shuffled(count, 0, noise.PAIRING).astype(np.int32)


def _voter_pairs(state: State) -> tuple[float, float, bool]:
    """Over distinct pairs: the share that is close, the mean distance, and whether sampled."""
    count, radius = state.count, state.setup.model.r_vv
    if count == 1:
        return 0.0, 0.0, False
    if state.space.dimensions == 1:
        close, distance = state.line_pairs
        pairs = count * (count - 1) // 2
        return close / pairs, distance / pairs, False
    # Voter i meets i + 1, i + 2, … around a ring. In a shuffled ring the first few shifts are a
    # sample in which every voter counts equally; half way round, they are all pairs.
    sampled, crowd, shifts = count > EXACT_UP_TO, state.crowd, (count - 1) // 2
    if sampled:
        crowd, shifts = np.full_like(crowd, np.nan), -(-SAMPLED_PAIRS // count)
        for axis, row in enumerate(state.crowd):
            np.take(row, _mixed_order(count), out=crowd[axis, :count], mode="clip")
    again = crowd[:, np.arange(padded(count) - count + shifts + 1) % count]
    ring = np.ascontiguousarray(np.concatenate([crowd[:, :count], again], axis=1))
    arguments = (crowd, ring, state.box, squared_limit(radius))
    close, distance = counting.pairs_by_shift(*arguments, 1, shifts + 1)
    pairs = count * shifts
    if not sampled and count % 2 == 0:
        opposite = counting.pairs_by_shift(*arguments, shifts + 1, shifts + 2)
        close, distance = close + opposite[0] / 2, distance + opposite[1] / 2
        pairs += count // 2
    return close / pairs, distance / pairs, sampled


def diagnose(state: State) -> Diagnostics:
    """Return the diagnostics of `state`. A big crowd's pairs are sampled, always the same ones."""
    count, census = state.count, state.census
    key = ("pairs", state.setup.model.r_vv)
    close, distance, sampled = state.remember(key, lambda: _voter_pairs(state))
    distinct = (count - 1) / count
    means = [distance * distinct]
    if len(state.parties):
        means += [census.mean_distance, census.party_distance]
    uniform = uniform_distance(state.space.size, state.space.periodic)
    return Diagnostics(
        q_vv=(close * (count - 1) + (state.setup.model.r_vv > 0)) / count,
        d_hat=1 - sum(means) / (len(means) * uniform),
        base=(count - census.swing - census.disaffected) / count,
        swing=census.swing / count,
        disaffected=census.disaffected / count,
        estimated=sampled,
    )
