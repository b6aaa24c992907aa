"""std = σ_v / √(2 (μ_vv n_v/N_v + μ_pv n_p/N_p)) and δ = 4 std.

Each group of voters has this std by its own parameters, and a cluster's variance is their mean.
With rings of influence, the innermost ring must cover the cluster, and its weight scales μ_vv.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.clusters import Cluster
from hkviewer.analysis.state import State
from hkviewer.scenario.types import Group, Party, Space
from hkviewer.theory.assumptions import by_neighbours, long_steps, pulling_parties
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
    """A cluster of voters as measured, and with std = σ_v / √(2 (μ_vv n_v/N_v + μ_pv n_p/N_p)).

    That is the prediction for n_v of the N_v voters, within reach of n_p of the N_p parties.
    Lengths are in the units of the space. See also `kind`, `width`, `predicted_width` and
    `covered`.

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
        """Whether the prediction's assumptions hold: above all, that the radii cover its band."""
        return not self.caveats

    @property
    def predicted_width(self) -> float:
        """Four times `predicted_std`, to compare with `width`."""
        return 4 * self.predicted_std


def cluster_std(sigma_v: float, pull: float) -> float:
    """Return the std of a cluster with the noise `sigma_v`; infinite unless `pull` is positive.

    `pull` is μ_vv n_v/N_v + μ_pv n_p/N_p, per unit of simulated time.
    """
    return sigma_v / math.sqrt(2 * pull) if pull > 0 else math.inf


def _room_in(space: Space, centre: Sequence[float]) -> float:
    """Return how far a cluster at `centre` can spread before it meets a wall, or itself."""
    if space.periodic:
        return min(space.size) / 4
    return min(min(x, side - x) for x, side in zip(centre, space.size, strict=True))


def _pull_kept(radius: float, std: float, dimensions: int) -> float:
    """Return the share of a pull on a bell of this `std` that is left if it ends at `radius`.

    It is the chance that a χ² with d + 2 degrees of freedom stays below (radius / std)².
    """
    if radius > 30 * std:
        return 1.0
    if radius == 0:
        return 0.0
    half = (radius / std) ** 2 / 2
    odd = dimensions % 2 == 1
    chance = math.erf(math.sqrt(half)) if odd else 1 - math.exp(-half)
    for degrees in range(1 if odd else 2, dimensions + 2, 2):
        chance -= half ** (degrees / 2) * math.exp(-half) / math.gamma(degrees / 2 + 1)
    return chance


class _Site(NamedTuple):
    """A share of the voters who have gathered somewhere.

    Attributes:
        margins: How far beyond the centre each party's reach ends; negative if it falls short.
        stds_of_room: The radii and the space must leave this many std of room around the centre.
        measured_std: 0 if there is no cluster yet.
    """

    centre: Sequence[float]
    share: float
    group_sizes: Sequence[float]
    margins: dict[Party, float]
    stds_of_room: float
    measured_std: float = 0.0


def _group_prediction(state: State, site: _Site, group: Group) -> tuple[float, list[str]]:
    """Return the std and the caveats for the voters of one `group` at `site`."""
    setup = state.setup
    edge, weight = setup.model.influence[0]
    sigma_v = setup.own(group, "sigma_v")
    voters_pull = weight * setup.own(group, "mu_vv") * site.share
    party_pulls = [
        (setup.charisma(group, party) / len(setup.parties), margin)
        for party, margin in site.margins.items()
        if setup.charisma(group, party)
    ]
    pull = voters_pull + sum(strength for strength, margin in party_pulls if margin > 0)
    std = cluster_std(sigma_v, pull)
    if pull <= 0:
        return std, ["nothing holds it together"]

    listening = edge * setup.own(group, "r_vv") if setup.own(group, "mu_vv") else math.inf
    nearest_edge = min([listening, *(abs(margin) for _, margin in party_pulls)])
    # A cluster can also rest at a greater width, at which many of its voters are out of earshot.
    spread = max(std, site.measured_std)
    dimensions = state.space.dimensions
    kept = voters_pull * _pull_kept(listening, math.sqrt(2) * spread, dimensions)
    for strength, margin in party_pulls:
        if margin > 0:
            kept += strength * _pull_kept(margin, spread, dimensions)

    caveats = []
    if site.stds_of_room * std > nearest_edge or kept < _ENOUGH_PULL * pull:
        caveats.append("the radii do not cover it")
    if site.stds_of_room * std > _room_in(state.space, site.centre):
        periodic = state.space.periodic
        caveats.append("the space is too small for it" if periodic else "a wall cuts it")
    if sigma_v and pull * state.dt > _LONG_STEP:
        caveats.append("the time step is long enough to widen it")
    return std, caveats


