"""std = σ_v / √(2 (μ_vv n_v/N_v + μ_pv n_p/N_p)) and δ = 4 std; and the regime of two parties.

Each group of voters has this std by its own parameters, and a cluster's variance is their mean.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hkviewer.analysis.clusters import Cluster
from hkviewer.analysis.state import State
from hkviewer.scenario.types import Party
from hkviewer.theory.assumptions import long_steps, peopled_groups

_MINORITY = 0.01
"""A group with less than this share of a cluster is left out of its prediction."""
_UNLIKE = 2.0
"""If the groups' widths differ by more than this factor, their cluster is not one bell."""
_LONG_STEP = 0.4
"""From this pull × dt on, the steps make a cluster over a tenth wider than the formula says."""


@dataclass(frozen=True)
class PredictedCluster(Cluster):
    predicted_std: float
    """Infinite if nothing holds the cluster together."""
    caveats: tuple[str, ...]
    """Why the prediction does not apply to this cluster; empty if it does."""

    @property
    def covered(self) -> bool:
        """Whether the prediction's assumptions hold: above all, that the radii cover its band."""
        return not self.caveats

    @property
    def predicted_width(self) -> float:
        return 4 * self.predicted_std


@dataclass(frozen=True)
class Regime:
    parties: tuple[str, str]
    distance: float
    regime: str


def cluster_std(sigma_v: float, pull: float) -> float:
    """`pull` is μ_vv n_v/N_v + μ_pv n_p/N_p."""
    return sigma_v / math.sqrt(2 * pull) if pull > 0 else math.inf


def _prediction(
    state: State,
    share: float,
    group_sizes: Sequence[float],
    margins: dict[Party, float],
    stds_of_room: float,
) -> tuple[float, list[str]]:
    """(std, caveats) for a share of the voters, held by parties whose reach ends `margins` away."""
    setup, total, stds, variance, caveats = state.setup, sum(group_sizes), [], 0.0, []
    for group, size in zip(setup.voter_groups, group_sizes, strict=True):
        if size < _MINORITY * total:
            continue
        mu_vv, sigma_v = setup.own(group, "mu_vv"), setup.own(group, "sigma_v")
        charisma = {party: setup.charisma(group, party) for party in margins}
        pull = mu_vv * share + sum(charisma.values()) / max(len(setup.parties), 1)
        stds.append(std := cluster_std(sigma_v, pull))
        variance += size / total * std**2
        room = [margin for party, margin in margins.items() if charisma[party]]
        room.append(setup.own(group, "r_vv") if mu_vv else math.inf)
        if not pull:
            caveats.append("nothing holds it together")
        elif stds_of_room * std > min(room):
            caveats.append("the radii do not cover it")
        if sigma_v and pull * state.dt > _LONG_STEP:
            caveats.append("the time step is long enough to widen it")
    if max(stds) > _UNLIKE * min(stds):
        caveats.append("it mixes groups of very different widths")
    return math.sqrt(variance), list(dict.fromkeys(caveats))


def predict(state: State, clusters: tuple[Cluster, ...]) -> tuple[PredictedCluster, ...]:
    if not clusters:
        return ()
    predicted, unstable = [], long_steps(state.setup, state.dt)
    margins = state.reach - state.distances_to_parties(np.array([c.centre for c in clusters]))
    for cluster, margin in zip(clusters, margins.tolist(), strict=True):
        holding = {state.setup.parties[i]: margin[i] for i in cluster.parties}
        std, caveats = _prediction(state, cluster.share, cluster.group_sizes, holding, 2)
        predicted.append(
            PredictedCluster(**vars(cluster), predicted_std=std, caveats=(*caveats, *unstable))
        )
    return tuple(predicted)


def base_width(state: State) -> tuple[float | None, list[str]]:
    """(The width of a party's base if the parties share all voters equally, why there is none).

    Hardly any voter may stray, so the radii must cover three std.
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
    if len(widths) > 1:
        caveats.append("parties have parameters of their own")
    if any(pair.regime != "party bases" for pair in regimes(state)):
        caveats.append("the parties are too close to keep bases of their own")
    caveats = list(dict.fromkeys(caveats + long_steps(setup, state.dt)))
    return widths.pop() if widths and not caveats else None, caveats


def regimes(state: State) -> tuple[Regime, ...]:
    """For each neighbouring pair. With M = max(R_pv, R_vv): bases from 2M apart, swing under M."""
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
