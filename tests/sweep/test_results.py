"""The numbers in a sweep's rows, and what they depend on."""

import numpy as np
import pandas as pd
import pytest

import hkviewer as hk
from tests.helpers import small
from tests.sweep.cases import GRID


def measures_of(sim):
    """Return the present measures by their columns, through the public interface."""
    measures = dict(vars(sim.diagnostics()))
    del measures["estimated"]
    election = sim.election()
    measures["turnout"] = election.turnout
    measures["effective_parties"] = election.effective_parties
    for name, share in zip(election.parties, election.shares, strict=True):
        measures[f"share:{name}"] = share
    return measures


def test_a_row_is_the_average_of_its_runs_last_fifth():
    changes = {"parties.Right.position": [0.5], "model.r_pv": 0.2, "election.abstain": True}
    scenario = small(**changes)
    row = hk.run_sweep(scenario, {"model.r_vv": (0.1, 0.1, 1)}).iloc[0]

    sim = hk.Simulation(scenario.replace({"model.r_vv": 0.1, "run.seed": int(row["seed"])}))
    moments = [measures_of(sim.run(time)) for time in np.linspace(8, 10, 101)]
    expected = pd.DataFrame(moments).mean()

    assert expected.round(6).is_unique  # So no two columns can change places unnoticed.
    assert row[expected.index].tolist() == pytest.approx(expected.tolist(), abs=1e-12)


@pytest.fixture(scope="module")
def whole():
    return hk.run_sweep(small(), GRID, repeats=2, workers=3)


def test_every_value_and_repeat_gets_a_run_of_its_own(whole):
    assert len(whole) == 18
    assert whole["seed"].is_unique
    assert whole["d_hat"].is_unique


def test_results_do_not_depend_on_order_grid_or_workers(whole):
    other_grid = {"model.sigma_v": (0.1, 0.06, 2), "model.r_vv": (0.1, 0.1, 1)}
    part = hk.run_sweep(small(), other_grid, workers=1)
    assert len(whole.merge(part, on=[*GRID, "seed", "d_hat", "q_vv", "repeat"])) == 2


@pytest.mark.parametrize(
    ("name", "key", "value", "sigma", "published"),
    [
        ("phase-radius", "model.r_vv", 0.02, 0.063, 0.04195),
        ("phase-radius", "model.r_vv", 0.125, 0.006, 0.10539),
        ("phase-radius", "model.r_vv", 0.2, 0.06, 0.32813),
        ("phase-strength", "model.mu_pv", 0.0, 0.13, 0.03723),
        ("phase-strength", "model.mu_pv", 0.48, 0.25, 0.03799),
    ],
)
def test_cells_match_the_authors_data(name, key, value, sigma, published):
    """The values are from the results that Cahill and Gottwald published with their code."""
    one_cell = {key: (value, value, 1), "model.sigma_v": (sigma, sigma, 1)}
    row = hk.run_sweep(hk.load(name), one_cell).iloc[0]
    tolerance = 0.001 if published < 0.1 else 0.005
    assert row["d_hat"] == pytest.approx(published, abs=tolerance)
