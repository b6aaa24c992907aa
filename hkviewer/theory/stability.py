"""The linear stability of uniform voters: which ripples grow into clusters, and at what noise.

With R = R_vv, a ripple with the wave vector k grows at the rate

    γ(k) = d μ_pv − 2π²|k|² σ_v² + μ_vv (2π)^{d/2} R^d s^{1−d/2} J_{d/2+1}(s),  s = 2π R |k|.

The terms are the pull of the parties in d dimensions, the damping by the noise σ_v, and the voters'
pull on each other, of strength μ_vv and radius R_vv. J is a Bessel function. Rings of influence
weight a voter's neighbours by their distance.

If the sides of the space are not 1, k has the entries n / size for whole n, and the voters' term is
divided by the volume. With rings, that term is a weighted sum over their radii.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from hkviewer.scenario.influence import EVEN, Rings, discs_of
from hkviewer.scenario.types import Setup, Space
from hkviewer.theory.assumptions import (
    UNSTABLE_STEPS,
    attracts_evenly,
    by_neighbours,
    can_move,
    long_steps,
    plain_setup,
    pulling_parties,
    unlike_parties,
    unlike_voters,
)
from hkviewer.theory.melting import FrozenSetup, Thresholds, ThresholdSearch
from hkviewer.theory.shells import unit_ball_volume

SHORT_REACH = "the parties do not reach every voter"
WALLS = "the space has walls"
MOVING_PARTIES = "the parties move"
_LONG_STEP = 0.4
"""From this rate × dt on, the steps spread a cluster as a tenth more noise would."""
_RIVAL = 0.7
"""A ripple that grows at least this share as fast as the fastest may win instead."""
_FEW = 4.5
"""Fewer clusters than this, if they repel each other, may fit the space badly and split."""
_MOST_WAVE_NUMBERS = 400


def _bessel_ratio(order: float, s: np.ndarray) -> np.ndarray:
    """Return J_ν(s) / s^ν for an order ν ≥ 3/2.

    It sums Poisson's integral, because importing SciPy would stall the window.
    """
    point_count = 512 + int(min(np.abs(s).max(initial=0.0), 8000))  # A greater s oscillates faster.
    angles = (np.arange(point_count) + 0.5) * (math.pi / point_count)
    integrand = np.cos(s[..., None] * np.cos(angles)) * np.sin(angles) ** (2 * order)
    mean = integrand.mean(axis=-1)
    return np.asarray(mean * math.sqrt(math.pi) / (2**order * math.gamma(order + 0.5)))


@dataclass(frozen=True)
class Stability:
    """γ(k) = d μ_pv − 2π²|k|² σ_v² + μ_vv (2π)^{d/2} R^d s^{1−d/2} J_{d/2+1}(s),  s = 2π R |k|.

    A ripple k on uniform voters in a periodic space of d dimensions grows at this rate, with
    R = R_vv. The last term is divided by the volume of the space. The critical noise `sigma_c` is
    the least σ_v at which none grows. With parties, it does not say where clusters form or melt:
    `sigma_form` and `sigma_melt` do.

    Attributes:
        size: The side of the space along each axis.
        mu_vv: The strength of the voters' pull on each other, per unit of simulated time.
        r_vv: The radius of that pull, but no more than the diagonal of the space.
        mu_pv: The strength of the parties' pull on voters; 0 if there are no parties.
        sigma_v: The voters' noise, in the units of the space per √(simulated time).
        caveats: Which of the formula's assumptions do not hold, as phrases; empty if all do.
        held: The space, the rules and the parties' positions, for which `sigma_form` and
            `sigma_melt` are found.
        rings: The rings of influence. The last term is summed over their edges, each with the step
            in weight there. When dividing by neighbours, the weights are divided by the weight
            that a voter hears in a uniform crowd.
        melting_caveats: Why a run may not form and lose its clusters at those two noises, as
            phrases; empty if it should.

    Example:
        >>> stability = hk.Simulation(hk.load("party-base")).theory().stability
        >>> round(stability.sigma_c, 3), stability.caveats
        (0.234, ('the parties do not reach every voter',))
    """

    size: tuple[float, ...]
    mu_vv: float
    r_vv: float
    mu_pv: float
    sigma_v: float
    caveats: tuple[str, ...] = ()
    held: FrozenSetup | None = field(default=None, repr=False, compare=False)
    rings: Rings = EVEN
    melting_caveats: tuple[str, ...] = ()

    def _noiseless_growth_rate(self, k: Any) -> np.ndarray:
        """Return γ(k) without its noise term."""
        d = len(self.size)
        voters_term = 0.0
        for disc in discs_of(self.rings):
            radius = disc.edge * self.r_vv
            s = np.asarray(2 * math.pi * radius * np.asarray(k, dtype=float))
            strength = self.mu_vv * (2 * math.pi) ** (d / 2) * radius**d / math.prod(self.size)
            voters_term += disc.weight * strength * s**2 * _bessel_ratio(d / 2 + 1, s)
        return np.asarray(d * self.mu_pv + voters_term)

    @property
    def inner_radius(self) -> float:
        """The edge of the innermost ring, which sets the shortest ripples; without rings, R_vv."""
        innermost_edge, _ = self.rings[0]
        return innermost_edge * self.r_vv

    def growth_rate(self, k: Any) -> np.ndarray:
        """Return γ, per unit of simulated time. A ripple grows where it is positive.

        Args:
            k: A wave number |k|, or an array of them, in whole waves per unit of length.

        Returns:
            The rates, in the shape of `k`.

        Example:
            >>> stability = hk.Simulation(hk.load("party-base")).theory().stability
            >>> (stability.growth_rate([1, 20]) > 0).tolist()
            [True, False]
        """
        damping = 2 * math.pi**2 * np.square(k) * self.sigma_v**2
        rates: np.ndarray = self._noiseless_growth_rate(k) - damping
        return rates

    @property
    def lowest_k(self) -> float:
        """The wave number of the longest ripple that fits: one wave along the longest side."""
        return 1 / max(self.size)

    def wave_numbers(self, up_to: float) -> np.ndarray:
        """Return the lengths |k| that fit the space, or the first few hundred of them.

        Args:
            up_to: The greatest that is wanted, in whole waves per unit of length.

        Returns:
            A rising array, without 0.

        Example:
            >>> hk.Simulation(hk.load("party-base")).theory().stability.wave_numbers(3).tolist()
            [1.0, 2.0, 3.0]
        """
        # Build up the values of |k|² an axis at a time. Rounding lets equal sums count as one.
        squares: np.ndarray = np.zeros(1)
        for side in self.size:
            along_axis = np.arange(int(up_to * side) + 1) / side
            sums = np.add.outer(squares, along_axis**2)
            wanted = sums[sums <= up_to**2 + 1e-9]
            squares = np.unique(np.round(wanted, 12))[:_MOST_WAVE_NUMBERS]
        without_zero = squares[1:]
        return np.asarray(np.sqrt(without_zero))

    def _candidate_wave_numbers(self) -> np.ndarray:
        """Return the wave numbers of the ripples that could be the last to die as noise rises."""
        # With even attraction the longest ripples die last. Rings can favour short ones.
        highest = 12 * self.lowest_k
        if not attracts_evenly(self.rings):
            waves_in_a_ring = 2 + len(self.size) / 4
            highest = max(highest, waves_in_a_ring / max(self.inner_radius, 1e-3))

        k = self.wave_numbers(min(highest, _MOST_WAVE_NUMBERS * self.lowest_k))
        if highest > k[-1] + self.lowest_k:  # Too many fit to list them, so sample the rest.
            k = np.append(k, np.geomspace(k[-1], highest, _MOST_WAVE_NUMBERS))
        return k

    @property
    def sigma_c(self) -> float:
        """The least σ_v at which no ripple grows."""
        k = self._candidate_wave_numbers()
        critical_variances = self._noiseless_growth_rate(k) / (2 * math.pi**2 * k**2)
        return math.sqrt(max(float(critical_variances.max()), 0.0))

    @cached_property
    def _thresholds(self) -> Thresholds:
        if self.held:
            return search_thresholds(self).thresholds
        sigma_form = _known_sigma_form(self)
        if sigma_form == 0:  # No clusters form at any noise.
            sigma_form = None
        return Thresholds(sigma_form, None, "the parties' places are not known")

    @property
    def sigma_form(self) -> float | None:
        """The greatest σ_v at which uniform voters gather, until their contrast is at least 0.2.

        The parties are held where they are. If none pulls and the formula's assumptions hold, it
        is `sigma_c`. It is None if groups have noise of their own, if the pull is divided by
        neighbours, or if no noise gives that contrast. Unless it is `sigma_c`, it is also None
        beyond two dimensions, and for a radius that is too short for the grid. It is worked out
        when first read, which can take seconds in 2D.
        """
        return self._thresholds.sigma_form

    @property
    def sigma_melt(self) -> float | None:
        """The greatest σ_v at which any stable rest has a contrast of 0.2: where clusters melt.

        It is never below `sigma_form`. Between the two, uniform voters stay so, and one large
        cluster lasts; several smaller ones melt sooner. It is None where `sigma_form` is. Beyond
        two dimensions it is also None if a ring repels, or if R_vv exceeds 0.4 of the shortest
        side.
        """
        return self._thresholds.sigma_melt

    @property
    def spacing(self) -> float | None:
        """How far apart the first clusters stand: 2.29 R_vv in 1D, at little noise.

        It comes from the fastest ripple, and in 2D is that of a hexagonal pattern. Noise makes
        clusters merge later. It is None if parties pull, if no ripple grows, beyond 2D, and if
        voters differ, divide by neighbours or listen further than half the space. With rings it is
        also None if no single ripple stands out. If a ring repels, it is given only on a periodic
        line, if no ring further out attracts, and if the clusters are not likely to split.
        """
        dimensions = len(self.size)
        assumptions_fail = any(reason != WALLS for reason in self.caveats)
        if self.mu_pv or assumptions_fail or dimensions > 2 or self.sigma_v >= self.sigma_c:
            return None
        k = _winning_ripple(replace(self, held=None))
        if k is None:
            return None
        if dimensions == 1:
            return 1 / k
        return 2 / (math.sqrt(3) * k)  # The rows of a hexagonal pattern are 1 / k apart.

    @property
    def cluster_count(self) -> float | None:
        """How many clusters fit the space at that `spacing`, unrounded; None where it is None."""
        spacing = self.spacing
        if spacing is None:
            return None
        # In 2D, each cluster has a hexagon to itself.
        room_per_cluster = spacing if len(self.size) == 1 else spacing**2 * math.sqrt(3) / 2
        return max(math.prod(self.size) / room_per_cluster, 1.0)

    def _small_radius_form(self, power: int) -> float:
        """Return σ_c from the expansion for small R_vv, with R_vv raised to this `power`."""
        d = len(self.size)
        volume = math.prod(self.size)
        parties_term = d * self.mu_pv / (2 * math.pi**2 * self.lowest_k**2)
        coefficient = 4 * math.pi ** (d / 2) / (d * (d + 2) * math.gamma(d / 2) * volume)
        radius_to_the_power = sum(
            disc.weight * (disc.edge * self.r_vv) ** power for disc in discs_of(self.rings)
        )
        voters_term = coefficient * self.mu_vv * radius_to_the_power
        return math.sqrt(max(parties_term + voters_term, 0.0))

    @property
    def sigma_c_small_radius(self) -> float:
        """The critical noise from expanding γ for small R_vv. In a space with sides of 1,

        σ_c² ≈ d μ_pv / (2π²) + 4 π^{d/2} μ_vv R_vv^{d+2} / (d (d + 2) Γ(d/2))
        """
        return self._small_radius_form(power=len(self.size) + 2)

    @property
    def sigma_c_published(self) -> float:
        """The paper's small-radius form. It has R_vv³ in every dimension, which only suits 1D."""
        return self._small_radius_form(power=3)