def _prediction(state: State, site: _Site) -> tuple[float, list[str]]:
    """Return the std and the caveats for all the voters at `site`."""
    total = sum(site.group_sizes)
    caveats = by_neighbours(state.setup)
    stds = []
    variance = 0.0
    for group, size in zip(state.setup.voter_groups, site.group_sizes, strict=True):
        if size < _MINORITY * total:
            continue
        std, reasons = _group_prediction(state, site, group)
        stds.append(std)
        variance += size / total * std**2
        caveats += reasons
    if max(stds) > _UNLIKE * min(stds):
        caveats.append("it mixes groups of very different widths")
    return math.sqrt(variance), list(dict.fromkeys(caveats))


def predict(state: State, clusters: tuple[Cluster, ...]) -> tuple[PredictedCluster, ...]:
    """Return the `clusters` that were found in `state`, each with its predicted std and caveats."""
    if not clusters:
        return ()
    setup = state.setup
    unstable = long_steps(setup, state.dt)
    centres = np.array([cluster.centre for cluster in clusters])
    margins = state.reach - state.distances_to_parties(centres)
    listening = max(setup.own(group, "r_vv") for group in setup.voter_groups)
    predicted = []
    for cluster, margin in zip(clusters, margins.tolist(), strict=True):
        site = _Site(
            centre=cluster.centre,
            share=cluster.share,
            group_sizes=cluster.group_sizes,
            margins=dict(zip(setup.parties, margin, strict=True)),
            stds_of_room=2,
            measured_std=cluster.std,
        )
        std, caveats = _prediction(state, site)
        if len(setup.model.influence) > 1:
            apart = np.linalg.norm(state.space.displacement(cluster.centre, centres), axis=1)
            if np.count_nonzero(apart < listening + cluster.width) > 1:
                caveats.append("another cluster lies in its rings")
        predicted.append(
            PredictedCluster(**vars(cluster), predicted_std=std, caveats=(*caveats, *unstable))
        )
    return tuple(predicted)


def base_width(state: State) -> tuple[float | None, list[str]]:
    """Return (the width of a party's base in `state` or None, the reasons why there is none).

    The parties are taken to share all voters equally. Hardly any voter may stray, so the radii
    must cover three std.
    """
    setup = state.setup
    widths = set()
    caveats = []
    for index, party in enumerate(setup.parties):
        site = _Site(
            centre=state.parties[index].tolist(),
            share=1 / len(setup.parties),
            group_sizes=[group.share for group in setup.voter_groups],
            margins={party: float(state.reach[index])},
            stds_of_room=3,
        )
        std, reasons = _prediction(state, site)
        widths.add(4 * std)
        caveats += [
            reason.replace(" it", " a base").replace("it mixes", "a base mixes")
            for reason in reasons
        ]
    if not state.stands.all():
        caveats.append("a media outlet also pulls")
    if len(widths) > 1:
        caveats.append("parties have parameters of their own")
    if len(pulling_parties(setup)) < len(setup.parties):
        caveats.append("a party draws no voters")
    if any(pair.regime not in (PARTY_BASES, NO_REGIME) for pair in regimes(state)):
        caveats.append("the parties are too close to keep bases of their own")
    caveats = list(dict.fromkeys(caveats + long_steps(setup, state.dt)))
    return widths.pop() if widths and not caveats else None, caveats
