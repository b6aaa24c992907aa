"""Pictures put things where they are, in the colours and with the numbers that they have."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageColor
from scipy.ndimage import binary_fill_holes, binary_opening

import hkviewer as hk
from hkviewer.engine.engine import Engine
from hkviewer.export.figure import figure_canvas
from hkviewer.export.offscreen import page_for, render_image
from hkviewer.export.options import ExportOptions
from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.progress import no_progress
from hkviewer.sweep import runner
from hkviewer.sweep.summary import critical_curve
from hkviewer.views.core.theme import LIGHT
from hkviewer.views.layers.relief import LANDSCAPE
from hkviewer.views.requests import usual_view
from hkviewer.views.thumbnail import Thumbnail, thumbnail_request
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
    red = binary_opening(
        binary_fill_holes(red), iterations=5
    )  # The party's ring, without its name.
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


def test_a_thumbnail_keeps_the_territories():
    scenario = ref.quiet([[0.5, 0.5]], [[0.2, 0.8]], False, **STILL)
    scenario = scenario.replace({"parties.0.colour": "#ff0000"})
    spec = replace(usual_view(scenario), layers=frozenset({"territories"}))
    snapshot = Timeline(scenario).snapshot(thumbnail_request(scenario, LIGHT, spec))
    canvas = Thumbnail(snapshot, LIGHT, spec)
    corner = render_image(canvas, (100, 100)).pixelColor(85, 85)
    canvas.dispose()
    assert corner.red() > corner.blue() + 15


def test_symbols_in_a_description_get_subscripts_and_other_underscores_stay():
    scenario = small().replace({"description": "σ_v is low in RUN_v and N_total"})
    assert "σv is low in RUN_v and N_total" in words_in(scenario, panels=["description"])


@pytest.mark.parametrize("caption", ["Here all is plain", "Here σ_melt, R_pv and μ_home"])
def test_a_captions_plate_has_even_margins(caption):
    scenario = small(events=[{"time": 0, "caption": caption}])
    hk.save_figure(scenario, "a.png", times=[0], theme="light", panels=["captions"])
    grey = np.asarray(Image.open("a.png").convert("L"))
    rows, columns = np.nonzero(binary_opening(grey[:150] < 60, np.ones((3, 9))))
    plate = grey[rows.min() + 8 : rows.max() - 8, columns.min() + 2 : columns.max() - 1]
    written = (plate > 160).any(axis=0)
    assert written.any() and written.argmax() == pytest.approx(written[::-1].argmax(), abs=6)


def test_a_small_figure_keeps_the_whole_name_of_its_axis():
    paper = {"size": (1920, 1080), "width": "85mm", "style": "print"}
    assert "Liberal to conservative" in words_in(hk.load("aggregators"), times=[0], **paper)


def test_a_narrow_legend_drops_strategies_before_parties():
    scenario = hk.load("aggregators")
    assert words_in(scenario, times=[0]).count("(aggregator)") == 4
    narrow = words_in(scenario, times=[0], width="85mm", style="print")
    assert "more" not in narrow and narrow.count("Pink") == 2  # In the legend and on the compass.


def test_the_readouts_are_the_runs_own():
    scenario = small(**{"parties.Right.position": [0.4], "election.seats": 9})
    sim, words = hk.Simulation(scenario).run(), words_in(scenario, curves=["q_vv", "d_hat"])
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


def test_a_zoom_shows_detail_that_the_whole_view_cannot():
    voters = np.repeat([0.3002, 0.3008], 300)[:, None]
    shaded = ~near(plot_of(ref.quiet(voters, **STILL), zoom={"x1": (0.3, 0.301)}), LIGHT.plot, 40)
    rows = np.flatnonzero(shaded[:, 100:200].all(axis=1)) / len(shaded)
    assert set(np.round(rows, 1)) == {0.2, 0.8}


@pytest.mark.parametrize("dimensions", [1, 2])
def test_voters_take_the_colour_of_their_vote_or_group(dimensions):
    voters = np.random.default_rng(0).normal(0.3, 0.01, (3000, dimensions))
    scenario = ref.quiet(voters, [[0.9] * dimensions], False, r_pv=0.01, **STILL).replace(
        {"parties.0.colour": "#ff0000", "voters.groups": [{"name": "A", "share": 0}, {"name": "B"}]}
    )
    expected = {"vote": "#ff0000", "allegiance": LIGHT.disaffected, "none": LIGHT.voters}
    for colour, shade in (expected | {"group": LIGHT.classes("group", 2)[1]}).items():
        pixels = plot_of(scenario, colour=colour)
        at_voters = pixels[round(0.3 * len(pixels)), round(0.3 * pixels.shape[1])]
        assert near(at_voters, shade, 12), colour


def test_a_followed_agent_has_its_forces_named_and_measured():
    scenario = ref.quiet(
        [[0.5], [0.6], [0.9]], [[0.4]], False, mu_vv=3, r_vv=0.2, mu_pv=2, r_pv=0.2
    )
    words = words_in(scenario, follow=0, times=[0])
    assert (
        "Peer pressure 0.1" in words
        and "Party charisma 0.2" in words
        and "Listens to 1 voter" in words
    )
    assert "Vote chasing" in words_in(scenario, follow=scenario.parties[0].name, times=[0])
    assert "out of view" in words_in(scenario, follow=0, times=[0], zoom="x1=0:0.3")
    for wrong in (3, "Nobody"):
        with pytest.raises(hk.InputError, match=r"follow|party"):
            words_in(scenario, follow=wrong)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_the_reach_layer_tints_what_a_party_reaches(dimensions):
    scenario = ref.quiet([[0.95] * dimensions], [[0.4] * dimensions], False, r_pv=0.25, **STILL)
    plain, tinted = (plot_of(scenario, panels=panels, times=[0]) for panels in ([], ["reach"]))
    rows = np.flatnonzero((plain != tinted).any(axis=(1, 2))) / len(plain)
    assert rows[[0, -1]] == pytest.approx([0.15, 0.65], abs=0.01)


def test_the_landscape_keeps_its_scale_and_its_noise_line_is_where_the_crowd_has_thinned_by_e():
    def terrain(sigma):
        changes = {"model.sigma_v": sigma, "voters.count": 20_000, "run.duration": 30}
        scenario = hk.load("party-base").replace(changes | {"model.mu_vp": 0, "model.sigma_p": 0})
        (engine := Engine(scenario)).advance(scenario.steps)
        return LANDSCAPE.task.function(engine.state(), scenario, SnapshotRequest()), engine.state()

    (cold, state), (hot, _) = terrain(0.05), terrain(0.12)
    assert np.ptp(hot.height) < 0.6 * np.ptp(cold.height)
    assert cold.noise < np.ptp(cold.height) / 4 and hot.noise > np.ptp(hot.height)
    counts, rise = np.histogram(state.voters, 400, (0, 1))[0], cold.height - cold.height.min()
    at_line = counts[np.abs(rise / cold.noise - 1) < 0.1].mean()
    assert counts[rise < 0.05 * cold.noise].mean() / at_line == pytest.approx(np.e, rel=0.15)


def test_a_picture_shows_what_changes_and_hides_what_says_nothing():
    assert "0.085" in words_in(hk.load("through-the-transition"), times=[115])
    assert "Disaffected" not in words_in(small("classical"))
    assert "Stubborn" in words_in(small("stubborn-voters"), panels=["legend"])


def test_a_stored_comparison_is_drawn_beside_the_run():
    scenario = small(**{"comparison.model.r_pv": 0.5, "comparison.title": "Wide reach"})
    words = words_in(scenario, panels=["side-by-side", "shares"])
    assert "Wide reach" in words and "Swing 100%" in words
    untitled = words_in(small(**{"comparison.model.r_pv": 0.5}), panels=["side-by-side"])
    assert "ComparisonRpv = 0.5" in untitled and "This runRpv = 0.1" in untitled
    with pytest.warns(hk.InputWarning, match="needs a comparison"):
        words_in(small(), panels=["side-by-side"])
    assert "Wide reach" not in words_in(scenario, panels=["shares"])


@pytest.mark.parametrize("name", hk.preset_names())
def test_the_voters_get_most_of_a_frames_height(name):
    scenario = hk.load(name).replace({"voters.count": 100})
    options = ExportOptions(view=usual_view(scenario), times=(0,))
    canvas = figure_canvas(scenario, options, no_progress)
    chart = canvas.pane.space_time if scenario.space.dimensions == 1 else canvas.pane.compass
    assert chart.area.height() / page_for(options.size).height() >= 0.55
    canvas.dispose()