def _repulsion_blurs_the_ripples(stability: Stability) -> bool:
    """Return whether repelled voters pile up at walls, form stripes, or split their clusters."""
    weights = [weight for _, weight in stability.rings]
    repelling_rings = [ring for ring, weight in enumerate(weights) if weight < 0]
    if not repelling_rings:
        return False
    first_repelling = repelling_rings[0]
    attracts_further_out = max(weights[first_repelling:]) > 0
    return attracts_further_out or WALLS in stability.caveats or len(stability.size) > 1


def _first_peak(stability: Stability) -> float:
    """Return the k at which γ peaks under even attraction, or the lowest k that fits the space."""
    s = np.linspace(0, 3.6, 721)[1:]  # The first peak is the highest, and lies at s ≤ 2.74.
    k = s / (2 * math.pi * stability.r_vv)
    fastest = stability.growth_rate(k).argmax()
    return max(float(k[fastest]), stability.lowest_k)


def _outstanding_peak(stability: Stability) -> float | None:
    """Return the k at which γ peaks under uneven rings, or None if another ripple may win."""
    highest = max(5 / stability.inner_radius, 5 * stability.lowest_k)
    k = np.geomspace(stability.lowest_k, highest, 600)
    rates = stability.growth_rate(k)
    fastest = int(rates.argmax())
    if rates[fastest] <= 0:
        return None

    is_rival = rates >= _RIVAL * rates[fastest]
    first_rival = int(is_rival.argmax())
    # A dip between the first rival and the fastest ripple means that they are on separate peaks.
    a_longer_ripple_rivals = not is_rival[first_rival:fastest].all()
    the_shortest_ripples_rival = is_rival[k > 0.5 * highest].any()
    if a_longer_ripple_rivals or the_shortest_ripples_rival:
        return None

    clusters_repel = any(weight < 0 for _, weight in stability.rings)
    clusters_are_few = k[fastest] < _FEW * stability.lowest_k
    a_shorter_ripple_grows = (rates[k > 1.5 * k[fastest]] > 0).any()
    if clusters_repel and clusters_are_few and a_shorter_ripple_grows:
        return None
    return float(k[fastest])


