"""Division by neighbours, rings of influence and tied blocs."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.analysis.influence import influence_on
from hkviewer.engine.engine import Engine
from hkviewer.scenario import edits, naming
from hkviewer.scenario.influence import SHAPES
from tests import reference
from tests.helpers import small

EDGES = st.lists(st.sampled_from([0.1, 0.25, 0.5, 0.707, 1.0]), min_size=1, max_size=4, unique=True)
WEIGHTS = st.lists(st.sampled_from([1.0, 0.0, 0.1, -0.3, 2.7]), min_size=4, max_size=4)


@settings(max_examples=150)
@given(
    st.sampled_from([1, 1, 2, 2, 3, 7]),
    st.booleans(),
    st.booleans(),
    EDGES,
    WEIGHTS,
    st.sampled_from([0.0, 0.03, 0.2, 0.7, 2.0]),
    st.sampled_from([1, 17, 300]),
    st.sampled_from([1.0, 1e-3]),
)
def test_a_step_equals_plain_numpy(d, periodic, dividing, edges, weights, radius, count, spread):
    random, rings = np.random.default_rng(count), list(zip(sorted(edges), weights, strict=False))
    voters = (
        random.random((3, d))[random.integers(0, 3, count)] + spread * random.random((count, d))
    ) % 1
    rules = {"influence": rings, "normalise": "neighbours" if dividing else "population"}
    scenario = reference.quiet(voters, (), periodic, r_vv=radius, **rules)
    sim = hk.Simulation(scenario.replace({"voters.groups": [{}, {"r_vv": 0.3}, {"mu_vv": 0}]}))
    radii, strengths = (np.array(x)[sim.groups, None] for x in ([radius, 0.3, radius], [1, 1, 0]))
    pull = strengths * reference.weighted_pull(voters, radii, rings, dividing, periodic)
    assert np.allclose(sim.forces().vv, pull, atol=1e-10)
    followed = influence_on(Engine(sim.scenario).state(), 0)
    assert np.allclose(followed.forces["mu_vv"], pull[0], atol=1e-10)
    sim.step()
    assert (
        reference.gap(sim.voters, reference.confine(voters + 0.1 * pull, periodic), periodic)
        < 1e-11
    )


@pytest.mark.parametrize(("d", "count"), [(1, 300_000), (2, 20_000), (3, 3000)])
def test_threads_change_no_bit(d, count):
    rules = {"model.normalise": "neighbours", "model.influence": "backfire"}
    scenario = small(**{"space.dimensions": d, "voters.count": count}, **rules)
    one, two = (hk.Simulation(scenario, threads=n).run(0.04).voters for n in (1, 2))
    assert np.array_equal(one, two)


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("normalise", ["population", "neighbours"])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_mesh_follows_the_exact_sum(shape, normalise, periodic):
    random = np.random.default_rng(0)
    voters = np.r_[random.random((10_000, 2)), random.normal(0.4, 0.06, (10_000, 2)) % 1]
    exact = reference.quiet(voters, (), periodic, r_vv=0.2, influence=shape, normalise=normalise)
    true, mesh = (
        hk.Simulation(s).forces().vv for s in (exact, exact.replace({"run.method": "mesh"}))
    )
    assert np.std(mesh - true) < 0.02 * np.std(true)


def classic(voters, radius, **model):
    model = {"r_vv": radius, "normalise": "neighbours", "dt": 1} | model
    return reference.quiet(np.reshape(voters, (-1, 1)), periodic=False, **model)


def camps(voters, gap=1e-6):
    ordered = np.sort(voters[:, 0])
    return np.split(ordered, np.flatnonzero(np.diff(ordered) > gap) + 1)


@pytest.mark.parametrize(
    ("count", "radius", "sizes", "step"),
    [(50, 0.2, [25, 25], 7), (100, 0.05, [12] * 4 + [4] + [12] * 4, 19), (100, 0.25, [100], 9)],
)
def test_hegselmann_and_krauses_runs(count, radius, sizes, step):
    sim = hk.Simulation(classic(np.linspace(0, 1, count), radius))
    before, settled = sim.run(step - 1).voters, sim.run(step).voters
    assert [len(camp) for camp in camps(settled)] == sizes
    assert np.abs(sim.run(60).voters - settled).max() < 1e-9 < np.abs(before - settled).max()
    assert count != 50 or settled[[0, -1], 0] == pytest.approx([0.3039, 0.6961], abs=5e-5)


def test_625_voters_end_in_about_38_clusters():
    starts = np.random.default_rng(0).random((20, 625))
    found = [len(camps(hk.Simulation(classic(start, 0.01)).run(200).voters)) for start in starts]
    assert np.mean(found) == pytest.approx(37.8, abs=1.5)


@pytest.mark.parametrize(("radicals", "converts"), [(3, 0), (4, 23), (50, 11)])
def test_more_radicals_win_fewer_converts(radicals, converts):
    changes = {"voters.count": 50 + radicals, "voters.blocs.1.share": radicals}
    sim = hk.Simulation(hk.load("radicals").replace(changes)).run(500)
    assert (sim.voters[sim.groups == 1] == 1).sum() == radicals
    assert (sim.voters[sim.groups == 0] > 0.999).sum() == converts


def test_heterophily_unites_and_backfire_polarises():
    def ends(scenario):
        seeded = (scenario.replace({"run.seed": k, "run.duration": 100}) for k in range(1, 25))
        return [len(camps(hk.Simulation(each).run().voters, 0.02)) for each in seeded]

    preset = hk.load("heterophily")
    uniting, even = ends(preset), ends(preset.comparison)
    assert (uniting[0], even[0]) == (1, 4)
    assert [np.mean(uniting), np.mean(even)] == pytest.approx([1.8, 3.8], abs=0.35)
    low, high = sorted(c.centre[0] for c in hk.Simulation("backfire").run().clusters())
    assert low < 0.03 and high > 0.97


def test_an_event_changes_how_voters_listen():
    change = {"model.normalise": "neighbours", "model.influence": [[0.5, 1], [1, -1]]}
    scenario = small(**{"model.sigma_v": 0, "events": [{"time": 1, "set": change}]})
    scenario.save("rings.toml")
    sim = hk.Simulation(hk.load("rings.toml")).run(1)
    pull = reference.weighted_pull(sim.voters, 0.15, change["model.influence"], True, True)
    assert sim.scenario == scenario and np.allclose(sim.forces().vv, pull, atol=1e-10)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("model.normalise", "neighbors", "Did you mean 'neighbours'"),
        ("model.influence", [1.0, 1.0], "an outer edge and a weight"),
        ("model.influence", [[1, 1], [0.5, 1]], "edges that rise"),
        ("model.influence", [[2, 1]], "at most 1"),
        ("model.influence", [[k / 5, 1] for k in range(1, 6)], "at most 4"),
        ("model.influence", [[1, 1e9]], "out of range"),
        ("model.influence", [[1, 200]], "greatest weight"),
        ("voters.blocs", [{"group": "Radicals"}], "no such group"),
        ("parties.Left.stands", "no", "true or false"),
        ("run.poll_every", 0, "at least"),
    ],
)
def test_bad_rules_are_refused_by_name(key, value, words):
    with pytest.raises(hk.InputError, match=words):
        small(**{key: value})


def test_voters_of_untied_blocs_are_dealt_among_the_other_groups():
    blocs = [{"share": 3}, {"points": [[1.0]], "group": "Edge"}]
    groups = [{"name": "A", "share": 2}, {"name": "Edge", "share": 9}, {"name": "B"}]
    scenario = small(
        **{"space.boundary": "reflective", "voters.blocs": blocs, "voters.groups": groups}
    )

    def sizes(scenario):
        return np.bincount(hk.Simulation(scenario).groups).tolist()

    assert sizes(scenario) == [100, 50, 50]
    shares = np.array([group.share for group in scenario.setup.groups])
    assert shares / shares.sum() == pytest.approx([0.5, 0.25, 0.25])
    assert sizes(naming.rename_group(scenario, "Edge", "Rim")) == [100, 50, 50]
    assert sizes(edits.remove_group(scenario, "Edge")) == [133, 67]
    assert sizes(edits.resize_group(scenario, "Edge", 5)) == [50, 125, 25]
    placed = edits.place_group(edits.place_group(scenario, "A", [0.2]), "B", [0.4])
    assert np.unique(hk.Simulation(placed).voters).tolist() == [0.2, 0.4, 1.0]
    assert sizes(placed) == sizes(edits.place_group(placed, "A", None)) == [100, 50, 50]
    alone = scenario.replace({"voters.groups": groups[1:2]})
    assert [group.name for group in alone.voters.groups] == ["Edge", "Others"]
    assert sizes(alone) == [50, 150] and hk.Scenario.from_dict(alone.to_dict()) == alone


def test_the_presets_of_competition_tell_their_stories():
    sim = hk.Simulation("hunters").run()
    assert (
        np.abs(sim.parties - np.median(sim.voters)).max()
        < 0.03
        < sim.voters.mean() - np.median(sim.voters)
    )
    sim = hk.Simulation("aggregators").run()
    assert sim.measures()["eccentricity"] / 0.15 == pytest.approx(1.128, abs=0.03)
    sim = hk.Simulation("partisan-outlet")
    leaders = [sim.run(time).election().plurality for time in (0, 6, 12, 40, 50, 60)]
    assert leaders == ["Left"] * 3 + ["Right"] * 3
    assert hk.Simulation(sim.scenario.without_party("The Channel")).run(40).vote_shares[0] > 0.48
