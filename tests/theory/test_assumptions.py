"""Predictions use the values that voters really have, and are withheld where they would fail."""

import numpy as np
import pytest

import hkviewer as hk
from tests.helpers import small


def measured_and_predicted(scenario):
    sim = hk.Simulation(scenario)
    found = [cluster for time in range(60, 101, 4) for cluster in sim.run(time).clusters()[:2]]
    return found, np.median([c.std for c in found]), np.median([c.predicted_std for c in found])


def grouped(*groups, **changes):
    return hk.load("party-base").replace({"voters.groups": list(groups), **changes})


@pytest.mark.parametrize("name", ["noise-dominated", "party-base", "swing-voters"])
def test_with_parties_sigma_c_gives_no_verdict(cli, name):
    assert "ripples" not in (text := cli("theory", name)) and "bound" in text


def test_without_parties_it_does_unless_there_are_walls(cli):
    assert "ripples grow" in cli("theory", "classical")
    assert "ripples die out" in cli("theory", "classical", "--set", "model.sigma_v=0.1")
    assert "ripples" not in cli("theory", "classical", "--set", "space.boundary=reflective")


@pytest.mark.parametrize("name", ["noise-dominated", "swing-voters", "voter-consensus", "charisma"])
def test_no_base_width_is_stated_where_there_are_no_such_bases(cli, name):
    found = hk.Simulation(hk.load(name)).theory()
    assert found.base_width is None and found.width_caveats
    assert "wide" not in cli("theory", name)


def test_a_base_width_is_right_wherever_it_is_stated():
    stated = []
    for sigma in (0.03, 0.047, 0.06, 0.08):
        scenario = hk.load("party-base").replace({"model.sigma_v": sigma})
        if width := hk.Simulation(scenario).theory().base_width:
            stated.append(sigma)
            assert 4 * measured_and_predicted(scenario)[1] == pytest.approx(width, rel=0.1)
    assert stated == [0.03, 0.047]


@pytest.mark.parametrize(
    "groups",
    [
        [{"sigma_v": 0.02}],
        [{"mu_vv": 3, "mu_pv": 2}],
        [{"sigma_v": 0.03}, {"sigma_v": 0.045, "mu_pv": 2, "share": 2}],
    ],
)
def test_widths_follow_the_groups_values(groups):
    found, measured, predicted = measured_and_predicted(grouped(*groups))
    assert all(c.covered for c in found) and measured == pytest.approx(predicted, rel=0.08)
    width = hk.Simulation(grouped(*groups)).theory().base_width
    assert width == pytest.approx(4 * measured, rel=0.1)


@pytest.mark.parametrize(
    ("scenario", "reason"),
    [
        (grouped({"sigma_v": 0.005}, {"sigma_v": 0.04}), "mixes groups"),
        (grouped({"r_vv": 0.01}), "radii"),
        (grouped(**{"run.dt": 0.9}), "time step"),
    ],
)
def test_a_width_that_would_be_wrong_is_not_covered(scenario, reason):
    found, measured, predicted = measured_and_predicted(scenario)
    assert all(not c.covered and reason in c.caveats[-1] for c in found)
    assert abs(measured / predicted - 1) > 0.1


def test_values_that_all_share_count_as_the_models():
    own = {"mu_vv": 0.4, "r_vv": 0.22, "mu_pv": 0.3, "sigma_v": 0.01}
    plain = small(**{f"model.{name}": value for name, value in own.items()})
    by_group = small(**{"voters.groups": [own, own, {"share": 0}]})
    assert hk.Simulation(by_group).theory() == hk.Simulation(plain).theory()


def test_the_mean_field_of_two_groups_matches_their_particles():
    scenario = hk.load("stubborn-voters").replace({"voters.count": 300_000, "run.dt": 0.05})
    sim, field = hk.Simulation(scenario), hk.MeanField(scenario)
    for _ in range(50):
        field.advance(0.2, sim.parties)
        sim.step(4)
    counted = np.histogram(sim.voters, 32, (0, 1), density=True)[0]
    assert np.abs(counted - 1).mean() > 0.6
    assert np.abs(counted - field.density.reshape(32, -1).mean(axis=1)).mean() < 0.06
