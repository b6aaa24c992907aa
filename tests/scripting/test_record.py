"""`record` gives one run as a Dataset."""

import numpy as np
import pytest

import hkviewer as hk
from tests.helpers import small


def spoiler():
    """The party Green joins this run after the time 10."""
    return small("spoiler", **{"run.duration": 30})


@pytest.fixture(scope="module")
def run():
    return hk.record(spoiler(), every=10, measures={"lowest": lambda sim: sim.voters.min()})


def test_the_coordinates_hold_the_times_and_the_axis_names(run):
    assert run.time.values.tolist() == [0, 10, 20, 30]
    assert run.axis.values.tolist() == ["Left to right"]


def test_a_party_is_nan_while_it_is_absent(run):
    assert run.share.sel(party="Green").isnull().values.tolist() == [True, True, False, False]


def test_each_moment_is_that_of_the_simulation(run):
    sim = hk.Simulation(spoiler())
    for time in run.time.values:
        sim.run(time)
        now = run.sel(time=time, party=sim.party_names)
        assert np.array_equal(now.voters, sim.voters)
        assert np.array_equal(now.parties, sim.parties)
        assert now.share.values.tolist() == list(sim.election().shares)
        assert now.q_vv == sim.diagnostics().q_vv
        assert now.lowest == sim.voters.min()


def test_the_winner_has_the_most_votes_at_the_end(run):
    sim = hk.Simulation(spoiler()).run()
    assert run.winner == sim.election().plurality


def test_a_run_without_consensus_has_no_time_for_it(run):
    assert np.isnan(run.time_to_consensus)


def test_the_voters_can_be_left_out():
    assert "voters" not in hk.record(spoiler(), voters=False)


@pytest.fixture(scope="module")
def interrupted_run():
    """A run without parties, whose consensus is broken by noise from the time 20 to 25."""
    changes = {
        "run.duration": 60,
        "parties": [],
        "model.r_vv": 0.4,
        "space.boundary": "reflective",
        "events": [
            {"time": 20, "set": {"model.sigma_v": 0.5}},
            {"time": 25, "set": {"model.sigma_v": 0.01}},
        ],
    }
    return hk.record(small("voter-consensus", **changes))


def test_consensus_counts_only_if_it_lasts(interrupted_run):
    d_hat = interrupted_run.d_hat
    time = float(interrupted_run.time_to_consensus)
    assert d_hat.sel(time=19) > 0.8
    assert time > 25
    assert d_hat.sel(time=time - 1) < 0.8
    assert d_hat.sel(time=slice(time, None)).min() >= 0.8


def test_a_run_without_parties_has_no_winner(interrupted_run):
    assert interrupted_run.winner == ""


def test_a_run_that_would_not_fit_in_memory_is_refused_with_its_size():
    with pytest.raises(hk.InputError, match=r"would take .* [GT]B"):
        hk.record(hk.load("million-voters-2d").replace({"run.duration": 1e5}))
