"""Counts, widths, regimes and melting are stated only where particles bear them out."""

import numpy as np
import pytest

import hkviewer as hk
from tests.theory.cases import HELD, at_noise, simulated_contrast, stability_of


def repelled(radius):
    rules = {"model.influence": [[1, -1]], "model.r_vv": radius, "model.sigma_v": 0.01}
    return hk.load("classical").replace(rules | {"voters.count": 4000, "run.dt": 0.1})


def test_voters_who_repel_form_as_many_clusters_as_stated():
    random = np.random.default_rng(1)
    stated = []
    counted = []
    for radius in random.uniform(0.1, 0.35, 16):
        changes = {"voters.count": 1500, "model.sigma_v": radius / random.uniform(12, 30)}
        sim = hk.Simulation(repelled(radius).replace(changes))
        if count := sim.theory().stability.cluster_count:
            stated.append(count)
            counted.append(len(sim.run(150).clusters()))
    assert len(stated) >= 6
    assert counted == pytest.approx(stated, rel=0.25)


def test_the_theory_command_counts_five_repelled_clusters(cli, tmp_path):
    repelled(0.2).save(tmp_path / "repelled.toml")
    assert "about 5 clusters" in cli("theory", tmp_path / "repelled.toml")


@pytest.mark.parametrize("radius", [0.01, 0.05, 0.2])
def test_sigma_c_finds_the_short_ripples_of_a_repelling_ring(radius):
    k = np.arange(1, 2000)
    s = 2 * np.pi * radius * k
    drive = -2 * radius * (np.sin(s) / s - np.cos(s))
    expected = np.sqrt((drive / (2 * np.pi**2 * k**2)).max())
    assert stability_of(repelled(radius)).sigma_c == pytest.approx(expected, rel=0.001)


def test_no_count_is_stated_where_repelled_voters_pile_up_at_walls():
    walled = repelled(0.2).replace({"space.boundary": "reflective"})
    assert stability_of(walled).cluster_count is None


def with_left_at(place):
    changes = {"space.boundary": "reflective", "parties.0.position": [place]}
    return hk.load("party-base").replace(HELD | changes)


def test_a_base_at_a_wall_is_not_covered():
    sim = hk.Simulation(with_left_at(0.0)).run(60)
    base = min(sim.clusters(), key=lambda cluster: cluster.centre)
    assert base.width < 0.85 * base.predicted_width
    assert not base.covered
    assert "a wall cuts it" in base.caveats


def test_no_base_width_is_stated_for_a_party_at_a_wall():
    found = hk.Simulation(with_left_at(0.02)).theory()
    assert found.base_width is None
    assert "a wall cuts a base" in found.width_caveats


@pytest.fixture(scope="module")
def random_runs():
    """The theory at the start, and the clusters at t = 60. Some parties stand by a wall."""
    runs = []
    for seed in range(60):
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
            "space": {"boundary": "periodic" if seed % 2 else "reflective"},
            "voters": {"count": 2000},
            "parties": [{"position": [place]} for place in places.tolist()],
            "model": model,
            "run": {"dt": 0.05, "seed": seed},
        }
        sim = hk.Simulation(hk.Scenario.from_dict(tables).replace(HELD))
        runs.append((sim.party_names, sim.theory(), sim.run(60).clusters()))
    return runs


def test_every_covered_width_is_near_the_measured_one(random_runs):
    clusters = [cluster for _, _, found in random_runs for cluster in found]
    ratios = [c.std / c.predicted_std for c in clusters if c.covered and c.size > 200]
    assert len(ratios) > 40
    assert ratios == pytest.approx([1] * len(ratios), abs=0.15)


def stated_pairs(random_runs, regime):
    """For each pair said to be in `regime`: their indices, and who reaches each cluster."""
    for names, theory, clusters in random_runs:
        for pair in theory.regimes:
            if pair.regime == regime and not pair.caveats:
                indices = {names.index(name) for name in pair.parties}
                yield indices, [set(cluster.parties) for cluster in clusters]


def test_parties_said_to_have_bases_each_have_one(random_runs):
    pairs = list(stated_pairs(random_runs, "party bases"))
    assert len(pairs) > 5
    assert all({index} in reached for indices, reached in pairs for index in indices)


