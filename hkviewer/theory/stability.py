"""γ(k) = d μ_pv − 2π²|k|² σ_v² + μ_vv (2π)^{d/2} R^d s^{1−d/2} J_{d/2+1}(s),  s = 2π R |k|.

The growth rate of a ripple on the uniform state, with R = R_vv. In a space of another size, k has
the entries n / size for whole n, and the voter term is divided by the volume. With rings of
influence, that term is a weighted sum over their radii.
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

SHORT_REACH = "the parties do not reach every voter"
WALLS = "the space has walls"
MOVING_PARTIES = "the parties move"
_LONG_STEP = 0.4
"""From this rate × dt on, the steps spread a cluster as a tenth more noise would."""
_RIVAL = 0.7
"""A ripple that grows at least this share as fast as the fastest may win instead."""
_FEW = 4.5
"""Fewer clusters than this, if they repel each other, may fit the space badly and split."""


def _bessel_ratio(order: float, s: np.ndarray) -> np.ndarray:
    """J_ν(s) / s^ν for ν ≥ 3/2, by Poisson's integral: importing SciPy would stall the window."""
    points = 512 + int(min(np.abs(s).max(initial=0.0), 8000))
    angle = (np.arange(points) + 0.5) * (math.pi / points)
    integral = (np.cos(s[..., None] * np.cos(angle)) * np.sin(angle) ** (2 * order)).mean(axis=-1)
    return np.asarray(integral * math.sqrt(math.pi) / (2**order * math.gamma(order + 0.5)))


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
        >>> found = hk.Simulation(hk.load("party-base")).theory().stability
        >>> round(found.sigma_c, 3), found.caveats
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

    def _drive(self, k: Any) -> np.ndarray:
        d, voters = len(self.size), 0.0
        for disc in discs_of(self.rings):
            radius = disc.edge * self.r_vv
            s = np.asarray(2 * math.pi * radius * np.asarray(k, dtype=float))
            strength = self.mu_vv * (2 * math.pi) ** (d / 2) * radius**d / math.prod(self.size)
            voters += disc.weight * strength * s**2 * _bessel_ratio(d / 2 + 1, s)
        return np.asarray(d * self.mu_pv + voters)

    @property
    def inner_radius(self) -> float:
        """The edge of the innermost ring, which sets the shortest ripples; without rings, R_vv."""
        return self.rings[0][0] * self.r_vv

    def growth_rate(self, k: Any) -> np.ndarray:
        """Return γ, per unit of simulated time. A ripple grows where it is positive.

        Args:
            k: A wave number |k|, or an array of them, in whole waves per unit of length.

        Returns:
            The rates, in the shape of `k`.

        Example:
            >>> found = hk.Simulation(hk.load("party-base")).theory().stability
            >>> (found.growth_rate([1, 20]) > 0).tolist()
            [True, False]
        """
        return self._drive(k) - 2 * math.pi**2 * np.square(k) * self.sigma_v**2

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
        squares: np.ndarray = np.zeros(1)
        for side in self.size:
            more = np.add.outer(squares, (np.arange(int(up_to * side) + 1) / side) ** 2)
            squares = np.unique(np.round(more[more <= up_to**2 + 1e-9], 12))[:400]
        return np.sqrt(squares[1:])

    @property
    def sigma_c(self) -> float:
        """The least σ_v at which no ripple grows."""
        # With even attraction the longest ripples die last. Rings can favour short ones.
        highest = 12 * self.lowest_k
        if not attracts_evenly(self.rings):
            waves_in_a_ring = 2 + len(self.size) / 4
            highest = max(highest, waves_in_a_ring / max(self.inner_radius, 1e-3))
        k = self.wave_numbers(min(highest, 400 * self.lowest_k))
        if highest > k[-1] + self.lowest_k:
            k = np.append(k, np.geomspace(k[-1], highest, 400))
        return math.sqrt(max(float((self._drive(k) / (2 * math.pi**2 * k**2)).max()), 0.0))

    @cached_property
    def _thresholds(self) -> Thresholds:
        if self.held:
            return search_thresholds(self).thresholds
        return Thresholds(_closed_form(self) or None, None, "the parties' places are not known")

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
        unfit = set(self.caveats) - {WALLS}
        if self.mu_pv or unfit or len(self.size) > 2 or self.sigma_v >= self.sigma_c:
            return None
        k = _winning_ripple(replace(self, held=None))
        if k is None:
            return None
        return 1 / k if len(self.size) == 1 else 2 / (math.sqrt(3) * k)

    @property
    def cluster_count(self) -> float | None:
        """How many clusters fit the space at that `spacing`, unrounded; None where it is None."""
        if (spacing := self.spacing) is None:
            return None
        room = spacing if len(self.size) == 1 else spacing**2 * math.sqrt(3) / 2
        return max(math.prod(self.size) / room, 1.0)

    def _small_radius(self, power: int) -> float:
        d = len(self.size)
        voters = 4 * math.pi ** (d / 2) / (d * (d + 2) * math.gamma(d / 2) * math.prod(self.size))
        parties = d * self.mu_pv / (2 * math.pi**2 * self.lowest_k**2)
        reach = sum(disc.weight * (disc.edge * self.r_vv) ** power for disc in discs_of(self.rings))
        return math.sqrt(max(parties + voters * self.mu_vv * reach, 0.0))

    @property
    def sigma_c_small_radius(self) -> float:
        """The critical noise from expanding γ for small R_vv. In a space with sides of 1,

        σ_c² ≈ d μ_pv / (2π²) + 4 π^{d/2} μ_vv R_vv^{d+2} / (d (d + 2) Γ(d/2))
        """
        return self._small_radius(len(self.size) + 2)

    @property
    def sigma_c_published(self) -> float:
        """The paper's small-radius form. It has R_vv³ in every dimension, which only suits 1D."""
        return self._small_radius(3)