@lru_cache(maxsize=8)
def _winning_ripple(stability: Stability) -> float | None:
    """Return the wave number of the first clusters, or None if theory cannot tell it."""
    if attracts_evenly(stability.rings):
        return _first_peak(stability)
    if _repulsion_blurs_the_ripples(stability):
        return None
    return _outstanding_peak(stability)


def _known_sigma_form(stability: Stability) -> float | None:
    """Return σ_c if it equals σ_form, which it does if no party pulls and its assumptions hold."""
    assumptions_fail = any(reason != UNSTABLE_STEPS for reason in stability.caveats)
    if stability.mu_pv or assumptions_fail:
        return None
    return stability.sigma_c


def search_thresholds(
    stability: Stability, checkpoint: Callable[[], object] | None = None
) -> ThresholdSearch:
    """Search for σ_form and σ_melt. The `Stability` must have been given the parties' positions.

    `checkpoint` is called often, and may raise to cancel the work.
    """
    assert stability.held
    return ThresholdSearch(stability.held, _known_sigma_form(stability), checkpoint)


def thresholds_of(stability: Stability) -> Thresholds:
    """Return both thresholds, with the reason for one that is missing. The search is cached."""
    return stability._thresholds


def _stability_caveats(space: Space, setup: Setup, dt: float) -> tuple[str, ...]:
    diagonal = math.hypot(*space.size)
    greatest_distance = diagonal / 2 if space.periodic else diagonal

    caveats = []
    if not space.periodic:
        caveats.append(WALLS)
    if setup.model.r_vv > min(space.size) / 2:
        caveats.append("voters listen further than half the space")
    if any(setup.own(party, "r_pv") < greatest_distance for party in pulling_parties(setup)):
        caveats.append(SHORT_REACH)
    caveats += unlike_voters(setup)
    caveats += unlike_parties(setup, "mu_pv")
    caveats += long_steps(setup, dt)
    caveats += by_neighbours(setup)
    return tuple(caveats)


