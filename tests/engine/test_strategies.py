"""Laver's strategies, against plain NumPy and closed forms."""

import hashlib
import math

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.scenario import edits
from tests import reference as ref

STRIDE = 0.02


def contest(strategies, dimensions=2, periodic=False, count=300, stride=STRIDE, seed=0):
    """Return a scenario with motionless Gaussian voters, and a poll every four steps."""
    centre = 0.9 if periodic else 0.5  # In a periodic space, they lie across the seam.
    voters = np.random.default_rng(seed).normal(centre, 0.1, (count, dimensions)) % 1
    scenario = ref.quiet(voters, voters[: len(strategies)], periodic, dt=0.25, mu_vv=0, mu_pv=0)

    changes = {}
    for index, name in enumerate(strategies):
        changes[f"parties.{index}.strategy"] = name
        changes[f"parties.{index}.stride"] = stride
    return scenario.replace(changes)


def at_polls(scenario, polls):
    """Return the parties' positions at each poll, as (polls, parties, d)."""
    sim = hk.Simulation(scenario)
    return np.array([sim.run(time).parties for time in range(1, polls + 1)])


def moves_between(before, after, periodic):
    """Return each party's displacement from `before` to `after`."""
    all_pairs = ref.displacements(before, after, periodic)
    return np.array([all_pairs[party, party] for party in range(len(before))])


def within_stride(move):
    length = np.linalg.norm(move)
    return move * (STRIDE / length) if length > STRIDE else move


def aggregator_move(position, supporters, periodic):
    """It heads for the mean of its supporters."""
    [offsets] = ref.displacements([position], supporters, periodic)
    return within_stride(offsets.sum(axis=0) / max(len(supporters), 1))


def predator_move(index, parties, votes, periodic):
    """It heads for the largest party, unless it has as many votes."""
    if votes[index] == votes.max():
        return np.zeros(parties.shape[1])
    return within_stride(ref.displacements(parties, parties, periodic)[index, votes.argmax()])


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("dimensions", [1, 2, 5])
def test_each_rule_does_what_its_definition_says(dimensions, periodic):
    sticker, aggregator, predator, hunter = range(4)
    scenario = contest(["sticker", "aggregator", "predator", "hunter"], dimensions, periodic)
    moving_voters = {"model.mu_vv": 0.3, "model.mu_pv": 0.2, "model.sigma_v": 0.01}
    sim = hk.Simulation(scenario.replace(moving_voters))
    start = sim.parties
    assert np.array_equal(sim.run(1).parties, start)  # Nobody moves before the first poll.

    hunters_last_votes = hunters_last_move = None
    for time in range(2, 30):
        voters, parties = sim.voters, sim.parties
        nearest = ref.distances(voters, parties, periodic).argmin(axis=1)
        votes = np.bincount(nearest, minlength=4)
        half_way = sim.run(time - 0.5).parties
        moves = moves_between(parties, sim.run(time).parties, periodic)
        assert ref.gap(half_way, parties + moves / 2, periodic) < 1e-12

        assert np.allclose(moves[sticker], 0, atol=1e-10)
        expected = aggregator_move(parties[aggregator], voters[nearest == aggregator], periodic)
        assert np.allclose(moves[aggregator], expected, atol=1e-10)
        expected = predator_move(predator, parties, votes, periodic)
        assert np.allclose(moves[predator], expected, atol=1e-10)

        # A hunter always takes a full stride. It goes on after a gain, and turns back otherwise.
        assert np.linalg.norm(moves[hunter]) == pytest.approx(STRIDE)
        if hunters_last_votes is not None:
            if votes[hunter] > hunters_last_votes:
                assert np.allclose(moves[hunter], hunters_last_move)
            else:
                assert moves[hunter] @ hunters_last_move < 0
        hunters_last_votes = votes[hunter]
        hunters_last_move = moves[hunter]


def test_a_hunter_turns_uniformly_between_90_and_270_degrees():
    """A hunter without rivals never gains, so it turns at every poll."""
    x, y = at_polls(contest(["hunter"], stride=1e-4), 1500)[:, 0].T
    moves = np.diff(x + 1j * y)
    turns = np.degrees(np.angle(moves[1:] / moves[:-1])) % 360
    counts, _ = np.histogram(turns, 6, (90, 270))
    assert counts.sum() == len(turns)
    assert np.abs(counts / counts.mean() - 1).max() < 0.2


