"""The predicted width of a cluster, 4 std, where std = σ_v / √(2 (μ_vv n_v/N_v + μ_pv n_p/N_p)).

σ_v is the voters' noise. The cluster is held together by its n_v of the N_v voters, who pull with
the strength μ_vv, and by the n_p of the N_p parties that reach it, with the strength μ_pv.

Each group of voters has this std by its own parameters, and a cluster's variance is their mean.
If neighbours are weighted by their distance, in rings of influence, the innermost ring must cover
the cluster, and its weight scales μ_vv.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.clusters import Cluster
from hkviewer.analysis.state import State
from hkviewer.scenario.types import Group, Party, Setup, Space
from hkviewer.sequences import without_repeats
from hkviewer.theory.assumptions import (
    MEDIA_OUTLET,
    UNLIKE_PARTIES,
    by_neighbours,
    long_steps,
    pulling_parties,
)
from hkviewer.theory.regimes import NO_REGIME, PARTY_BASES, regimes

_MINORITY = 0.01
"""A group with less than this share of a cluster is left out of its prediction."""
_UNLIKE = 2.0
"""If the groups' widths differ by more than this factor, their cluster is not one bell."""
_ENOUGH_PULL = 0.9
"""The radii cover a cluster if they leave this share of the pull that the formula assumes."""
_LONG_STEP = 0.4
"""From this pull × dt on, the steps make a cluster over a tenth wider than the formula says."""


@dataclass(frozen=True)
class PredictedCluster(Cluster):
    """A cluster of voters as measured, together with the std that theory predicts for it.

    For n_v of the N_v voters, within reach of n_p of the N_p parties, the prediction is
    std = σ_v / √(2 (μ_vv n_v/N_v + μ_pv n_p/N_p)). Lengths are in the units of the space. See also
    `kind`, `width`, `predicted_width` and `covered`.

    Attributes:
        centre: Its position, with a coordinate for each axis.
        size: The number of its voters.
        share: Its share of all voters, from 0 to 1.
        std: The measured std along one axis; in 2D, the root mean square of the two. Strays
            beyond 3 std are left out, and it is corrected for that cut.
        parties: The indices, in `Simulation.party_names`, of the parties that reach its centre,
            media outlets aside.
        group_sizes: How many of its voters each group has.
        predicted_std: The std by the formula; infinite if nothing holds the cluster together.
        caveats: Why the prediction does not apply to this cluster, as phrases; empty if it does.

    Example:
        >>> sim = hk.Simulation(hk.load("party-base").replace({"voters.count": 200}))
        >>> largest = sim.run(until=30).clusters()[0]
        >>> largest.covered, round(largest.std, 2), round(largest.predicted_std, 2)
        (True, 0.03, 0.03)
    """

    predicted_std: float
    caveats: tuple[str, ...]

    @property
    def covered(self) -> bool:
        """Whether the prediction's assumptions hold: above all, that the radii cover it."""
        return not self.caveats

    @property
    def predicted_width(self) -> float:
        """Four times `predicted_std`, to compare with `width`."""
        return 4 * self.predicted_std


def cluster_std(sigma_v: float, pull: float) -> float:
    """Return σ_v / √(2 pull), or infinity if nothing holds the cluster together.

    `pull` is μ_vv n_v/N_v + μ_pv n_p/N_p, per unit of simulated time.
    """
    return sigma_v / math.sqrt(2 * pull) if pull > 0 else math.inf


def _room_in(space: Space, centre: Sequence[float]) -> float:
    """Return how far a cluster at `centre` can spread before it meets a wall, or itself."""
    if space.periodic:
        return min(space.size) / 4
    return min(min(x, side - x) for x, side in zip(centre, space.size, strict=True))


