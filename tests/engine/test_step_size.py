import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.engine.controls import setup_at
from hkviewer.engine.step_size import fastest_rate, find_instability
from tests import reference as ref
from tests.helpers import small

STEP = {"run.dt": 0.1}
CHASING = ref.quiet(
    np.linspace(0.1, 0.9, 9)[:, None], [[0.2], [0.7]], False, r_vv=3, r_pv=3, r_vp=3, r_pp=3
)
UNSTABLE = {
    "chasing": (small(**STEP, **{"model.mu_vp": 25}), "time 0,.*mu_vp"),
    "homing": (small(**STEP, **{"parties.Right.mu_home": 21}), "time 0,.*mu_home.*'Right'"),
    "both sides": (small(**STEP, **{"model.mu_vp": 12, "model.mu_pv": 12}), "mu_vp . mu_pv"),
    "repulsion": (
        small(**STEP, events=[{"time": 3, "set": {"model.mu_pp": 30}}]),
        "time 3,.*mu_pp",
    ),
    "set during a ramp": (
        small(
            **STEP,
            **{"model.mu_vv": 18},
            events=[
                {"time": 1, "over": 8, "set": {"model.mu_vv": 0}},
                {"time": 2, "set": {"model.mu_pv": 18}},
            ],
        ),
        "time 2,.*mu_vv . mu_pv reaches 33.75",
    ),
    "divisor ramps to 0": (
        small(
            **{"voters.groups": [{"name": "G", "mu_pv": 1}], "parties.Left.mu_pv": 1},
            events=[{"time": 0, "over": 50, "set": {"model.mu_pv": 0}}],
        ),
        "time 49.5,.*'G'.*'Left'.*model.mu_pv.* reaches 2501",
    ),
}


@pytest.mark.parametrize(("scenario", "words"), UNSTABLE.values(), ids=UNSTABLE)
def test_an_unstable_file_opens_and_runs_with_a_warning(scenario, words):
    scenario.save("a.toml")
    with pytest.warns(hk.InputWarning, match=f"a.toml.*{words}"):
        assert hk.load("a.toml") == scenario
    with pytest.warns(hk.InputWarning, match=words) as heard:
        sim = hk.Simulation(scenario).run()
    assert heard[0].filename == __file__ and np.isfinite(sim.voters).all()
    with pytest.warns(hk.InputWarning, match=words):
        hk.save_data(scenario, "a.csv")
    assert sim.theory().base_width is None and "unstable" in sim.theory().stability.caveats[-1]


def test_the_command_line_warns_once_and_only_if_it_stays_unstable(capsys):
    from hkviewer.cli import main

    CHASING.replace({"model.mu_vp": 25}).save("a.toml")
    assert main(["theory", "a.toml"]) == 0
    said = capsys.readouterr()
    assert said.err.count("unstable") == 1 and "Consensus is guaranteed" not in said.out
    assert main(["theory", "a.toml", "--set", "run.dt=0.01"]) == 0
    said = capsys.readouterr()
    assert not said.err and "Consensus is guaranteed" in said.out


@pytest.mark.parametrize(("mu_vp", "mu_pv"), [(5, 4), (12, 7), (12, 9), (19.5, 0.3), (21, 0.3)])
def test_the_warning_comes_just_when_agents_fail_to_meet(mu_vp, mu_pv):
    scenario = CHASING.replace({"model.mu_vp": mu_vp, "model.mu_pv": mu_pv, "model.mu_pp": 0})
    with warnings.catch_warnings(record=True, action="always") as heard:
        sim = hk.Simulation(scenario)
    assert sim.theory().consensus.guaranteed == (mu_vp + mu_pv <= 10)
    sim.run(200)
    assert bool(heard) == (np.ptp(np.vstack([sim.voters, sim.parties])) > 1e-6)


@given(
    st.lists(
        st.tuples(
            st.integers(0, 30),
            st.integers(0, 20),
            st.sampled_from(["model.mu_vv", "model.mu_vp", "parties.Left.mu_pv"]),
            st.integers(0, 19),
        ),
        max_size=5,
    )
)
def test_the_onset_is_that_of_a_search_through_every_step(changes):
    events = [{"time": t / 10, "over": n / 10, "set": {key: x}} for t, n, key, x in changes]
    try:
        scenario = small(**STEP, events=events)
    except hk.InputError:
        return
    unstable = [n for n in range(52) if fastest_rate(setup_at(scenario, n)).value * 0.1 >= 2]
    found = find_instability(scenario)
    assert (found and scenario.step_at(found.time)) == (unstable[0] if unstable else None)


def test_no_preset_is_unstable():
    assert not any(find_instability(hk.load(name)) for name in hk.preset_names())


def test_a_late_ramp_that_is_turned_back_in_time_is_stable():
    rising = {"time": 100, "over": 10, "set": {"model.mu_vp": 40}}
    assert 104 < find_instability(small(**STEP, events=[rising])).time < 105
    turned = {"time": 103, "set": {"model.mu_vp": 1}}
    assert find_instability(small(**STEP, events=[rising, turned])) is None
