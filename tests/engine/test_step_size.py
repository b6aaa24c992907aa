"""The warning that a run's time step is too large for its forces."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.cli import main
from hkviewer.engine.controls import setup_at
from hkviewer.engine.step_size import fastest_rate, find_instability
from tests import reference as ref
from tests.helpers import small


def with_long_steps(changes):
    """With this dt, the steps are unstable from a rate of 20 on."""
    return small(**{"run.dt": 0.1, **changes})


EVERYONE_IN_RANGE = ref.quiet(
    voters=np.linspace(0.1, 0.9, 9)[:, None],
    parties=[[0.2], [0.7]],
    periodic=False,
    r_vv=3,
    r_pv=3,
    r_vp=3,
    r_pp=3,
)
SET_DURING_A_RAMP = {
    "model.mu_vv": 18,
    "events": [
        {"time": 1, "over": 8, "set": {"model.mu_vv": 0}},
        {"time": 2, "set": {"model.mu_pv": 18}},
    ],
}
DIVISOR_RAMPS_TO_ZERO = {
    "voters.groups": [{"name": "G", "mu_pv": 1}],
    "parties.Left.mu_pv": 1,
    "events": [{"time": 0, "over": 50, "set": {"model.mu_pv": 0}}],
}
# Each scenario comes with a pattern that its warning must match.
UNSTABLE = {
    "chasing": (with_long_steps({"model.mu_vp": 25}), "time 0,.*mu_vp"),
    "homing": (with_long_steps({"parties.Right.mu_home": 21}), "time 0,.*mu_home.*'Right'"),
    "both sides": (with_long_steps({"model.mu_vp": 12, "model.mu_pv": 12}), "mu_vp . mu_pv"),
    "repulsion": (
        with_long_steps({"events": [{"time": 3, "set": {"model.mu_pp": 30}}]}),
        "time 3,.*mu_pp",
    ),
    "set during a ramp": (
        with_long_steps(SET_DURING_A_RAMP),
        "time 2,.*mu_vv . mu_pv reaches 33.75",
    ),
    "divisor ramps to 0": (
        small(**DIVISOR_RAMPS_TO_ZERO),
        "time 49.5,.*'G'.*'Left'.*model.mu_pv.* reaches 2501",
    ),
}
each_unstable = pytest.mark.parametrize(("scenario", "words"), UNSTABLE.values(), ids=UNSTABLE)


@each_unstable
def test_an_unstable_file_opens_with_a_warning(scenario, words):
    scenario.save("a.toml")
    with pytest.warns(hk.InputWarning, match=f"a.toml.*{words}"):
        assert hk.load("a.toml") == scenario


@each_unstable
def test_an_unstable_scenario_runs_with_a_warning_at_the_callers_line(scenario, words):
    with pytest.warns(hk.InputWarning, match=words) as caught:
        sim = hk.Simulation(scenario).run()
    assert caught[0].filename == __file__
    assert np.isfinite(sim.voters).all()


@each_unstable
def test_saving_the_data_of_an_unstable_scenario_warns(scenario, words):
    with pytest.warns(hk.InputWarning, match=words):
        hk.save_data(scenario, "a.csv")


@each_unstable
def test_the_theory_predicts_no_width_once_the_steps_are_unstable(scenario, words):
    with pytest.warns(hk.InputWarning, match=words):
        sim = hk.Simulation(scenario).run()
    assert sim.theory().base_width is None
    assert "unstable" in sim.theory().stability.caveats[-1]


def test_the_command_line_warns_once(capsys):
    EVERYONE_IN_RANGE.replace({"model.mu_vp": 25}).save("a.toml")
    assert main(["theory", "a.toml"]) == 0
    output = capsys.readouterr()
    assert output.err.count("unstable") == 1
    assert "Consensus is guaranteed" not in output.out


def test_the_command_line_does_not_warn_if_an_option_makes_the_steps_stable(capsys):
    EVERYONE_IN_RANGE.replace({"model.mu_vp": 25}).save("a.toml")
    assert main(["theory", "a.toml", "--set", "run.dt=0.01"]) == 0
    output = capsys.readouterr()
    assert not output.err
    assert "Consensus is guaranteed" in output.out


@pytest.mark.parametrize(("mu_vp", "mu_pv"), [(5, 4), (12, 7), (12, 9), (19.5, 0.3), (21, 0.3)])
def test_the_warning_comes_just_when_agents_fail_to_meet(mu_vp, mu_pv):
    changes = {"model.mu_vp": mu_vp, "model.mu_pv": mu_pv, "model.mu_pp": 0}
    scenario = EVERYONE_IN_RANGE.replace(changes)
    with warnings.catch_warnings(record=True, action="always") as caught:
        sim = hk.Simulation(scenario)
    assert sim.theory().consensus.guaranteed == (mu_vp + mu_pv <= 10)

    sim.run(200)
    still_apart = np.ptp(np.vstack([sim.voters, sim.parties])) > 1e-6
    assert bool(caught) == still_apart


@st.composite
def ramps(draw):
    key = draw(st.sampled_from(["model.mu_vv", "model.mu_vp", "parties.Left.mu_pv"]))
    return {
        "time": draw(st.integers(0, 30)) / 10,
        "over": draw(st.integers(0, 20)) / 10,
        "set": {key: draw(st.integers(0, 19))},
    }


def first_unstable_step(scenario):
    for step in range(52):  # The last ramp ends by step 50.
        if fastest_rate(setup_at(scenario, step)).value * 0.1 >= 2:
            return step
    return None


@given(st.lists(ramps(), max_size=5))
def test_the_onset_is_that_of_a_search_through_every_step(events):
    try:
        scenario = with_long_steps({"events": events})
    except hk.InputError:
        return
    instability = find_instability(scenario)
    onset = scenario.step_at(instability.time) if instability else None
    assert onset == first_unstable_step(scenario)


def test_no_preset_is_unstable():
    assert not any(find_instability(hk.load(name)) for name in hk.preset_names())


LATE_RAMP = {"time": 100, "over": 10, "set": {"model.mu_vp": 40}}


def test_a_ramp_after_the_end_of_the_run_is_checked_too():
    assert 104 < find_instability(with_long_steps({"events": [LATE_RAMP]})).time < 105


def test_a_ramp_that_is_turned_back_in_time_is_stable():
    turned = {"time": 103, "set": {"model.mu_vp": 1}}
    assert find_instability(with_long_steps({"events": [LATE_RAMP, turned]})) is None
