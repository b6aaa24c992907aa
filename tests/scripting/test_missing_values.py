"""A missing value from a caller's function is stored as missing or refused, never as a number."""

import csv

import numpy as np
import pandas as pd
import pytest

import hkviewer as hk
from tests.helpers import small

MISSING = {
    "masked": np.ma.masked,
    "masked_scalar": np.ma.array(7.0, mask=True),
    "masked_item": np.ma.array([7.0], mask=[True]),
    "masked_int": np.ma.array([[7]], mask=True),
    "masked_flag": np.ma.array([True], mask=[True]),
    "masked_in_list": [np.ma.masked],
    "masked_array_in_list": [np.ma.array([7.0], mask=[True])],
    "none": None,
    "na": pd.NA,
    "na_in_series": pd.Series([pd.NA], dtype="boolean"),
    "not_a_number": np.nan,
}
PRESENT = {
    "unmasked": np.ma.array([7], mask=[False]),
    "nullable": pd.Series([7], dtype="Int64"),
    "plain": 7,
}


def returning(value):
    return lambda *_: value


def measures_of(values):
    return {name: returning(value) for name, value in values.items()}


def brief_run(**changes):
    return small(**{"voters.count": 20, "run.duration": 2, **changes})


def record(measures):
    return hk.record(brief_run(), measures=measures)


def ensemble(measures):
    return hk.ensemble(brief_run(), runs=2, measures=measures)


def sweep(measures):
    return hk.run_sweep(brief_run(), repeats=2, measures=measures, output="runs.csv")


@pytest.mark.parametrize("run", [record, ensemble, sweep])
def test_a_missing_measure_is_nan(run):
    result = run(measures_of(MISSING | PRESENT))
    assert [name for name in MISSING if not result[name].isnull().all()] == []
    assert [name for name in PRESENT if not (result[name] == 7).all()] == []


def test_a_missing_measure_is_an_empty_cell_in_a_table():
    sweep(measures_of(MISSING))
    with open("runs.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    for name in [*MISSING, "error"]:
        assert {row[name] for row in rows} == {""}


def test_a_measure_is_missing_only_at_the_times_when_it_is_masked():
    run = record({"late": lambda sim: np.ma.masked_less([sim.time], 1).mean()})
    np.testing.assert_array_equal(run.late, [np.nan, 1, 2])


@pytest.mark.parametrize("value", [1 + 2j, np.complex128(1j), "7", [], [None, None], pd.NaT])
def test_a_measure_that_is_not_one_real_number_is_refused(value):
    with pytest.raises(hk.InputError, match="one number"):
        record({"odd": returning(value)})


@pytest.mark.parametrize(
    "move",
    [
        np.ma.masked,
        np.ma.array([0.01], mask=[True]),
        [np.ma.masked],
        [None],
        pd.NA,
        np.array([0.01 + 1j]),
    ],
)
def test_a_missing_or_complex_move_is_refused(move):
    hk.register_strategy("odd", returning(move))
    sim = hk.Simulation(brief_run(**{"parties.Left.strategy": "odd"}))
    with pytest.raises(hk.InputError, match="None to stay"):
        sim.run()


def test_a_masked_array_with_nothing_masked_is_a_move():
    hk.register_strategy("masked", returning(np.ma.array([0.01], mask=[False])))
    hk.register_strategy("plain", returning([0.01]))
    masked = hk.Simulation(brief_run(**{"parties.Left.strategy": "masked"})).run()
    plain = hk.Simulation(brief_run(**{"parties.Left.strategy": "plain"})).run()
    assert np.array_equal(masked.parties, plain.parties)


def second_masked(values, dtype=float):
    array = np.ma.array(values, dtype=dtype)
    array[1] = np.ma.masked
    return array


@pytest.mark.parametrize(
    "changes",
    [
        {"voters.positions": second_masked([0.1, 0.2, 0.3])},
        {"voters.positions": list(second_masked([[0.1], [0.2], [0.3]]))},
        {"voters.positions": [[0.1], [np.ma.masked], [0.3]]},
        {"voters.blocs": [{"points": [0.1, 0.2], "weights": second_masked([1, 1], int)}]},
        {"model.influence": second_masked([[0.5, 1], [1, 0.5]])},
        {"parties.Left.position": np.ma.array([0.5], mask=True)},
        {"space.size": np.ma.array([1.0], mask=True)},
        {"model.sigma_v": np.ma.masked},
    ],
)
def test_a_masked_number_in_a_scenario_is_refused(changes):
    with pytest.raises(hk.InputError, match=r"missing value|not masked|a weight for each ring"):
        brief_run().replace(changes)


def test_a_masked_array_with_nothing_masked_gives_positions():
    scenario = brief_run().replace({"voters.positions": np.ma.array([0.1, 0.2], mask=False)})
    assert scenario == brief_run().replace({"voters.positions": [0.1, 0.2]})


@pytest.mark.parametrize("values", [second_masked([0, 0.1, 0.2]), (0, np.ma.masked, 3)])
def test_a_masked_value_to_vary_is_refused(values):
    with pytest.raises(hk.InputError, match=r"model\.sigma_v"):
        hk.run_sweep(brief_run(), {"model.sigma_v": values})


def test_a_move_towards_a_masked_point_is_refused():
    point = np.ma.array([0.5], mask=True)
    hk.register_strategy("odd", lambda poll, *_: poll.towards(point))
    with pytest.raises(hk.InputError, match="None to stay"):
        hk.Simulation(brief_run(**{"parties.Left.strategy": "odd"})).run()


@pytest.mark.parametrize(
    "table",
    [
        second_masked([2, 5, 8]),
        second_masked([[2], [5], [8]], int),
        list(second_masked([2, 5, 8])),
        list(second_masked([[2], [5], [8]])),
        second_masked([(2,), (5,), (8,)], [("q", "f4")]),
        {"q": second_masked([2, 5, 8], np.float32)},
        {"q": [2, np.ma.masked, 8]},
        {"q": [2, pd.NA, 8]},
    ],
)
def test_a_masked_answer_in_a_survey_is_left_out(table):
    imported = hk.import_survey(table, {"q": (0, 10)})
    expected = hk.import_survey({"q": [2, None, 8]}, {"q": (0, 10)})
    assert imported.scenario.voters == expected.scenario.voters
    assert imported.scenario.voters.count == 2


def test_a_masked_density_is_refused_by_the_mean_field():
    with pytest.raises(hk.InputError, match="density"):
        hk.MeanField(brief_run(), cells=4, density=second_masked([1.0, 99.0, 1.0, 1.0]))


def test_masked_parties_are_refused_by_the_mean_field():
    field = hk.MeanField(brief_run(), cells=32)
    with pytest.raises(hk.InputError, match="finite"):
        field.advance(0.1, parties=second_masked([[0.4], [0.6]]))
