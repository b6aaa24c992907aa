"""The published scenarios, against values that an independent implementation reproduced."""

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.folders import data_folder

# The median of several seeds must lie within the range that 20 independent runs gave.
AT_THE_END = {
    "party-base": {"q_vv": (0.495, 0.505)},
    "swing-voters": {"q_vv": (0.495, 0.505), "swing": (0.99, 1)},
    "competition-slow-voters": {"q_vv": (0.34, 0.51)},
    "competition-wide-reach": {"q_vv": (0.95, 1)},
    "disaffected-voters": {"disaffected": (0.30, 0.43)},
    "voter-consensus": {"q_vv": (0.9995, 1)},
    "three-party-base": {"q_vv": (0.325, 0.53)},
    "three-party-swing-voters": {"swing": (0.99, 1)},
    "three-party-competition-slow-voters": {"q_vv": (0.28, 0.33)},
    "three-party-competition-wide-reach": {"swing": (0.62, 1)},
    "three-party-disaffected-voters": {"disaffected": (0.03, 0.20)},
    "three-party-voter-consensus": {"q_vv": (0.93, 1)},
    "consensus-1d": {"d_hat": (0.85, 0.91), "q_vv": (0.92, 0.97)},
    "noise-dominated": {"q_vv": (0.1, 0.104), "d_hat": (0.01, 0.14)},
    "consensus-2d": {"d_hat": (0.91, 1)},
    "deterministic-consensus": {"d_hat": (0.99, 1)},
    "deterministic-repulsion": {"d_hat": (0.52, 0.56)},
}


def ended(name):
    return hk.Simulation(hk.load(name)).run()


def final_diagnostics(name, seed):
    scenario = hk.load(name).replace({"run.seed": seed})
    return hk.Simulation(scenario).run().diagnostics()


@pytest.mark.parametrize("name", AT_THE_END)
def test_published_scenarios_end_as_expected(name):
    runs = [final_diagnostics(name, seed) for seed in range(100, 109)]
    for measure, (low, high) in AT_THE_END[name].items():
        assert low <= np.median([getattr(run, measure) for run in runs]) <= high


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("party-base", ["base"] * 2),
        ("swing-voters", ["swing"] * 2),
        ("competition-wide-reach", ["base", "base", "swing", "swing"]),
        ("disaffected-voters", ["disaffected", "swing"]),
        ("voter-consensus", ["base"]),
        ("three-party-base", ["base"] * 3),
        ("three-party-swing-voters", ["swing"] * 3),
        ("noise-dominated", []),
        ("consensus-2d", ["swing"]),
        ("classical", ["disaffected"] * 3),
        ("deterministic-fragmentation", ["base"] * 4 + ["disaffected"]),
        ("new-party", ["base"] * 3),
        ("wide-issue", ["base"] * 2),
    ],
)
def test_each_pinned_seed_tells_its_story(name, kinds):
    assert sorted(cluster.kind for cluster in ended(name).clusters()) == kinds


def test_repelling_parties_keep_their_span():
    assert np.ptp(ended("deterministic-repulsion").parties) == pytest.approx(0.6, abs=0.01)


def test_the_move_to_the_centre_loses_the_base():
    sim = hk.Simulation(hk.load("move-to-the-centre"))
    assert sim.run(34).diagnostics().disaffected < 0.2
    left_behind = min(sim.run().clusters(), key=lambda cluster: cluster.centre)
    assert left_behind.kind == "disaffected"
    assert left_behind.share > 0.35


def test_order_melts_and_returns():
    sim = hk.Simulation(hk.load("through-the-transition"))
    assert [bool(sim.run(time).clusters()) for time in (65, 200, 400)] == [True, False, True]


def test_the_spoiler_spoils():
    sim = hk.Simulation(hk.load("spoiler"))
    assert sim.run(19).election().plurality == "Left"
    for time in (38, 50, 60):
        result = sim.run(time).election()
        assert (result.plurality, result.runoff, result.condorcet) == ("Right", "Left", "Left")


def test_the_1996_electorate_matches_the_survey():
    sim = hk.Simulation(hk.load("us-1996"))
    assert np.histogram(sim.voters, 7, (0, 1))[0].tolist() == [16, 103, 147, 256, 170, 218, 34]
    # The survey's scale runs from 1 to 7.
    assert sim.parties[:, 0] * 7 + 0.5 == pytest.approx([2.9396, 5.3941], abs=1e-4)


def test_hunters_end_at_the_median_voter_and_not_at_the_mean():
    sim = ended("hunters")
    median = np.median(sim.voters)
    assert np.abs(sim.parties - median).max() < 0.03
    assert sim.voters.mean() - median > 0.03


def test_aggregators_end_at_the_known_eccentricity():
    sim = ended("aggregators")
    assert sim.measures()["eccentricity"] / 0.15 == pytest.approx(1.128, abs=0.03)


def test_the_partisan_outlet_hands_the_lead_to_right():
    sim = hk.Simulation("partisan-outlet")
    leaders = [sim.run(time).election().plurality for time in (0, 6, 12, 40, 50, 60)]
    assert leaders == ["Left"] * 3 + ["Right"] * 3


def test_without_the_partisan_outlet_left_keeps_its_voters():
    scenario = hk.load("partisan-outlet").without_party("The Channel")
    assert hk.Simulation(scenario).run(40).vote_shares[0] > 0.48


def test_every_preset_file_is_listed():
    files = [path.stem for path in data_folder("presets").iterdir()]
    assert sorted(hk.preset_names()) == sorted(files)


def test_every_preset_has_a_title_and_a_description():
    for name in hk.preset_names():
        scenario = hk.load(name)
        assert scenario.title != "Untitled"
        assert scenario.description.endswith(".")


def test_every_preset_has_a_light_and_a_dark_thumbnail():
    folder = data_folder("resources") / "thumbnails"
    for name in hk.preset_names():
        assert (folder / f"{name}-light.png").is_file()
        assert (folder / f"{name}-dark.png").is_file()


def test_every_preset_runs():
    for name in hk.preset_names():
        sim = hk.Simulation(hk.load(name))
        sim.step(2)
        assert np.isfinite(sim.voters).all()
