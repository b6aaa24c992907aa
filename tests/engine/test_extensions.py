import numpy as np
import pytest

import hkviewer as hk
from tests import reference as ref
from tests.helpers import small


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_own_parameters_match_numpy(dimensions, periodic):
    rng, size = np.random.default_rng(5), np.array([1.7, 0.6, 1.0])[:dimensions]
    voters, parties, home = (
        rng.random((300, dimensions)) * size,
        rng.random((3, dimensions)) * size,
        0.9 * size,
    )
    scenario = ref.quiet(
        voters, parties, periodic, size.tolist(), mu_pv=0.5, r_pv=0.3, r_pp=0.9
    ).replace(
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
    group, space = sim.groups, (periodic, size)
    assert np.bincount(group).tolist() == [75, 150, 75]
    charisma = np.array([[0.6, 0.1, 0.1], [3, 0.5, 0.5], [3, 0.5, 0.5]])[group]
    dv = np.array([2, 1, 1])[group, None] * ref.pull(
        voters, voters, np.array([0.05, 0.6, 0.15])[group, None], *space
    )
    dv += ref.pull(voters, parties, np.array([0.7, 0.3, 0.3]), *space, strength=charisma)
    dp = 0.7 * ref.pull(parties, voters, np.array([[0.1], [0.3], [0.3]]), *space) - 0.4 * ref.pull(
        parties, parties, 0.9, *space
    )
    dp[1] = 0
    dp[2] += 0.8 * ref.displacements(parties[2:], [home], *space)[0, 0]
    assert ref.gap(sim.voters, ref.confine(voters + 0.1 * dv, *space), *space) < 1e-11
    assert ref.gap(sim.parties, ref.confine(parties + 0.1 * dp, *space), *space) < 1e-11


def test_own_noise_scales_the_same_draws():
    still = {f"model.mu_{force}": 0 for force in ("vv", "pv", "vp", "pp")}
    plain = small(**still, **{"voters.positions": [0.5] * 200})
    own = plain.replace({"voters.groups": [{"sigma_v": 0.08}, {}], "parties.Left.sigma_p": 0.015})
    a, b = hk.Simulation(plain).run(0.1), hk.Simulation(own).run(0.1)
    assert b.voters[:, 0] - 0.5 == pytest.approx(
        (a.voters[:, 0] - 0.5) * np.array([2, 1])[b.groups]
    )
    assert b.parties[:, 0] - [0.25, 0.75] == pytest.approx(
        (a.parties[:, 0] - [0.25, 0.75]) * [3, 1]
    )


def test_extensions_that_change_nothing_give_the_same_run():
    neutral = {
        "voters.groups": [{"r_vv": 0.15}, {"mu_pv": 1}],
        "parties.0.mu_pv": 1,
        "parties.0.region": [[0], [1]],
    }
    plain, dressed = (hk.Simulation(s).run() for s in (small(), small(**neutral, election={})))
    assert np.array_equal(plain.voters, dressed.voters)


@pytest.mark.parametrize("boundary", ["periodic", "reflective"])
def test_a_party_never_leaves_its_region(boundary):
    changes = {
        "parties.Right.region": [[0.7], [1]],
        "model.sigma_p": 0.5,
        "space.boundary": boundary,
    }
    sim = hk.Simulation(
        small(**changes, events=[{"time": 5, "move": {"party": "Right", "to": [0.1]}}])
    )
    places = [sim.run(time).parties[1, 0] for time in np.arange(0, 10, 0.02)]
    assert min(places) == 0.7 and 0.95 < max(places) <= 1


def test_blocs_have_the_shape_asked_for():
    def start(*blocs, count=20_000):
        return hk.Simulation(small(**{"voters.count": count, "voters.blocs": list(blocs)})).voters[
            :, 0
        ]

    mixed = start({"share": 3, "centre": [0.3], "std": 0.04}, {"centre": [0.8], "std": 0.01})
    left = mixed[mixed < 0.6]
    assert [len(left), left.mean(), left.std()] == pytest.approx([15_000, 0.3, 0.04], abs=1e-3)
    assert np.histogram(start({"histogram": [1, 0, 6, 3]}, count=100), 4, (0, 1))[0].tolist() == [
        10,
        0,
        60,
        30,
    ]
    assert sorted(start({"points": [0.1, 0.9], "weights": [1, 3]}, count=4)) == [0.1, 0.9, 0.9, 0.9]


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("crowd", ["uniform", "clusters", "clusters on the rim"])
@pytest.mark.parametrize(
    ("dimensions", "radius"), [(2, 0.03), (2, 0.2), (2, 0.6), (3, 0.1), (3, 0.2)]
)
def test_the_mesh_is_within_a_thousandth_of_the_radius(dimensions, radius, crowd, periodic):
    rng, shape = np.random.default_rng(3), (50_000, dimensions)
    centres = 0.25 + rng.integers(0, 2, shape) * (min(radius, 0.5) if "rim" in crowd else 0.5)
    voters = rng.random(shape) if crowd == "uniform" else rng.normal(centres, 0.025) % 1
    scenario = ref.quiet(voters, periodic=periodic, r_vv=radius).replace({"run.method": "mesh"})
    sim = hk.Simulation(scenario)
    sim.step()
    pull = scenario.space.displacement(voters[:60], sim.voters[:60]) / 0.1
    error = np.sqrt(
        ((pull - ref.pull(voters[:60], voters, radius, periodic)) ** 2).sum(axis=1).mean()
    )
    assert 1e-13 < error <= 0.001 * radius