def _pull_kept(radius: float, std: float, dimensions: int) -> float:
    """Return the share of the pull on a Gaussian cluster that is left if it stops at `radius`.

    It is the chance that a χ² with d + 2 degrees of freedom stays below (radius / std)².
    """
    if radius > 30 * std:  # This includes a std of 0, and an infinite radius.
        return 1.0
    if radius == 0:
        return 0.0

    # Start from the closed form for one or two degrees of freedom, and add two at a time.
    x = (radius / std) ** 2 / 2
    if dimensions % 2 == 1:
        first_degrees = 1
        chance = math.erf(math.sqrt(x))
    else:
        first_degrees = 2
        chance = 1 - math.exp(-x)
    for degrees in range(first_degrees, dimensions + 2, 2):
        chance -= x ** (degrees / 2) * math.exp(-x) / math.gamma(degrees / 2 + 1)
    return chance


class _Site(NamedTuple):
    """A cluster whose width is to be predicted: a measured one, or the base that a party may get.

    Attributes:
        subject: What the caveats call it: "it" or "a base".
        centre: Its position.
        share: Its share of all voters.
        group_sizes: The size of each group in it. Only their proportions matter.
        margins: How far beyond the centre each party's reach ends; negative if it falls short.
        stds_of_room: The radii and the space must leave this many std of room around the centre.
        measured_std: 0 if there is no cluster yet.
    """

    subject: str
    centre: Sequence[float]
    share: float
    group_sizes: Sequence[float]
    margins: dict[Party, float]
    stds_of_room: float
    measured_std: float = 0.0


class _Pulls(NamedTuple):
    """What holds the voters of one group at a site.

    Attributes:
        voters: μ_vv n_v/N_v, times the weight of the innermost ring.
        listening_radius: The edge of the innermost ring; infinite if the group heeds no voters.
        parties: (μ_pv/N_p, margin) for each party that pulls the group and reaches the centre.
        nearest_edge: How far from the centre the first of these radii ends, or the reach of
            another party begins.
    """

    voters: float
    listening_radius: float
    parties: list[tuple[float, float]]
    nearest_edge: float


def _pulls_on(setup: Setup, site: _Site, group: Group) -> _Pulls:
    ring_edge, ring_weight = setup.model.influence[0]
    mu_vv = setup.own(group, "mu_vv")
    listening_radius = ring_edge * setup.own(group, "r_vv") if mu_vv else math.inf

    parties = []
    nearest_edge = listening_radius
    for party, margin in site.margins.items():
        mu_pv = setup.charisma(group, party)
        if not mu_pv:
            continue
        nearest_edge = min(nearest_edge, abs(margin))
        if margin > 0:
            parties.append((mu_pv / len(setup.parties), margin))
    return _Pulls(ring_weight * mu_vv * site.share, listening_radius, parties, nearest_edge)


def _pull_within_radii(pulls: _Pulls, std: float, dimensions: int) -> float:
    """Return how much of the total pull the radii leave, on a cluster with this `std`."""
    std_of_gaps = math.sqrt(2) * std  # Between two voters, rather than from the centre.
    total = pulls.voters * _pull_kept(pulls.listening_radius, std_of_gaps, dimensions)
    for strength, margin in pulls.parties:
        total += strength * _pull_kept(margin, std, dimensions)
    return total


def _group_prediction(state: State, site: _Site, group: Group) -> tuple[float, list[str]]:
    """Return the std and the caveats for the voters of one `group` at `site`."""
    sigma_v = state.setup.own(group, "sigma_v")
    pulls = _pulls_on(state.setup, site, group)
    total_pull = pulls.voters + sum(strength for strength, _ in pulls.parties)
    std = cluster_std(sigma_v, total_pull)
    if total_pull <= 0:
        return std, [f"nothing holds {site.subject} together"]

    # A cluster can also rest at a greater width, at which many of its voters are out of earshot.
    widest_std = max(std, site.measured_std)
    pull_left = _pull_within_radii(pulls, widest_std, state.space.dimensions)
    room_needed = site.stds_of_room * std

    caveats = []
    if room_needed > pulls.nearest_edge or pull_left < _ENOUGH_PULL * total_pull:
        caveats.append(f"the radii do not cover {site.subject}")
    if room_needed > _room_in(state.space, site.centre):
        if state.space.periodic:
            caveats.append(f"the space is too small for {site.subject}")
        else:
            caveats.append(f"a wall cuts {site.subject}")
    if sigma_v and total_pull * state.dt > _LONG_STEP:
        caveats.append(f"the time step is long enough to widen {site.subject}")
    return std, caveats


