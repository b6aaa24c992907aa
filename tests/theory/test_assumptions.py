"""Theory notices which of its assumptions a scenario breaks."""

import pytest

import hkviewer as hk
from tests.helpers import small
from tests.theory.cases import HELD, stability_of, theory_of

BY_NEIGHBOURS = "the voters' pull is divided by their neighbours"


def test_values_that_all_groups_share_count_as_the_models():
    values = {"mu_vv": 0.4, "r_vv": 0.22, "mu_pv": 0.3, "sigma_v": 0.01}
    plain = small(**{f"model.{name}": value for name, value in values.items()})
    by_group = small(**{"voters.groups": [values, values, {"share": 0}]})
    assert theory_of(by_group) == theory_of(plain)


def test_sigma_c_has_no_caveat_if_the_parties_reach_everyone():
    assert not stability_of(small(**{"model.r_pv": 0.5})).caveats


def test_a_short_reach_is_a_caveat_of_sigma_c():
    assert stability_of(small()).caveats == ("the parties do not reach every voter",)


def test_unlike_groups_bring_caveats():
    grouped = theory_of(hk.load("stubborn-voters"))
    assert len(grouped.stability.caveats) == 3
    assert grouped.width_caveats


def test_melting_has_no_caveat_where_the_parties_stand_still():
    assert stability_of(hk.load("consensus-1d").replace(HELD)).melting_caveats == ()


def test_long_steps_make_the_thresholds_doubtful():
    stability = stability_of(hk.load("classical").replace({"run.dt": 0.9}))
    assert stability.melting_caveats == ("the time step is long enough to add to the noise",)


@pytest.fixture(scope="module")
def run_by_neighbours():
    return hk.Simulation(small(**{"model.normalise": "neighbours"})).run()


def test_dividing_by_neighbours_is_a_caveat(run_by_neighbours):
    theory = run_by_neighbours.theory()
    assert BY_NEIGHBOURS in theory.stability.caveats
    assert BY_NEIGHBOURS in theory.width_caveats


def test_dividing_by_neighbours_leaves_no_threshold_width_or_spacing(run_by_neighbours):
    theory = run_by_neighbours.theory()
    assert theory.stability.sigma_melt is None
    assert theory.base_width is None
    assert theory.stability.spacing is None


def test_dividing_by_neighbours_is_a_caveat_of_every_cluster(run_by_neighbours):
    clusters = run_by_neighbours.clusters()
    assert clusters
    assert all(BY_NEIGHBOURS in cluster.caveats for cluster in clusters)


@pytest.mark.parametrize("solve", [hk.equilibrium, hk.MeanField])
def test_no_density_is_solved_for_when_dividing_by_neighbours(solve):
    with pytest.raises(hk.InputError, match="normalise"):
        solve(small(**{"model.normalise": "neighbours"}))