def _melting_caveats(setup: Setup, dt: float) -> tuple[str, ...]:
    caveats = long_steps(setup, dt)
    if not caveats and long_steps(setup, dt, limit=_LONG_STEP):
        caveats.append("the time step is long enough to add to the noise")
    if any(can_move(setup, party) for party in pulling_parties(setup)):
        caveats.append(MOVING_PARTIES)
    return tuple(caveats)


def _divided_by_neighbours(rings: Rings, radius: float, space: Space) -> Rings:
    """Return the rings with each weight divided by all that a voter hears in a uniform crowd."""
    d = space.dimensions
    share_in_radius = unit_ball_volume(d) * radius**d / math.prod(space.size)
    weight_heard = sum(
        disc.mass * min(share_in_radius * disc.edge**d, 1.0) for disc in discs_of(rings)
    )
    divisor = max(weight_heard, 1e-100)  # Never 0, even if nobody is heard.
    return tuple((edge, weight / divisor) for edge, weight in rings)


def stability(
    space: Space, setup: Setup, dt: float, parties: np.ndarray | None = None
) -> Stability:
    """Return the stability of uniform voters under these rules.

    The time step `dt` bears only on the caveats. σ_form and σ_melt need the positions of the
    `parties`, (N_p, d).
    """
    frozen = None
    if parties is not None:
        positions = tuple(tuple(position) for position in parties.tolist())
        frozen = FrozenSetup(space, setup, positions)

    plain = plain_setup(setup)
    model = plain.model
    radius = min(model.r_vv, math.hypot(*space.size))  # Nobody is further away than the diagonal.
    rings = model.influence
    if model.by_neighbours:
        rings = _divided_by_neighbours(rings, radius, space)

    return Stability(
        size=space.size,
        mu_vv=model.mu_vv,
        r_vv=radius,
        mu_pv=model.mu_pv if pulling_parties(plain) else 0.0,
        sigma_v=model.sigma_v,
        caveats=_stability_caveats(space, plain, dt),
        held=frozen,
        rings=rings,
        melting_caveats=_melting_caveats(plain, dt),
    )
