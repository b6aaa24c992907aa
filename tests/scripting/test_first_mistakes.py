"""The mistakes that a newcomer is likely to make get a message that helps."""

import pytest

import hkviewer as hk
from tests.helpers import small


def forgetful(poll, memory, random):
    return memory["last"]


def test_a_strategy_that_fails_in_an_ensemble_is_traced_to_its_line():
    hk.register_strategy("forgetful", forgetful)
    line = forgetful.__code__.co_firstlineno + 1
    with pytest.raises(hk.InputError, match=f"KeyError.* at line {line} of forgetful"):
        hk.ensemble(small(**{"parties.Left.strategy": "forgetful"}), runs=1)


def test_a_strategy_of_a_pinned_party_is_pointed_out():
    with pytest.warns(hk.InputWarning, match="'Right' is pinned"):
        hk.Simulation(small(**{"parties.Right.strategy": "hunter", "parties.Right.pinned": True}))


def test_a_function_as_a_figures_curve_is_pointed_to_record():
    with pytest.raises(hk.InputError, match=r"hk\.record"):
        hk.save_figure(small(), "a.png", curves={"spread": abs})


def test_a_measure_with_a_built_in_name_is_told_so():
    with pytest.raises(hk.InputError, match="built in"):
        hk.record(small(), measures={"spread": abs})


def test_a_function_as_a_partys_strategy_is_pointed_to_registering():
    with pytest.raises(hk.InputError, match="register_strategy"):
        small().with_party("M", [0.5], strategy=forgetful)


def test_registering_with_swapped_arguments_is_told_their_order():
    with pytest.raises(hk.InputError, match="name first"):
        hk.register_strategy(forgetful, "a")


def test_the_ends_of_an_axis_must_be_a_pair_in_a_list():
    with pytest.raises(hk.InputError, match="pair"):
        small(**{"space.ends": ["Left", "Right"]})
