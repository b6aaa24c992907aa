import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.special import jv

import hkviewer as hk
from hkviewer.theory.stability import Stability
from tests import reference as ref
from tests.helpers import small

PLANE = {
    "space.dimensions": 2,
    "model.r_vv": 0.2,
    "parties": [],
    "voters.count": 2048,
    "run.dt": 0.1,
}


def theory(scenario):
    return hk.Simulation(scenario).theory()


@pytest.mark.parametrize("d", [1, 2, 3, 8, 16])
def test_the_growth_rate_is_the_bessel_formula(d):
    k = np.linspace(0.1, 14, 50)
    s = 2 * np.pi * 0.3 * k
    voters = 0.7 * (2 * np.pi) ** (d / 2) * 0.3**d * s ** (1 - d / 2) * jv(d / 2 + 1, s)
    expected = d * 0.1 - 2 * np.pi**2 * k**2 * 0.05**2 + voters
    assert Stability((1.0,) * d, 0.7, 0.3, 0.1, 0.05).growth_rate(k) == pytest.approx(
        expected, abs=1e-8
    )


def test_critical_noise_has_its_checked_values():
    line = theory(small(**{"model.r_vv": 0.3, "model.mu_pv": 0.1})).stability
    assert [line.sigma_c_small_radius, line.sigma_c_published] == pytest.approx(
        [0.2026] * 2, abs=5e-5
    )
    plane = theory(small(**PLANE)).stability
    assert [plane.sigma_c, plane.sigma_c_small_radius] == pytest.approx([0.0469, 0.0501], abs=5e-5)
    assert plane.sigma_c_published == pytest.approx(0.112, abs=5e-4)


@pytest.mark.parametrize(("sigma", "clusters"), [(0.042, True), (0.055, False), (0.08, False)])
def test_in_2d_the_corrected_critical_noise_is_the_one_that_holds(sigma, clusters):
    """The published form would have clusters at all three."""
    sim = hk.Simulation(small(**PLANE, **{"model.sigma_v": sigma}))
    found = sim.theory().stability
    assert sigma < found.sigma_c_published and (sigma < found.sigma_c) == clusters
    assert (sim.run(500).diagnostics().q_vv > 0.2) == clusters


def test_the_published_consensus_condition_is_not_sufficient():
    radii = dict.fromkeys(("r_vv", "r_pv", "r_vp", "r_pp"), 0.5)
    found = theory(ref.quiet([[0.1], [0.9]], [[0.1], [0.9]], False, mu_vp=0.5, **radii)).consensus
    assert (found.published, found.guaranteed) == (True, False)


@pytest.mark.parametrize("dimensions", [1, 2, 4])
def test_guaranteed_consensus_comes_where_and_as_fast_as_promised(dimensions):
    rng, radii = np.random.default_rng(4), dict.fromkeys(("r_vv", "r_pv", "r_vp", "r_pp"), 3)
    voters, parties = rng.random((200, dimensions)), rng.random((3, dimensions))
    sim = hk.Simulation(ref.quiet(voters, parties, False, dt=0.002, **radii))
    found = sim.theory().consensus
    psi = (0.7 * voters.mean(0) - 0.4 * parties.mean(0)) / 0.3
    assert found.guaranteed and found.psi == pytest.approx(psi)
    assert found.diameter == pytest.approx(pdist(np.vstack([voters, parties, psi])).max())
    sim.run(1)
    gap = sim.voters.mean(0) - sim.parties.mean(0)
    assert gap == pytest.approx((voters.mean(0) - parties.mean(0)) * np.exp(-found.rate), rel=0.01)
    diameters = [sim.run(time).theory().consensus.diameter for time in range(1, 40, 3)]
    assert diameters == sorted(diameters, reverse=True)
    assert np.abs(np.vstack([sim.voters, sim.parties]) - found.meeting_point).max() < 1e-4


def test_theory_says_when_it_does_not_apply():
    assert theory(small()).consensus.obstacles == ("there is noise", "the space is periodic")
    assert not theory(small(**{"model.r_pv": 0.5})).stability.caveats
    assert theory(small()).stability.caveats == ("the parties do not reach every voter",)
    grouped = theory(hk.load("stubborn-voters"))
    assert len(grouped.stability.caveats) == 3 and grouped.width_caveats
    assert not theory(hk.load("deterministic-repulsion")).consensus.published


@pytest.mark.parametrize(
    ("reach", "regime"),
    [(0.1, "party bases"), (0.25, "party bases"), (0.35, "competition"), (0.51, "swing voters")],
)
def test_the_regime_of_two_parties(reach, regime):
    assert [r.regime for r in theory(small(**{"model.r_pv": reach})).regimes] == [regime]


def test_regimes_are_of_neighbours_only():
    assert [r.distance for r in theory(hk.load("three-party-base")).regimes] == pytest.approx(
        [0.33, 0.33, 0.34]
    )
    in_a_row = theory(ref.quiet([[0.5, 0.5]], [[0.1, 0.5], [0.5, 0.5], [0.3, 0.5]], False)).regimes
    assert [r.parties for r in in_a_row] == [("Party 1", "Party 3"), ("Party 2", "Party 3")]
