"""Rings of influence, and dividing the voters' pull by their neighbours."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import hkviewer as hk
from hkviewer.analysis.influence import influence_on
from hkviewer.engine.engine import Engine
from tests import reference as ref
from tests.helpers import small

EDGES = st.lists(st.sampled_from([0.1, 0.25, 0.5, 0.707, 1.0]), min_size=1, max_size=4, unique=True)
WEIGHTS = st.lists(st.sampled_from([1.0, 0.0, 0.1, -0.3, 2.7]), min_size=4, max_size=4)


@settings(max_examples=150)
@given(
    dimensions=st.sampled_from([1, 1, 2, 2, 3, 7]),
    periodic=st.booleans(),
    by_neighbours=st.booleans(),
    edges=EDGES,
    weights=WEIGHTS,
    radius=st.sampled_from([0.0, 0.03, 0.2, 0.7, 2.0]),
    count=st.sampled_from([1, 17, 300]),
    spread=st.sampled_from([1.0, 1e-3]),
)
def test_the_pull_of_any_rings_matches_numpy(
    dimensions, periodic, by_neighbours, edges, weights, radius, count, spread
):
    rng = np.random.default_rng(count)
    centres = rng.random((3, dimensions))[rng.integers(0, 3, count)]
    voters = (centres + spread * rng.random((count, dimensions))) % 1
    rings = list(zip(sorted(edges), weights, strict=False))
    normalise = "neighbours" if by_neighbours else "population"
    plain = ref.quiet(voters, periodic=periodic, r_vv=radius, influence=rings, normalise=normalise)
    sim = hk.Simulation(plain.replace({"voters.groups": [{}, {"r_vv": 0.3}, {"mu_vv": 0}]}))

    radii = np.array([radius, 0.3, radius])[sim.groups, None]
    strengths = np.array([1, 1, 0])[sim.groups, None]
    pull = strengths * ref.weighted_pull(voters, radii, rings, by_neighbours, periodic)

    assert np.allclose(sim.forces().vv, pull, atol=1e-10)
    followed = influence_on(Engine(sim.scenario).state(), 0)
    assert np.allclose(followed.forces["mu_vv"], pull[0], atol=1e-10)
    sim.step()
    assert ref.gap(sim.voters, ref.confine(voters + 0.1 * pull, periodic), periodic) < 1e-11


def test_an_event_from_a_file_changes_how_voters_listen():
    rings = [[0.5, 1], [1, -1]]
    change = {"model.normalise": "neighbours", "model.influence": rings}
    scenario = small(**{"model.sigma_v": 0, "events": [{"time": 1, "set": change}]})
    scenario.save("rings.toml")

    sim = hk.Simulation(hk.load("rings.toml")).run(1)

    pull = ref.weighted_pull(sim.voters, 0.15, rings, by_neighbours=True, periodic=True)
    assert sim.scenario == scenario
    assert np.allclose(sim.forces().vv, pull, atol=1e-10)
