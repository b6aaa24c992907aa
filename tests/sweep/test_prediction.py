"""The equilibrium predicts a sweep's results, if its parties stand still."""

import pytest

import hkviewer as hk
from hkviewer.sweep import runner
from hkviewer.sweep.prediction import predictions
from tests.helpers import small
from tests.theory.cases import HELD

NOISES = ["model.sigma_v=0,0.07,0.15"]


def d_hat_by_cell(results):
    return {result.cell.index: result.values.get("d_hat") for result in results}


def test_every_run_with_noise_is_predicted():
    scenario = hk.load("phase-strength").replace({"run.duration": 100})
    sweep = runner.plan_sweep(scenario, NOISES, repeats=None)
    ran = d_hat_by_cell(runner.run(sweep))
    theory = d_hat_by_cell(predictions(sweep))
    assert theory.pop((0,)) is None
    assert theory == pytest.approx({index: ran[index] for index in theory}, abs=0.005)


def test_a_sweep_with_symmetric_parties_is_predicted_as_it_runs():
    changes = HELD | {"voters.count": 2000, "run.dt": 0.05, "run.duration": 100}
    scenario = hk.load("voter-consensus").replace(changes)
    sweep = runner.plan_sweep(scenario, ["model.sigma_v=0.12,0.16,0.19"], repeats=None)
    ran = {result.cell.index: result.values["d_hat"] for result in runner.run(sweep)}
    theory = d_hat_by_cell(predictions(sweep))
    assert theory == pytest.approx(ran, abs=0.015)


def test_nothing_is_predicted_if_the_parties_move():
    assert not list(predictions(runner.plan_sweep(small(), NOISES, repeats=None)))