def _prediction(state: State, site: _Site) -> tuple[float, list[str]]:
    """Return the std and the caveats for all the voters at `site`."""
    total_size = sum(site.group_sizes)
    caveats = by_neighbours(state.setup)
    stds = []
    variance = 0.0
    for group, size in zip(state.setup.voter_groups, site.group_sizes, strict=True):
        if size < _MINORITY * total_size:
            continue
        std, group_caveats = _group_prediction(state, site, group)
        stds.append(std)
        variance += size / total_size * std**2
        caveats += group_caveats

    if max(stds) > _UNLIKE * min(stds):
        caveats.append(f"{site.subject} mixes groups of very different widths")
    return math.sqrt(variance), without_repeats(caveats)


def _hears_another_cluster(state: State, cluster: Cluster, all_centres: np.ndarray) -> bool:
    setup = state.setup
    listening_radius = max(setup.own(group, "r_vv") for group in setup.voter_groups)
    distances = np.linalg.norm(state.space.displacement(cluster.centre, all_centres), axis=1)
    clusters_heard = int(np.count_nonzero(distances < listening_radius + cluster.width))
    return clusters_heard > 1  # It always hears itself.


def predict(state: State, clusters: tuple[Cluster, ...]) -> tuple[PredictedCluster, ...]:
    """Return the `clusters` that were found in `state`, each with its predicted std and caveats."""
    if not clusters:
        return ()
    setup = state.setup
    step_caveats = long_steps(setup, state.dt)
    has_rings = len(setup.model.influence) > 1
    centres = np.array([cluster.centre for cluster in clusters])
    all_margins = state.reach - state.distances_to_parties(centres)

    predicted = []
    for cluster, margins in zip(clusters, all_margins.tolist(), strict=True):
        site = _Site(
            subject="it",
            centre=cluster.centre,
            share=cluster.share,
            group_sizes=cluster.group_sizes,
            margins=dict(zip(setup.parties, margins, strict=True)),
            stds_of_room=2,
            measured_std=cluster.std,
        )
        std, caveats = _prediction(state, site)
        if has_rings and _hears_another_cluster(state, cluster, centres):
            caveats.append("another cluster lies in its rings")
        caveats += step_caveats
        predicted.append(
            PredictedCluster(**vars(cluster), predicted_std=std, caveats=tuple(caveats))
        )
    return tuple(predicted)


def base_width(state: State) -> tuple[float | None, list[str]]:
    """Return the width of a party's base, and the caveats. With any caveat, the width is None.

    The parties are taken to share all voters equally. Hardly any voter may stray, so the radii
    must cover three std.
    """
    setup = state.setup
    widths = set()
    caveats = []
    for index, party in enumerate(setup.parties):
        site = _Site(
            subject="a base",
            centre=state.parties[index].tolist(),
            share=1 / len(setup.parties),
            group_sizes=[group.share for group in setup.voter_groups],
            margins={party: float(state.reach[index])},
            stds_of_room=3,
        )
        std, site_caveats = _prediction(state, site)
        widths.add(4 * std)
        caveats += site_caveats

    has_media_outlet = not state.stands.all()
    if has_media_outlet:
        caveats.append(MEDIA_OUTLET)
    if len(widths) > 1:
        caveats.append(UNLIKE_PARTIES)
    if len(pulling_parties(setup)) < len(setup.parties):
        caveats.append("a party draws no voters")
    if any(pair.regime not in (PARTY_BASES, NO_REGIME) for pair in regimes(state)):
        caveats.append("the parties are too close to keep bases of their own")
    caveats += long_steps(setup, state.dt)

    if caveats or not setup.parties:
        return None, without_repeats(caveats)
    return widths.pop(), []
