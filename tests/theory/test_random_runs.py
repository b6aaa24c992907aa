"""Widths and regimes that are stated without a caveat hold in runs with random parameters."""

from typing import NamedTuple

import numpy as np
import pytest

import hkviewer as hk
from tests.theory.cases import HELD


class Run(NamedTuple):
    party_names: list
    starting_theory: hk.Theory
    final_clusters: tuple


def random_line(seed):
    """Return up to three held parties in 1D. For every third seed, one is near the left end."""
    random = np.random.default_rng(seed)
    places = random.random(random.integers(1, 4))
    if seed % 3 == 0:
        places[0] *= 0.05
    model = {
        "mu_vv": random.uniform(0.2, 1.5),
        "r_vv": random.uniform(0.04, 0.25),
        "mu_pv": random.uniform(0.2, 2),
        "r_pv": random.uniform(0.05, 0.3),
        "sigma_v": random.uniform(0.008, 0.06),
    }
    tables = {
        "space": {"boundary": "reflective" if seed % 2 == 0 else "periodic"},
        "voters": {"count": 2000},
        "parties": [{"position": [place]} for place in places.tolist()],
        "model": model,
        "run": {"dt": 0.05, "seed": seed},
    }
    return hk.Scenario.from_dict(tables).replace(HELD)


@pytest.fixture(scope="module")
def random_runs():
    runs = []
    for seed in range(60):
        sim = hk.Simulation(random_line(seed))
        theory = sim.theory()
        sim.run(60)
        runs.append(Run(sim.party_names, theory, sim.clusters()))
    return runs


def test_every_covered_width_is_near_the_measured_one(random_runs):
    ratios = []
    for run in random_runs:
        for cluster in run.final_clusters:
            if cluster.covered and cluster.size > 200:
                ratios.append(cluster.std / cluster.predicted_std)
    assert len(ratios) > 40
    assert ratios == pytest.approx([1] * len(ratios), abs=0.15)


def stated_pairs(random_runs, regime):
    """For each pair said to be in `regime`, list their indices, and who reaches each cluster."""
    pairs = []
    for run in random_runs:
        reaching_each_cluster = [set(cluster.parties) for cluster in run.final_clusters]
        for pair in run.starting_theory.regimes:
            if pair.regime == regime and not pair.caveats:
                indices = {run.party_names.index(name) for name in pair.parties}
                pairs.append((indices, reaching_each_cluster))
    return pairs


def test_parties_said_to_have_bases_each_have_one(random_runs):
    pairs = stated_pairs(random_runs, "party bases")
    assert len(pairs) > 5
    for indices, reaching_each_cluster in pairs:
        assert all({index} in reaching_each_cluster for index in indices)


def test_parties_said_to_have_swing_voters_share_a_cluster(random_runs):
    pairs = stated_pairs(random_runs, "swing voters")
    assert len(pairs) > 5
    for indices, reaching_each_cluster in pairs:
        assert any(indices <= parties for parties in reaching_each_cluster)
