"""A step and its forces, against the model in plain NumPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.kernels.geometry import MAX_TERMS
from hkviewer.scenario.parameters import MAX_VOTERS
from tests import reference as ref
from tests.engine.awkward_crowds import RADII, awkward_crowds


def all_radii(radius):
    return {"r_vv": radius, "r_pv": radius, "r_vp": radius, "r_pp": radius}


def check_one_step(voters, parties, periodic, radius, size=None):
    scenario = ref.quiet(voters, parties, periodic, size, **all_radii(radius))
    sim = hk.Simulation(scenario)
    sim.step()

    sides = np.array(scenario.space.size)
    new_voters, new_parties = ref.step(voters, parties, scenario.model, 0.1, periodic, sides)
    assert ref.gap(sim.voters, new_voters, periodic, sides) < 1e-11
    assert ref.gap(sim.parties, new_parties, periodic, sides) < 1e-11


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("dimensions", [1, 2, 3, 7])
def test_a_step_matches_numpy(dimensions, periodic):
    rng = np.random.default_rng(dimensions)
    for voters in awkward_crowds(dimensions, rng):
        for radius in RADII:
            parties = rng.integers(0, 11, (4, dimensions)) / 10
            check_one_step(voters, parties, periodic, radius)


@settings(max_examples=150)
@given(
    seed=st.integers(0, 2**32),
    dimensions=st.sampled_from([1, 1, 2, 2, 2, 3, 16]),
    count=st.integers(1, 300),
    party_count=st.sampled_from([0, 1, 3, 64]),
    periodic=st.booleans(),
    radius=st.floats(0, 2),
    spread=st.sampled_from([1e-6, 0.05, 1]),
)
def test_any_crowd_in_any_box_matches_numpy(
    seed, dimensions, count, party_count, periodic, radius, spread
):
    rng = np.random.default_rng(seed)
    size = rng.uniform(0.3, 3, dimensions) if seed % 2 else np.ones(dimensions)
    centres = rng.random((3, dimensions))[rng.integers(0, 3, count)]
    voters = rng.normal(centres, spread) % 1 * size
    parties = rng.random((party_count, dimensions)) * size
    check_one_step(voters, parties, periodic, radius, size.tolist())


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("spread", [0, 1e-9, 0.025, 1])
def test_big_crowds_match_numpy_on_a_sample(dimensions, periodic, spread):
    """Clusters exactly a radius apart are the worst case, and make the 1D search sort fully."""
    rng = np.random.default_rng(1)
    count = 200_001 if dimensions == 1 else 20_001
    voters = rng.normal(rng.integers(0, 5, (count, dimensions)) * 0.2, spread) % 1
    sim = hk.Simulation(ref.quiet(voters, periodic=periodic, r_vv=0.2))
    sim.step()

    sample = rng.integers(0, count, 40)
    expected = voters[sample] + 0.1 * ref.pull(voters[sample], voters, 0.2, periodic)
    assert ref.gap(sim.voters[sample], expected, periodic) < 1e-11


def test_two_camps_out_of_reach_never_move():
    voters = [[0.1]] * 50 + [[0.9]] * 50
    scenario = ref.quiet(voters, [[0.1], [0.9]], periodic=False, mu_vp=0.5, **all_radii(0.5))
    sim = hk.Simulation(scenario)
    sim.step(500)
    assert sim.voters.tolist() == voters
    assert sim.parties.tolist() == [[0.1], [0.9]]


@pytest.mark.parametrize("periodic", [True, False])
def test_huge_steps_stay_in_the_space(periodic):
    voters = np.full((5000, 2), 0.5)
    sim = hk.Simulation(ref.quiet(voters, [[0, 1]], periodic, sigma_v=40, sigma_p=40))
    sim.step(3)
    assert sim.voters.min() >= 0
    assert sim.voters.max() <= 1
    assert ((sim.parties >= 0) & (sim.parties <= 1)).all()
    assert np.histogram(sim.voters, 5, (0, 1))[0].min() > 1800


def test_the_fixed_point_sums_hold_the_most_voters_at_the_greatest_distance():
    assert MAX_VOTERS <= MAX_TERMS
    voters = np.ones((MAX_VOTERS, 1))
    voters[0] = 0
    sim = hk.Simulation(ref.quiet(voters, [[0]], periodic=False, r_vv=2, r_vp=2, mu_pv=0))
    sim.step()
    assert [sim.voters[0, 0], sim.parties[0, 0]] == pytest.approx([0.1, 0.07], rel=1e-6)


@pytest.mark.parametrize("dimensions", [1, 2, 4])
@pytest.mark.parametrize("periodic", [True, False])
def test_each_force_is_reported_separately(dimensions, periodic):
    rng = np.random.default_rng(dimensions)
    voters = rng.random((200, dimensions))
    parties = rng.random((4, dimensions))
    scenario = ref.quiet(voters, parties, periodic, r_vv=0.4, r_pv=0.5, r_vp=0.45, r_pp=0.7)
    model = scenario.model

    forces = hk.Simulation(scenario).forces()

    assert np.allclose(forces.vv, model.mu_vv * ref.pull(voters, voters, 0.4, periodic))
    assert np.allclose(forces.pv, model.mu_pv * ref.pull(voters, parties, 0.5, periodic))
    assert np.allclose(forces.vp, model.mu_vp * ref.pull(parties, voters, 0.45, periodic))
    assert np.allclose(forces.pp, -model.mu_pp * ref.pull(parties, parties, 0.7, periodic))


def with_every_extension():
    voters = np.random.default_rng(0).uniform(0.2, 0.8, (300, 2))
    plain = ref.quiet(voters, [[0.3, 0.3], [0.5, 0.4], [0.6, 0.6]], r_pv=0.3, r_pp=0.4)
    return plain.replace(
        {
            "voters.groups": [{"name": "A", "r_vv": 0.05, "mu_pv": 0.3}, {"name": "B", "mu_vv": 2}],
            "parties.0.pinned": True,
            "parties.1.mu_home": 0.5,
            "parties.1.home": [0.2, 0.6],
            "parties.2.mu_pv": 3,
            "parties.2.r_vp": 0.1,
        }
    )


def test_a_noiseless_step_is_dt_times_the_forces_with_every_extension():
    sim = hk.Simulation(with_every_extension()).run(0.5)
    forces = sim.forces()
    expected_voters = sim.voters + 0.1 * (forces.vv + forces.pv)
    expected_parties = sim.parties + 0.1 * (forces.vp + forces.pp + forces.home)

    sim.step()

    assert ref.gap(sim.voters, expected_voters, periodic=True) < 1e-11
    assert ref.gap(sim.parties, expected_parties, periodic=True) < 1e-11
    assert forces.home[1].any()
    assert not forces.vp[0].any()


def test_asking_for_the_forces_does_not_change_the_run():
    scenario = with_every_extension()
    sim = hk.Simulation(scenario).run(0.5)
    sim.forces()
    sim.step()
    assert sim.voters.tobytes() == hk.Simulation(scenario).run(0.6).voters.tobytes()