def _repulsion_blurs_the_ripples(found: Stability) -> bool:
    """Whether repelled voters pile up at walls, form stripes, or split the clusters they are in."""
    weights = [weight for _, weight in found.rings]
    repelling = [ring for ring, weight in enumerate(weights) if weight < 0]
    if not repelling:
        return False
    attracts_further_out = max(weights[repelling[0] :]) > 0
    return attracts_further_out or WALLS in found.caveats or len(found.size) > 1


@lru_cache(maxsize=8)
def _winning_ripple(found: Stability) -> float | None:
    """Return the wave number of the first clusters, or None if it cannot be told."""
    if attracts_evenly(found.rings):  # Then the first peak of γ is the highest, at s ≤ 2.74.
        k = np.linspace(0, 3.6, 721)[1:] / (2 * math.pi * found.r_vv)
        return max(float(k[found.growth_rate(k).argmax()]), found.lowest_k)
    if _repulsion_blurs_the_ripples(found):
        return None
    highest = max(5 / found.inner_radius, 5 * found.lowest_k)
    k = np.geomspace(found.lowest_k, highest, 600)
    rates = found.growth_rate(k)
    fastest = int(rates.argmax())
    rivals = rates >= _RIVAL * rates[fastest]
    first_rival = int(rivals.argmax())
    a_longer_peak_rivals_it = not rivals[first_rival:fastest].all()
    ever_shorter_ones_do = rivals[k > 0.5 * highest].any()
    if rates[fastest] <= 0 or a_longer_peak_rivals_it or ever_shorter_ones_do:
        return None
    repels = any(weight < 0 for _, weight in found.rings)
    are_few = k[fastest] < _FEW * found.lowest_k
    a_shorter_one_grows = (rates[k > 1.5 * k[fastest]] > 0).any()
    if repels and are_few and a_shorter_one_grows:
        return None
    return float(k[fastest])


def _closed_form(found: Stability) -> float | None:
    """Return σ_c where it is σ_form: without a party's pull, and within its assumptions."""
    if found.mu_pv or set(found.caveats) - {UNSTABLE_STEPS}:
        return None
    return found.sigma_c


def search_thresholds(
    found: Stability, checkpoint: Callable[[], object] | None = None
) -> ThresholdSearch:
    """Search for σ_form and σ_melt of `found`, which must know where its parties are.

    `checkpoint` is called often, and may raise to cancel the work.
    """
    assert found.held
    return ThresholdSearch(found.held, _closed_form(found), checkpoint)


def thresholds_of(found: Stability) -> Thresholds:
    """Return both thresholds of `found`, with the reason for one that is missing."""
    return found._thresholds


def _melting_caveats(setup: Setup, dt: float) -> tuple[str, ...]:
    caveats = long_steps(setup, dt)
    if not caveats and long_steps(setup, dt, _LONG_STEP):
        caveats.append("the time step is long enough to add to the noise")
    if any(can_move(setup, party) for party in pulling_parties(setup)):
        caveats.append(MOVING_PARTIES)
    return tuple(caveats)


def stability(
    space: Space, setup: Setup, dt: float, parties: np.ndarray | None = None
) -> Stability:
    """Return the stability of uniform voters in `space` under the rules `setup`, with caveats.

    `dt`, the time step in simulated time, only decides whether unstable steps are among them.
    σ_form and σ_melt need the positions of the `parties`, (N_p, d).
    """
    held = None
    if parties is not None:
        held = FrozenSetup(space, setup, tuple(map(tuple, parties.tolist())))
    setup = plain_setup(setup)
    caveats = []
    model = setup.model
    if not space.periodic:
        caveats.append(WALLS)
    if model.r_vv > min(space.size) / 2:
        caveats.append("voters listen further than half the space")
    furthest = math.hypot(*space.size) / (2 if space.periodic else 1)
    pulling = pulling_parties(setup)
    if any(setup.own(party, "r_pv") < furthest for party in pulling):
        caveats.append(SHORT_REACH)
    caveats += unlike_voters(setup) + unlike_parties(setup, "mu_pv") + long_steps(setup, dt)
    caveats += by_neighbours(setup)
    radius = min(model.r_vv, math.hypot(*space.size))  # Nobody is further away than this.
    mu_pv = model.mu_pv if pulling else 0.0
    rings = model.influence
    if model.by_neighbours:
        d = space.dimensions
        ball = math.pi ** (d / 2) / math.gamma(d / 2 + 1) * radius**d / math.prod(space.size)
        heard = sum(disc.mass * min(ball * disc.edge**d, 1.0) for disc in discs_of(rings))
        rings = tuple((edge, weight / max(heard, 1e-100)) for edge, weight in rings)
    return Stability(
        size=space.size,
        mu_vv=model.mu_vv,
        r_vv=radius,
        mu_pv=mu_pv,
        sigma_v=model.sigma_v,
        caveats=tuple(caveats),
        held=held,
        rings=rings,
        melting_caveats=_melting_caveats(setup, dt),
    )
