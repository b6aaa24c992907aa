"""Parties and groups that have parameters of their own."""

import numpy as np
import pytest

import hkviewer as hk
from tests import reference as ref
from tests.helpers import small


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_own_parameters_match_numpy(dimensions, periodic):
    rng = np.random.default_rng(5)
    size = np.array([1.7, 0.6, 1.0])[:dimensions]
    voters = rng.random((300, dimensions)) * size
    parties = rng.random((3, dimensions)) * size
    home = 0.9 * size
    plain = ref.quiet(voters, parties, periodic, size.tolist(), mu_pv=0.5, r_pv=0.3, r_pp=0.9)
    scenario = plain.replace(
        {
            "voters.groups": [
                {"share": 1, "r_vv": 0.05, "mu_vv": 2, "mu_pv": 0.1},
                {"share": 2, "r_vv": 0.6},
                {},
            ],
            "parties.0.mu_pv": 3,
            "parties.0.r_pv": 0.7,
            "parties.0.r_vp": 0.1,
            "parties.1.pinned": True,
            "parties.2.home": home,
            "parties.2.mu_home": 0.8,
        }
    )
    sim = hk.Simulation(scenario)
    sim.step()
    group = sim.groups
    assert np.bincount(group).tolist() == [75, 150, 75]

    space = {"periodic": periodic, "size": size}
    mu_vv = np.array([2, 1, 1])[group, None]
    r_vv = np.array([0.05, 0.6, 0.15])[group, None]
    r_pv = np.array([0.7, 0.3, 0.3])
    charisma = np.array([[0.6, 0.1, 0.1], [3, 0.5, 0.5], [3, 0.5, 0.5]])[group]
    dv = mu_vv * ref.pull(voters, voters, r_vv, **space)
    dv += ref.pull(voters, parties, r_pv, strength=charisma, **space)
    assert ref.gap(sim.voters, ref.confine(voters + 0.1 * dv, **space), **space) < 1e-11

    r_vp = np.array([[0.1], [0.3], [0.3]])
    dp = 0.7 * ref.pull(parties, voters, r_vp, **space)
    dp -= 0.4 * ref.pull(parties, parties, 0.9, **space)
    dp[1] = 0  # It is pinned.
    dp[2] += 0.8 * ref.displacements(parties[2:], [home], **space)[0, 0]
    assert ref.gap(sim.parties, ref.confine(parties + 0.1 * dp, **space), **space) < 1e-11


def test_own_noise_scales_the_same_draws():
    no_forces = {f"model.mu_{force}": 0 for force in ("vv", "pv", "vp", "pp")}
    scenario = small(**no_forces, **{"voters.positions": [0.5] * 200})
    more_noise = {"voters.groups": [{"sigma_v": 0.08}, {}], "parties.Left.sigma_p": 0.015}
    plain = hk.Simulation(scenario).run(0.1)
    noisy = hk.Simulation(scenario.replace(more_noise)).run(0.1)

    voter_factors = np.array([2, 1])[noisy.groups]
    assert noisy.voters[:, 0] - 0.5 == pytest.approx((plain.voters[:, 0] - 0.5) * voter_factors)
    starts = [0.25, 0.75]
    assert noisy.parties[:, 0] - starts == pytest.approx((plain.parties[:, 0] - starts) * [3, 1])


def test_own_values_that_equal_the_models_give_the_same_run():
    neutral = {
        "voters.groups": [{"r_vv": 0.15}, {"mu_pv": 1}],
        "parties.0.mu_pv": 1,
        "parties.0.region": [[0], [1]],
    }
    plain = hk.Simulation(small()).run()
    dressed = hk.Simulation(small(**neutral, election={})).run()
    assert np.array_equal(plain.voters, dressed.voters)


@pytest.mark.parametrize("boundary", ["periodic", "reflective"])
def test_a_party_never_leaves_its_region(boundary):
    changes = {
        "parties.Right.region": [[0.7], [1]],
        "model.sigma_p": 0.5,
        "space.boundary": boundary,
        "events": [{"time": 5, "move": {"party": "Right", "to": [0.1]}}],
    }
    sim = hk.Simulation(small(**changes))
    places = [sim.run(time).parties[1, 0] for time in np.arange(0, 10, 0.02)]
    assert min(places) == 0.7
    assert 0.95 < max(places) <= 1
