"""Mistakes with a script's own measures get a message that helps."""

import pytest

import hkviewer as hk
from tests.helpers import small


def lowest(sim):
    return sim.voters.min()


def moving(sim):
    sim.step()
    return 1


@pytest.mark.parametrize("make", [hk.record, hk.ensemble])
@pytest.mark.parametrize(
    ("measures", "words"),
    [
        ({"q_vv": lowest}, "name"),
        ({"a": 3}, "no function"),
        ([lowest], "by name"),
        ({"a": lambda sim: sim.voters}, "one number"),
        ({"a": moving}, "moved the run"),
    ],
)
def test_a_bad_measure_is_refused(make, measures, words):
    with pytest.raises(hk.InputError, match=words):
        make(small(), measures=measures)


def test_a_measure_that_fails_is_named():
    with pytest.raises(hk.InputError, match="in the measure 'mine'"):
        hk.ensemble(small(), runs=1, measures={"mine": lambda sim: sim.votes})


def test_a_sweep_warns_only_when_it_reuses_rows_of_such_a_measure(recwarn):
    def sweep():
        hk.run_sweep(small(), repeats=2, measures={"mine": lambda sim: 1}, output="a.csv")

    sweep()
    assert not [warning for warning in recwarn if warning.category is hk.InputWarning]
    with pytest.warns(hk.InputWarning, match="2 run.s. were read"):
        sweep()
