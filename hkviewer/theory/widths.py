"""std = σ_v / √(2 (μ_vv n_v/N_v + μ_pv n_p/N_p)) and δ = 4 std; and the regime of two parties."""

import math
from dataclasses import dataclass

import numpy as np

from hkviewer.analysis.clusters import Cluster
from hkviewer.analysis.state import State


@dataclass(frozen=True)
class PredictedCluster(Cluster):
    predicted_std: float
    """Infinite if nothing holds the cluster together."""
    covered: bool
    """Whether the radii cover the predicted band, as the prediction assumes."""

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


def predict(state: State, clusters: tuple[Cluster, ...]) -> tuple[PredictedCluster, ...]:
    if not clusters:
        return ()
    setup, model, predicted = state.setup, state.setup.model, []
    margins = state.reach - state.distances_to_parties(np.array([c.centre for c in clusters]))
    for cluster, margin in zip(clusters, margins.tolist(), strict=True):
        parties = sum(setup.own(setup.parties[i], "mu_pv") for i in cluster.parties)
        pull = model.mu_vv * cluster.share + parties / max(len(setup.parties), 1)
        std = cluster_std(model.sigma_v, pull)
        room = [model.r_vv if model.mu_vv else math.inf, *(margin[i] for i in cluster.parties)]
        covered = math.isfinite(std) and 2 * std <= min(room)
        predicted.append(PredictedCluster(**vars(cluster), predicted_std=std, covered=covered))
    return tuple(predicted)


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
    found = []
    for a, b in pairs:
        distance = float(apart[a, b])
        if state.space.dimensions == 1 and len(parties) > 2:
            distance = float(state.parties[b, 0] - state.parties[a, 0])
            distance += state.space.size[0] if distance < 0 else 0.0
        reach = max(state.reach[a], state.reach[b], state.setup.model.r_vv)
        # Rounded, so that parties typed exactly M or 2M apart fall where the rule puts them.
        distance = round(distance, 12)
        name = "party bases" if distance >= 2 * reach else "competition"
        names = (parties[a].name, parties[b].name)
        found.append(Regime(names, distance, "swing voters" if distance < reach else name))
    return tuple(found)
