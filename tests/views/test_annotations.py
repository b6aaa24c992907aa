"""The words and numbers around the plots: heading, description, captions, legend and readouts."""

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import binary_opening

import hkviewer as hk
from tests.helpers import small
from tests.views.figures import words_in

pytestmark = pytest.mark.usefixtures("qapp")


def test_the_heading_shows_a_parameter_that_is_changing():
    assert "0.085" in words_in(hk.load("through-the-transition"), times=[115])


def test_symbols_in_a_description_get_subscripts_and_other_underscores_stay():
    scenario = small().replace({"description": "σ_v is low in RUN_v and N_total"})
    assert "σv is low in RUN_v and N_total" in words_in(scenario, panels=["description"])


@pytest.mark.parametrize("caption", ["Here all is plain", "Here σ_melt, R_pv and μ_home"])
def test_a_captions_plate_has_even_margins(caption):
    scenario = small(events=[{"time": 0, "caption": caption}])
    hk.save_figure(scenario, "a.png", times=[0], theme="light", panels=["captions"])
    with Image.open("a.png") as image:
        grey = np.asarray(image.convert("L"))

    # The plate is the only broad dark patch near the top. Its rounded corners are left out.
    dark_patch = binary_opening(grey[:150] < 60, np.ones((3, 9)))
    rows, columns = np.nonzero(dark_patch)
    plate = grey[rows.min() + 8 : rows.max() - 8, columns.min() + 2 : columns.max() - 1]

    written = (plate > 160).any(axis=0)
    assert written.any()
    left_margin = written.argmax()
    right_margin = np.flip(written).argmax()
    assert left_margin == pytest.approx(right_margin, abs=6)


def test_a_caption_lasts_a_fifth_of_the_run():
    scenario = small(events=[{"time": 2, "caption": "Look here"}])
    shown = ["Look here" in words_in(scenario, times=[time]) for time in (1.9, 2, 4, 4.2)]
    assert shown == [False, True, True, False]


def test_a_wide_legend_names_the_strategies():
    scenario = hk.load("aggregators")
    assert words_in(scenario, times=[0]).count("(aggregator)") == 4


def test_a_narrow_legend_drops_strategies_before_parties():
    narrow = words_in(hk.load("aggregators"), times=[0], width="85mm", style="print")
    assert "more" not in narrow
    assert narrow.count("Pink") == 2  # In the legend and on the compass.


def test_the_legend_names_the_groups():
    assert "Stubborn" in words_in(small("stubborn-voters"), panels=["legend"])


def test_a_run_without_parties_says_nothing_of_the_disaffected():
    assert "Disaffected" not in words_in(small("classical"))


def test_the_readouts_are_the_runs_own():
    scenario = small(**{"parties.Right.position": [0.4], "election.seats": 9})
    sim = hk.Simulation(scenario).run()
    diagnostics = sim.diagnostics()

    words = words_in(scenario, curves=["q_vv", "d_hat"])
    assert f"Qvv = {diagnostics.q_vv:.3f}" in words
    assert f"D̂ = {diagnostics.d_hat:.3f}" in words
    assert f"Party base {diagnostics.base:.0%}" in words
    assert f"Swing {diagnostics.swing:.0%}" in words
    assert f"Disaffected {diagnostics.disaffected:.0%}" in words
    assert f"Left {sim.election().shares[0]:.0%}" in words
