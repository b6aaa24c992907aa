"""What `hkviewer theory` says, and that it promises no more than runs bear out."""

import numpy as np
import pytest

import hkviewer as hk
from tests.theory.cases import at_noise, simulated_contrast, stability_of, with_repulsion


def theory_text(scenario, cli):
    """Return what the command prints for the scenario, on one line."""
    scenario.save("case.toml")
    return " ".join(cli("theory", "case.toml").split())


@pytest.mark.parametrize("name", ["noise-dominated", "party-base", "swing-voters"])
def test_with_parties_sigma_c_gives_no_verdict(cli, name):
    text = cli("theory", name)
    assert "ripples" not in text
    assert "bound" in text


def test_without_parties_ripples_grow_below_sigma_c(cli):
    assert "ripples grow" in cli("theory", "classical")


def test_without_parties_ripples_die_out_above_sigma_c(cli):
    assert "ripples die out" in cli("theory", "classical", "--set", "model.sigma_v=0.1")


def test_with_walls_sigma_c_gives_no_verdict(cli):
    assert "ripples" not in cli("theory", "classical", "--set", "space.boundary=reflective")


def test_sigma_melt_is_stated(cli):
    assert "σ_melt = 0.0863" in cli("theory", "party-base")


def test_a_missing_sigma_melt_is_explained(cli):
    assert "noise of their own" in cli("theory", "stubborn-voters")


@pytest.mark.parametrize(
    ("sigma", "verdict"),
    [(0.03, "gather into clusters"), (0.039, "between the two"), (0.05, "clusters dissolve")],
)
def test_the_noise_is_placed_among_the_thresholds(cli, sigma, verdict):
    assert verdict in cli("theory", "classical", "--set", f"model.sigma_v={sigma}")


def test_small_clusters_melt_between_the_thresholds_as_the_verdict_warns(cli):
    three_clusters = np.repeat([[1 / 6], [1 / 2], [5 / 6]], 1000, axis=0)
    scenario = hk.load("classical").replace({"voters.positions": three_clusters, "run.dt": 0.1})
    assert simulated_contrast(at_noise(scenario, 0.039), until=100) < 0.1
    assert "Smaller clusters melt sooner" in cli("theory", "classical")


def test_no_melting_is_promised_where_moving_parties_keep_a_cluster(cli):
    scenario = hk.load("consensus-1d").replace({"voters.count": 2000})
    sigma = 1.2 * stability_of(scenario).sigma_melt
    text = cli("theory", "consensus-1d", "--set", f"model.sigma_v={sigma}")
    assert simulated_contrast(at_noise(scenario, sigma), until=1000) > 0.2
    assert "would dissolve if the parties stayed where they are" in text


def with_a_sociable_minority(share, sigma_v):
    groups = [{"name": "deaf", "share": 1 - share, "mu_vv": 0}, {"name": "few", "share": share}]
    tables = {
        "voters": {"count": 600, "groups": groups},
        "model": {"sigma_v": sigma_v},
        "run": {"dt": 0.1, "duration": 600},
    }
    return hk.Scenario.from_dict(tables)


def test_a_cluster_of_a_small_minority_is_not_denied(cli):
    scenario = with_a_sociable_minority(share=0.15, sigma_v=0.005)
    assert hk.Simulation(scenario).run().clusters()
    assert "too few voters gather, if any" in theory_text(scenario, cli)


def test_the_thresholds_of_unlike_groups_say_that_they_count_all_together(cli):
    scenario = with_a_sociable_minority(share=0.3, sigma_v=0.05)
    assert "counts all groups together" in theory_text(scenario, cli)


def test_the_clusters_of_voters_who_repel_are_counted(cli):
    assert "about 5 clusters" in theory_text(with_repulsion(0.2), cli)


def test_the_count_of_clusters_says_that_it_is_for_an_even_start(cli):
    voters = {"count": 100, "blocs": [{"centre": [0.5], "std": [0.02]}]}
    scenario = hk.Scenario.from_dict({"voters": voters, "model": {"r_vv": 0.05, "sigma_v": 0.01}})
    assert "Evenly spread voters first form about 5 clusters" in theory_text(scenario, cli)


def test_no_spacing_is_stated_that_a_periodic_line_has_no_room_for(cli):
    scenario = hk.load("classical").replace({"model.r_vv": 0.15, "model.sigma_v": 0.05})
    assert stability_of(scenario).spacing > 0.5
    assert "first form about 2 clusters. " in theory_text(scenario, cli)