def test_parties_said_to_have_swing_voters_share_a_cluster(random_runs):
    pairs = list(stated_pairs(random_runs, "swing voters"))
    assert len(pairs) > 5
    assert all(any(indices <= parties for parties in reached) for indices, reached in pairs)


@pytest.mark.parametrize(
    "scenario",
    [
        hk.load("hunters"),
        hk.load("party-base").replace({"model.r_pv": 0}),
        hk.load("party-base").replace({"parties.0.mu_pv": 0}),
        hk.load("party-base").replace({"voters.groups": [{"name": "Deaf", "mu_pv": 0}]}),
    ],
)
def test_parties_that_draw_no_voters_have_no_regime(scenario):
    assert [pair.regime for pair in hk.Simulation(scenario).theory().regimes] == ["none"]


def test_the_swing_voters_preset_has_swing_voters():
    assert hk.Simulation(hk.load("swing-voters")).theory().regimes[0].regime == "swing voters"


@pytest.mark.parametrize("left", [0.1, 0.15, 0.2, 0.3, 0.35, 0.4])
@pytest.mark.parametrize(("reach", "regime"), [(0.3, "swing voters"), (0.15, "party bases")])
def test_rounding_does_not_decide_the_regime_on_a_boundary(left, reach, regime):
    places = {"parties.0.position": [left], "parties.1.position": [round(left + 0.3, 2)]}
    scenario = hk.load("party-base").replace(places | {"model.r_pv": reach})
    assert hk.Simulation(scenario).theory().regimes[0].regime == regime


def test_no_melting_is_promised_where_moving_parties_keep_a_cluster(cli):
    scenario = hk.load("consensus-1d").replace({"voters.count": 2000})
    sigma = 1.2 * stability_of(scenario).sigma_melt
    said = cli("theory", "consensus-1d", "--set", f"model.sigma_v={sigma}")
    assert simulated_contrast(at_noise(scenario, sigma), until=1000) > 0.2
    assert "would dissolve if the parties stayed where they are" in said


def test_melting_is_promised_where_the_parties_stand_still():
    assert stability_of(hk.load("consensus-1d").replace(HELD)).melting_caveats == ()


def test_long_steps_make_the_thresholds_doubtful():
    found = stability_of(hk.load("classical").replace({"run.dt": 0.9}))
    assert found.melting_caveats == ("the time step is long enough to add to the noise",)


def with_a_sociable_minority(share, sigma_v):
    groups = [{"name": "deaf", "share": 1 - share, "mu_vv": 0}, {"name": "few", "share": share}]
    tables = {"voters": {"count": 600, "groups": groups}, "model": {"sigma_v": sigma_v}}
    return hk.Scenario.from_dict(tables | {"run": {"dt": 0.1, "duration": 600}})


def theory_text(scenario, cli):
    scenario.save("case.toml")
    return " ".join(cli("theory", "case.toml").split())


def test_a_cluster_of_a_small_minority_is_not_denied(cli):
    scenario = with_a_sociable_minority(0.15, 0.005)
    assert hk.Simulation(scenario).run().clusters()
    assert "too few voters gather, if any" in theory_text(scenario, cli)


def test_the_thresholds_of_unlike_groups_say_that_they_count_all_together(cli):
    assert "counts all groups together" in theory_text(with_a_sociable_minority(0.3, 0.05), cli)


def test_the_count_of_clusters_says_that_it_is_for_an_even_start(cli):
    voters = {"count": 100, "blocs": [{"centre": [0.5], "std": [0.02]}]}
    scenario = hk.Scenario.from_dict({"voters": voters, "model": {"r_vv": 0.05, "sigma_v": 0.01}})
    assert "Evenly spread voters first form about 5 clusters" in theory_text(scenario, cli)


def test_no_spacing_is_stated_that_a_ring_has_no_room_for(cli):
    scenario = hk.load("classical").replace({"model.r_vv": 0.15, "model.sigma_v": 0.05})
    assert stability_of(scenario).spacing > 0.5
    assert "first form about 2 clusters. " in theory_text(scenario, cli)
