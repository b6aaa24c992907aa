"""std = σ_v / √(2 (μ_vv n_v/N_v + μ_pv n_p/N_p)) and δ = 4 std; and the regime of two parties.

Each group of voters has this std by its own parameters, and a cluster's variance is their mean.
With rings of influence, the innermost ring must cover the cluster, and its weight scales μ_vv.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hkviewer.analysis.clusters import Cluster
from hkviewer.analysis.state import State
from hkviewer.scenario.types import Party
from hkviewer.theory.assumptions import by_neighbours, long_steps, peopled_groups

_MINORITY = 0.01
"""A group with less than this share of a cluster is left out of its prediction."""
_UNLIKE = 2.0
"""If the groups' widths differ by more than this factor, their cluster is not one bell."""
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


@dataclass(frozen=True)
class Regime:
    """How two neighbouring parties share the voters, by their distance and M = max(R_pv, R_vv).

    Attributes:
        parties: Their names.
        distance: How far apart they are, in the units of the space.
        regime: "party bases" from a distance of 2M on, "swing voters" below M, and "competition"
            in between.
    """

    parties: tuple[str, str]
    distance: float
    regime: str


def cluster_std(sigma_v: float, pull: float) -> float:
    """Return the std of a cluster with the noise `sigma_v`; infinite unless `pull` is positive.

    `pull` is μ_vv n_v/N_v + μ_pv n_p/N_p, per unit of simulated time.
    """
    return sigma_v / math.sqrt(2 * pull) if pull > 0 else math.inf


def _prediction(
    state: State,
    share: float,
    group_sizes: Sequence[float],
    margins: dict[Party, float],
    stds_of_room: float,
) -> tuple[float, list[str]]:
    """(std, caveats) for a share of the voters, held by parties whose reach ends `margins` away."""
    setup, total, stds, variance = state.setup, sum(group_sizes), [], 0.0
    (edge, weight), caveats = setup.model.influence[0], by_neighbours(setup)
    for group, size in zip(setup.voter_groups, group_sizes, strict=True):
        if size < _MINORITY * total:
            continue
        mu_vv, sigma_v = weight * setup.own(group, "mu_vv"), setup.own(group, "sigma_v")
        charisma = {party: setup.charisma(group, party) for party in margins}
        pull = mu_vv * share + sum(charisma.values()) / max(len(setup.parties), 1)
        stds.append(std := cluster_std(sigma_v, pull))
        variance += size / total * std**2
        room = [margin for party, margin in margins.items() if charisma[party]]
        listens = setup.own(group, "mu_vv")
        room.append(edge * setup.own(group, "r_vv") if listens else math.inf)
        if pull <= 0:
            caveats.append("nothing holds it together")
        elif stds_of_room * std > min(room):
            caveats.append("the radii do not cover it")
        if sigma_v and pull * state.dt > _LONG_STEP:
            caveats.append("the time step is long enough to widen it")
    if max(stds) > _UNLIKE * min(stds):
        caveats.append("it mixes groups of very different widths")
    return math.sqrt(variance), list(dict.fromkeys(caveats))


def predict(state: State, clusters: tuple[Cluster, ...]) -> tuple[PredictedCluster, ...]:
    """Return the `clusters` that were found in `state`, each with its predicted std and caveats."""
    if not clusters:
        return ()
    predicted, unstable = [], long_steps(state.setup, state.dt)
    setup, centres = state.setup, np.array([cluster.centre for cluster in clusters])
    margins = state.reach - state.distances_to_parties(centres)
    listening = max(setup.own(group, "r_vv") for group in setup.voter_groups)
    for cluster, margin in zip(clusters, margins.tolist(), strict=True):
        holding = {p: room for p, room in zip(setup.parties, margin, strict=True) if room > 0}
        std, caveats = _prediction(state, cluster.share, cluster.group_sizes, holding, 2)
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
    setup, widths, caveats = state.setup, set(), []
    shares = [group.share for group in setup.voter_groups]
    for party, reach in zip(setup.parties, state.reach.tolist(), strict=True):
        std, reasons = _prediction(state, 1 / len(setup.parties), shares, {party: reach}, 3)
        widths.add(4 * std)
        caveats += [
            reason.replace(" it", " a base").replace("it mixes", "a base mixes")
            for reason in reasons
        ]
    if not state.stands.all():
        caveats.append("a media outlet also pulls")
    if len(widths) > 1:
        caveats.append("parties have parameters of their own")
    if any(pair.regime != "party bases" for pair in regimes(state)):
        caveats.append("the parties are too close to keep bases of their own")
    caveats = list(dict.fromkeys(caveats + long_steps(setup, state.dt)))
    return widths.pop() if widths and not caveats else None, caveats


def regimes(state: State) -> tuple[Regime, ...]:
    """Return the regime of each pair of neighbouring parties in `state`, media outlets aside.

    With M = max(R_pv, R_vv), they keep bases from 2M apart, and share swing voters under M. R_pv
    is the greater of the pair's, and R_vv the greatest of the peopled groups'.
    """
    if not state.stands.all():
        setup = replace(state.setup, parties=tuple(p for p in state.setup.parties if p.stands))
        state = replace(state, setup=setup, parties=state.parties[state.stands])
    parties, apart = state.setup.parties, state.distances_to_parties(state.parties)
    if state.space.dimensions == 1:
        order = np.argsort(state.parties[:, 0], kind="stable").tolist()
        ring = order + order[:1] if state.space.periodic and len(order) > 2 else order
        pairs = [(ring[i], ring[i + 1]) for i in range(len(ring) - 1)]
    else:
        # Neighbours have no third party that is nearer to both than they are to each other.
        between = np.maximum(apart[:, None, :], apart[None, :, :]).min(axis=-1, initial=np.inf)
        pairs = [(a, b) for a, b in np.argwhere(between >= apart).tolist() if a < b]
    found, listening = [], max(state.setup.own(g, "r_vv") for g in peopled_groups(state.setup))
    for a, b in pairs:
        distance = float(apart[a, b])
        if state.space.dimensions == 1 and len(parties) > 2:
            distance = float(state.parties[b, 0] - state.parties[a, 0])
            distance += state.space.size[0] if distance < 0 else 0.0
        reach = max(state.reach[a], state.reach[b], listening)
        # Rounded, so that parties typed exactly M or 2M apart fall where the rule puts them.
        distance = round(distance, 12)
        name = "party bases" if distance >= 2 * reach else "competition"
        names = (parties[a].name, parties[b].name)
        found.append(Regime(names, distance, "swing voters" if distance < reach else name))
    return tuple(found)
