"""The density at rest, against particles, a closed form and plain NumPy."""

import numpy as np
import pytest

import hkviewer as hk
from tests import reference
from tests.helpers import small
from tests.theory.cases import (
    HELD,
    PlainLine,
    at_noise,
    block_means,
    mean_histogram,
    random_scenario,
    simulated_contrast,
)

UNLIKE_GROUPS = [
    {"name": "Calm", "share": 0.3, "sigma_v": 0.07, "r_vv": 0.05},
    {"name": "Loyal", "share": 0.7, "mu_pv": 3},
]


def coarse(density, cells):
    """Return the share of the voters in each cell of a coarser grid."""
    means = block_means(density, cells)
    return means / means.sum()


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("party-base", {"model.sigma_v": 0.085}),
        ("swing-voters", {"model.sigma_v": 0.12}),
        ("party-base", {"model.sigma_v": 0.12, "space.boundary": "reflective", "space.size": [2]}),
        ("charisma", {"model.sigma_v": 0.12}),
        ("party-base", {"model.sigma_v": 0.12, "voters.groups": UNLIKE_GROUPS}),
        ("wide-issue", {"model.sigma_v": 0.25, "model.r_pv": 0.6, "model.mu_pv": 1}),
    ],
)
def test_the_equilibrium_is_where_particles_rest(name, changes):
    preset = hk.load(name)
    is_1d = preset.space.dimensions == 1
    count = 10_000 if is_1d else 3000
    cells = 32 if is_1d else 8
    scenario = preset.replace({**HELD, "voters.count": count, "run.dt": 0.02, **changes})

    rest = hk.equilibrium(scenario)
    counted = mean_histogram(scenario, cells, start=30)
    measured = hk.Simulation(scenario).run(40).diagnostics()

    assert rest.converged
    assert rest.density.mean() * np.prod(scenario.space.size) == pytest.approx(1)
    assert np.abs(counted - coarse(rest.density, cells)).sum() / 2 < 0.02
    assert (rest.q_vv, rest.d_hat) == pytest.approx((measured.q_vv, measured.d_hat), abs=0.02)


def test_two_bases_are_no_rest_because_particles_leave_them_in_the_end():
    changes = {"model.sigma_v": 0.07, "voters.count": 4000, "run.dt": 0.05}
    scenario = hk.load("party-base").replace(HELD | changes)
    expected = coarse(hk.equilibrium(scenario).density, 32)
    counted = mean_histogram(scenario, 32, start=700)
    assert expected[:16].sum() > 0.8 or expected[16:].sum() > 0.8
    # Either party may win, so the two are compared in sorted order.
    assert np.abs(np.sort(counted) - np.sort(expected)).sum() / 2 < 0.02


def test_symmetric_parties_do_not_keep_particles_from_uniting():
    changes = {"voters.count": 4000, "run.dt": 0.05, "model.sigma_v": 0.18}
    scenario = hk.load("voter-consensus").replace(HELD | changes)
    expected = hk.equilibrium(scenario).contrast
    assert expected > 0.35
    assert simulated_contrast(scenario, until=100) == pytest.approx(expected, abs=0.03)


def test_one_far_reaching_party_holds_a_gaussian():
    rules = {"mu_vv": 0, "mu_pv": 2, "r_pv": 1, "sigma_v": 0.1}
    rest = hk.equilibrium(reference.quiet([[0.5]], [[0.5]], periodic=False, **rules))

    x = rest.centres[0] - 0.5
    variance = rules["sigma_v"] ** 2 / (2 * rules["mu_pv"])
    gaussian = np.exp(-(x**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
    assert rest.density == pytest.approx(gaussian)
    assert rest.potential == pytest.approx(x**2 - 1)


@pytest.mark.parametrize("start", ["uniform", "cluster"])
@pytest.mark.parametrize("seed", range(12))
def test_a_converged_rest_comes_back_after_a_disturbance(seed, start):
    random = np.random.default_rng(seed)
    scenario = at_noise(random_scenario(seed), random.uniform(0.04, 0.12))
    rest = hk.equilibrium(scenario, cells=256, start=start)

    disturbed = rest.density * (1 + 0.02 * random.normal(size=256))
    after = PlainLine(scenario, 256).after_rounds(disturbed / disturbed.mean(), 1500)

    assert rest.converged
    # A cluster on level ground may have slid along, so the two are compared in sorted order.
    assert np.abs(np.sort(after) - np.sort(rest.density)).mean() < 0.01


@pytest.mark.parametrize(
    ("changes", "key"), [({"model.sigma_v": 0}, "sigma_v"), ({"space.dimensions": 3}, "dimensions")]
)
def test_an_equilibrium_that_cannot_be_found_is_refused(changes, key):
    with pytest.raises(hk.InputError, match=key):
        hk.equilibrium(small(**changes))


def test_an_unknown_start_is_refused_by_name():
    with pytest.raises(hk.InputError, match=r"start.*cluster"):
        hk.equilibrium("classical", start="clusters")
