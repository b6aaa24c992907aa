"""A sweep's heat map, and the critical noise that is drawn on it."""

import pytest

import hkviewer as hk
from hkviewer.sweep import runner
from hkviewer.sweep.summary import critical_curve
from tests.helpers import small
from tests.views.figures import centre_of, near, read_pixels

pytestmark = pytest.mark.usefixtures("qapp")

HIGHEST_COLOUR = "#fde725"


def centre_of_highest_cells(results_path, measure):
    hk.save_sweep_figure(results_path, "a.png", measure=measure)
    return centre_of(near(read_pixels("a.png"), HIGHEST_COLOUR, within=12))


def test_a_heat_map_has_its_first_key_across_and_its_second_up():
    # Q_vv rises with the first key, and the parties' base with the second.
    vary = {"model.r_vv": (0.02, 0.4, 2), "parties.Left.r_pv": (0.01, 0.2, 2)}
    hk.run_sweep(small(), vary, output="a.csv")

    across, _ = centre_of_highest_cells("a.csv", "q_vv")
    _, up = centre_of_highest_cells("a.csv", "base")
    assert across > 0.55
    assert up > 0.55


def test_the_critical_curve_is_each_values_own():
    sweep = runner.plan_sweep(small(), ["model.sigma_v=0:0.3:2", "model.mu_pv=0:1:3"], repeats=None)
    expected = []
    for mu_pv in (0, 0.5, 1):
        stability = hk.Simulation(small(**{"model.mu_pv": mu_pv})).theory().stability
        expected.append([stability.mu_pv, stability.sigma_c])
    assert critical_curve(sweep)[:, :2].tolist() == expected
