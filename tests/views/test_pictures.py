"""Pictures put things where they are, in the colours and with the numbers that they have."""

from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageColor
from scipy.ndimage import binary_opening

import hkviewer as hk
from hkviewer.sweep import runner
from hkviewer.sweep.summary import critical_curve
from hkviewer.views.core.theme import LIGHT
from tests import reference as ref
from tests.helpers import small

pytestmark = pytest.mark.usefixtures("qapp")
STILL = {"mu_vv": 0, "mu_pv": 0, "mu_vp": 0, "mu_pp": 0}


def near(pixels, colour, within=3):
    return np.abs(pixels - ImageColor.getrgb(colour)).max(axis=-1) <= within


def plot_of(scenario, **options):
    """The pixels inside the plots' frames, lowest row first."""
    hk.save_figure(scenario, "a.png", size=(960, 540), **{"panels": [], **options})
    pixels = np.asarray(Image.open("a.png").convert("RGB"), dtype=int)
    inside = near(pixels, LIGHT.plot, 0)
    rows, columns = (np.flatnonzero(inside.sum(axis=axis) > 20) for axis in (1, 0))
    return pixels[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1][::-1]


def centre_of(mask):
    """(across, up), as shares of the plot."""
    return ((np.argwhere(mask).mean(axis=0) + 0.5) / mask.shape)[::-1]


def words_in(scenario, **options):
    hk.save_figure(scenario, "a.svg", **options)
    return "".join(n.text for n in ElementTree.parse("a.svg").iter() if n.tag.endswith("}text"))


def test_the_space_time_plot_shades_where_voters_are():
    dark = near(plot_of(ref.quiet(np.linspace(0.15, 0.2, 500)[:, None], **STILL)), LIGHT.voters, 30)
    assert centre_of(dark)[1] == pytest.approx(0.175, abs=0.01)


@pytest.mark.parametrize("count", [300, 60_000])
@pytest.mark.parametrize("axes", [(0, 1), (1, 0)])
def test_the_compass_has_voters_on_its_axes_in_their_partys_colour(axes, count):
    voters = np.random.default_rng(0).normal([0.2, 0.7], 0.02, (count, 2))
    newcomer = {"position": [0.9, 0.1], "colour": "#ff0000", "r_pv": 2}
    scenario = ref.quiet(voters, periodic=False, **STILL)
    scenario = scenario.replace({"events": [{"time": 0.1, "add": newcomer}], "run.duration": 0.2})
    red = near(plot_of(scenario, axes=axes), "#ff0000", 60)
    red = binary_opening(red, iterations=3)  # Without the party's name.
    place = np.argwhere(red)[:, ::-1] / red.shape[::-1]
    at_voters = np.abs(place - np.array([0.2, 0.7])[list(axes)]).max(axis=1) < 0.08
    assert at_voters.sum() > 300
    assert place[~at_voters].mean(axis=0) == pytest.approx(
        np.array([0.9, 0.1])[list(axes)], abs=0.03
    )


def test_territories_surround_their_parties():
    scenario = ref.quiet([[0.5, 0.5]], [[0.2, 0.8], [0.4, 0.4]], False, **STILL)
    scenario = scenario.replace({"parties.0.colour": "#ff0000", "parties.1.colour": "#0000ff"})
    hk.save_figure(scenario, "a.png", size=(960, 540), panels=["territories"])
    pixels = np.asarray(Image.open("a.png").convert("RGB"), dtype=int)[::-1]
    red, blue = (centre_of(sign * (pixels[..., 0] - pixels[..., 2]) > 25) for sign in (1, -1))
    assert red[0] < blue[0] and red[1] > blue[1] + 0.2


def test_the_readouts_are_the_runs_own():
    scenario = small(**{"parties.Right.position": [0.4], "election.seats": 9})
    sim, words = hk.Simulation(scenario).run(), words_in(scenario)
    found = sim.diagnostics()
    assert f"Qvv = {found.q_vv:.3f}" in words and f"D̂ = {found.d_hat:.3f}" in words
    assert f"Party base {found.base:.0%}" in words and f"Swing {found.swing:.0%}" in words
    assert f"Disaffected {found.disaffected:.0%}" in words
    assert f"Left {sim.election().shares[0]:.0%}" in words


def test_a_caption_lasts_a_fifth_of_the_run():
    scenario = small(events=[{"time": 2, "caption": "Look here"}])
    shown = ["Look here" in words_in(scenario, times=[time]) for time in (1.9, 2, 4, 4.2)]
    assert shown == [False, True, True, False]


def test_a_heat_map_has_its_first_key_across_and_its_second_up():
    vary = {"model.r_vv": (0.02, 0.4, 2), "parties.Left.r_pv": (0.01, 0.2, 2)}
    hk.run_sweep(small(), vary, output="a.csv")
    places = []
    for measure in ("q_vv", "base"):
        hk.save_sweep_figure("a.csv", "a.png", measure=measure)
        pixels = np.asarray(Image.open("a.png").convert("RGB"), dtype=int)[::-1]
        places.append(centre_of(near(pixels, "#fde725", 12)))
    assert places[0][0] > 0.55 and places[1][1] > 0.55


def test_the_critical_curve_is_each_values_own():
    sweep = runner.planned(small(), ["model.sigma_v=0:0.3:2", "model.mu_pv=0:1:3"], None)
    theories = (hk.Simulation(small(**{"model.mu_pv": x})).theory() for x in (0, 0.5, 1))
    expected = [[t.stability.mu_pv, t.stability.sigma_c] for t in theories]
    assert critical_curve(sweep)[:, :2].tolist() == expected
