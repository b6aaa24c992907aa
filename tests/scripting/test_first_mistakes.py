"""What a newcomer is likely to try gets the right result, or a message that helps."""

import pytest
from PIL import Image

import hkviewer as hk
from tests.helpers import small


def forgetful(poll, memory, random):
    return memory["last"]


def test_a_strategy_that_fails_in_an_ensemble_is_traced_to_its_line():
    hk.register_strategy("forgetful", forgetful)
    line = forgetful.__code__.co_firstlineno + 1
    with pytest.raises(hk.InputError, match=f"KeyError.* at line {line} of forgetful"):
        hk.ensemble(small(**{"parties.Left.strategy": "forgetful"}), runs=1)


def test_a_measure_that_fails_is_named():
    with pytest.raises(hk.InputError, match="in the measure 'mine'"):
        hk.ensemble(small(), runs=1, measures={"mine": lambda sim: sim.votes})


def test_a_strategy_of_a_pinned_party_is_pointed_out():
    with pytest.warns(hk.InputWarning, match="'Right' is pinned"):
        hk.Simulation(small(**{"parties.Right.strategy": "hunter", "parties.Right.pinned": True}))


def test_reusing_rows_of_an_own_measure_warns(recwarn):
    def sweep():
        hk.run_sweep(small(), repeats=2, measures={"mine": lambda sim: 1}, output="a.csv")

    sweep()
    assert not [w for w in recwarn if w.category is hk.InputWarning]
    with pytest.warns(hk.InputWarning, match="2 run.s. were read"):
        sweep()


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda: hk.save_figure(small(), "a.png", curves={"spread": abs}), "hk.record"),
        (lambda: hk.record(small(), measures={"spread": abs}), "built in"),
        (lambda: small().with_party("M", [0.5], strategy=forgetful), "register_strategy"),
        (lambda: hk.register_strategy(forgetful, "a"), "name first"),
        (lambda: small(**{"space.ends": ["Left", "Right"]}), "pair"),
    ],
)
def test_a_natural_mistake_gets_its_mend(mistake, advice):
    with pytest.raises(hk.InputError, match=advice):
        mistake()


def test_a_compass_for_one_column_stands_upright_and_one_time_needs_no_list(qapp):
    hk.save_figure(small("your-turn"), "a.png", times=2, width="85mm", style="print", dpi=100)
    with Image.open("a.png") as image:
        assert image.height > image.width == round(85 / 0.254)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_the_words_at_the_ends_of_an_axis_are_kept_and_drawn(qapp, dimensions):
    plain = small(**{"space.dimensions": dimensions})
    worded = plain.replace({"space.ends": [["<b>No</b>", "Yes"], []][:dimensions]})
    pictures = []
    for scenario in (plain, worded):
        hk.save_figure(scenario, "a.png", size=(640, 360))
        with Image.open("a.png") as image:
            pictures.append(image.tobytes())
    assert hk.load("a.png") == worded and pictures[0] != pictures[1]
    assert worded.replace({"space.dimensions": 3}).space.ends == (("<b>No</b>", "Yes"), (), ())
