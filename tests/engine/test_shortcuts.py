"""Every way of saving time gives the same bits as the plain way."""

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.analysis.measures import Moment, take_measures
from hkviewer.engine.engine import Engine
from hkviewer.errors import Cancelled
from hkviewer.kernels.geometry import box_of, crowd_of, squared_limit
from hkviewer.kernels.parallel import run_parallel
from hkviewer.kernels.search import tree
from tests.helpers import eventful, small, state_of


@pytest.mark.parametrize("seed", range(24))
def test_the_tree_sums_the_same_whole_numbers_as_all_pairs(seed):
    rng = np.random.default_rng(seed)
    dimensions, count = rng.choice([3, 3, 4, 8, 16]), rng.choice([1, 17, 300, 4500])
    size, periodic = rng.uniform(0.3, 3, dimensions) * 10.0 ** rng.integers(-3, 4), bool(seed % 2)
    radius = size.mean() * rng.choice([1e-8, 0.125, 0.25, 0.6, 40])
    # Lattices put many pairs exactly a radius, or half the space, apart.
    lattice = rng.integers(0, 8, (count, dimensions)) * rng.choice([size / 8, size * 0 + radius])
    voters = (lattice + rng.choice([0, 1e-9, 0.3]) * rng.random(lattice.shape) * size) % size
    box, work, crowd = (
        box_of(tuple(size), periodic),
        tree.allocate(count, dimensions),
        crowd_of(voters),
    )
    tree.prepare(work, crowd, box, np.empty((0, 2)))
    run_parallel(tree.query, 3, work, crowd, box, radius, squared_limit(radius), np.zeros(1, "u1"))
    for voter in rng.integers(0, count, 60):
        steps = voters - voters[voter]
        steps -= size * np.sign(steps) * (periodic & (abs(steps) > size / 2))
        near = np.sqrt(sum(step * step for step in steps.T)) < radius
        expected = [*(np.rint(steps[near] / box.unit).sum(axis=0) * box.unit), near.sum()]
        assert work.sums[:, work.rank[voter]].tolist() == expected


@pytest.mark.parametrize("spread", [0, 1e-9, 0.02, 1])
def test_sorting_on_several_threads_changes_nothing(spread):
    rng = np.random.default_rng(0)
    voters = rng.normal(rng.integers(0, 5, (450_007, 1)) * 0.15, spread) % 1
    scenario = hk.load("party-base").replace({"voters.positions": voters, "model.r_vv": 0.15})
    one, three = (hk.Simulation(scenario, threads=threads).run(0.2) for threads in (1, 3))
    assert one.voters.tobytes() == three.voters.tobytes()


def test_a_ramp_is_the_same_as_setting_each_of_its_values():
    keys = {
        "model.r_vv": (0.15, 0.02),
        "model.mu_pv": (1.0, 0.3),
        "model.r_pp": (0.1, 0.7),
        "parties.Left.r_pv": (0.1, 0.4),
        "voters.groups.A.mu_vv": (0.0, 2.0),
        "voters.groups.A.mu_pv": (0.5, 0.1),
    }
    base = small(**{"voters.groups": [{"name": "A"}, {"name": "B", "r_vv": 0.15}]})
    base = base.replace({"run.duration": 70, "run.dt": 0.1, "parties.Left.mu_pv": 0.7})
    base = base.replace({key: ends[0] for key, ends in keys.items()})
    ramp = [{"time": 0, "over": 60, "set": {key: ends[1] for key, ends in keys.items()}}]
    settings = [
        {
            "time": step / 10,
            "set": {key: a + (b - a) * (step / 600) for key, (a, b) in keys.items()},
        }
        for step in range(1, 600)
    ]
    settings.append({"time": 60, "set": ramp[0]["set"]})
    ramped, stepped = (base.replace({"events": events}) for events in (ramp, settings))
    assert state_of(ramped, 650) == state_of(stepped, 650)


@pytest.mark.parametrize(
    "scenario",
    [eventful(), small(), small("hunters"), small(parties=[]), small("consensus-2d")],
    ids=["eventful", "plain", "polls", "no parties", "2D"],
)
def test_states_taken_in_bulk_are_those_taken_one_by_one(scenario):
    steps, bulk, single = [0, 1, *range(5, 200, 3)], Engine(scenario), Engine(scenario)
    for step, state in zip(steps, list(bulk.states_at(steps)), strict=True):
        single.advance(step - single.step)
        own = single.state()
        assert (state.setup, state.voters.tobytes()) == (own.setup, own.voters.tobytes())
        assert state.parties.tolist() == own.parties.tolist()
        np.testing.assert_equal(*(take_measures(Moment(each, None), ()) for each in (state, own)))
    bulk.advance(5)
    assert bulk.state().voters.tobytes() == state_of(scenario, steps[-1] + 5)[0]


def test_a_stop_among_states_in_bulk_leaves_the_engine_whole():
    stop = np.ones(1, np.uint8)
    engine = Engine(small(), stop=stop)
    with pytest.raises(Cancelled):
        list(engine.states_at([3, 6]))
    stop[0] = 0
    engine.advance(6 - engine.step)
    assert engine.state().voters.tobytes() == state_of(small(), 6)[0]


def test_states_and_checkpoints_stay_as_they_were_though_they_are_not_copied():
    engine, kept = Engine(eventful()), []
    for step in (0, 1, 2, 3, 50, 51):
        engine.advance(step - engine.step)
        kept.append((engine.state(), engine.checkpoint()))
        engine.revise(engine.scenario, engine.schedule)
    engine.restore(kept[2][1])
    list(engine.states_at([4, 5, 6]))
    engine.advance(7)
    for state, checkpoint in kept:
        assert state.voters.tobytes() == state_of(eventful(), checkpoint.step)[0]


@pytest.mark.parametrize("name", ["party-base", "consensus-2d"])
def test_the_quick_allegiance_is_that_of_the_census(name):
    state = Engine(hk.load(name)).state()
    assert state.allegiance.tolist() == state.census.allegiance.tolist()


def test_an_error_in_one_part_waits_for_the_others():
    done = []

    def work(part, _parts):
        done.append(1 / part)

    with pytest.raises(ZeroDivisionError):
        run_parallel(work, 4)
    assert len(done) == 3