def eccentricities(strategy, parties, seed):
    """Return the parties' mean distance from the mean voter at each poll, in the voters' std."""
    scenario = contest([strategy] * parties, count=4000, stride=0.01, seed=seed)
    offsets = at_polls(scenario, 300) - scenario.voters.positions.array.mean(axis=0)
    return np.linalg.norm(offsets, axis=-1).mean(axis=1) / 0.1


def on_a_ring(parties):
    """Return the eccentricity of parties at the centres of equal sectors of a Gaussian."""
    return parties / math.pi * math.sin(math.pi / parties) * math.sqrt(math.pi / 2)


@pytest.mark.parametrize(
    ("parties", "known"), [(2, on_a_ring(2)), (3, on_a_ring(3)), (4, on_a_ring(4)), (8, 1.28)]
)
def test_aggregators_end_at_the_known_eccentricity(parties, known):
    assert eccentricities("aggregator", parties, seed=1)[-1] == pytest.approx(known, abs=0.04)


@pytest.mark.parametrize(("parties", "known"), [(2, 0.20), (3, 0.54), (4, 0.66), (8, 0.90)])
def test_hunters_keep_the_known_mean_eccentricity(parties, known):
    settled = [eccentricities("hunter", parties, seed)[100:] for seed in range(3)]
    assert np.mean(settled) == pytest.approx(known, abs=0.05)


def test_a_hunters_random_turns_never_change():
    """A saved seed must keep its story, whatever the machine and the version of NumPy."""
    places = at_polls(hk.load("your-turn").replace({"voters.count": 200}), 60)
    assert hashlib.sha256(places.tobytes()).hexdigest()[:16] == "05fd3df0899a622e"


@pytest.fixture
def hunters():
    return contest(["hunter", "hunter"], dimensions=1).replace({"parties.0.position": [0.3]})


@pytest.fixture
def sticker(hunters):
    return hunters.replace({"parties.0.strategy": "sticker"})


def first_partys_path(scenario, polls):
    return at_polls(scenario, polls)[:, 0, 0]


def test_a_pinned_hunter_stays_put(hunters):
    with pytest.warns(hk.InputWarning, match="is pinned, so its strategy 'hunter' is never used"):
        path = first_partys_path(hunters.replace({"parties.0.pinned": True}), 20)
    assert np.ptp(path) == 0


def test_a_hunter_keeps_to_its_region(hunters):
    path = first_partys_path(hunters.replace({"parties.0.region": [[0.295], [0.305]]}), 20)
    assert 0 < np.ptp(path) <= 0.01 + 1e-12


def test_a_sticker_is_moved_only_by_its_noise(sticker):
    assert np.ptp(first_partys_path(sticker, 5)) == 0
    assert np.ptp(first_partys_path(sticker.replace({"model.sigma_p": 0.01}), 5)) > 0


def test_a_sticker_is_pulled_home(sticker):
    homing = sticker.replace({"parties.0.home": [0.1], "parties.0.mu_home": 1})
    assert first_partys_path(homing, 20)[-1] == pytest.approx(0.1)


def test_a_dragged_hunter_waits_until_it_is_let_go(hunters):
    dragged = edits.drag(hunters, "Party 1", [(6, (0.7,)), (21, (0.7,))])
    path = first_partys_path(dragged, 7)
    assert path[1:6].tolist() == [0.7] * 5
    assert abs(path[6] - 0.7) == pytest.approx(STRIDE)


def test_a_strategy_takes_the_place_of_the_forces_on_its_party():
    sim = hk.Simulation(contest(["hunter", "model", "aggregator"])).run(3.25)
    before = sim.parties
    forces = sim.forces()
    sim.step()

    velocity = forces.vp + forces.pp + forces.home + forces.strategy
    assert np.allclose(sim.parties, before + 0.25 * velocity, atol=1e-11)
    assert forces.strategy[0].any()
    assert not forces.vp[0].any()
    assert forces.vp[1].any()
    assert not forces.strategy[1].any()
