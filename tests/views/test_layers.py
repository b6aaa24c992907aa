"""The territories, the parties' reach and the landscape show what they claim to."""

from dataclasses import replace

import numpy as np
import pytest

import hkviewer as hk
from hkviewer.engine.engine import Engine
from hkviewer.export.offscreen import render_image
from hkviewer.playback.snapshot import SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.views.core.theme import LIGHT
from hkviewer.views.layers.relief import LANDSCAPE
from hkviewer.views.requests import usual_view
from hkviewer.views.thumbnail import Thumbnail, thumbnail_request
from tests import reference as ref
from tests.views.figures import NO_FORCES, centre_of, plot_of, read_pixels

pytestmark = pytest.mark.usefixtures("qapp")


def test_territories_surround_their_parties():
    scenario = ref.quiet([[0.5, 0.5]], [[0.2, 0.8], [0.4, 0.4]], periodic=False, **NO_FORCES)
    scenario = scenario.replace({"parties.0.colour": "#ff0000", "parties.1.colour": "#0000ff"})
    hk.save_figure(scenario, "a.png", size=(960, 540), panels=["territories"])

    pixels = read_pixels("a.png")
    red_over_blue = pixels[..., 0] - pixels[..., 2]
    red = centre_of(red_over_blue > 25)
    blue = centre_of(red_over_blue < -25)
    assert red[0] < blue[0]
    assert red[1] > blue[1] + 0.2


def test_a_thumbnail_keeps_the_territories():
    scenario = ref.quiet([[0.5, 0.5]], [[0.2, 0.8]], periodic=False, **NO_FORCES)
    scenario = scenario.replace({"parties.0.colour": "#ff0000"})
    spec = replace(usual_view(scenario), layers=frozenset({"territories"}))
    snapshot = Timeline(scenario).snapshot(thumbnail_request(scenario, LIGHT, spec))

    canvas = Thumbnail(snapshot, LIGHT, spec)
    corner = render_image(canvas, (100, 100)).pixelColor(85, 85)
    canvas.dispose()
    assert corner.red() > corner.blue() + 15


@pytest.mark.parametrize("dimensions", [1, 2])
def test_the_reach_layer_tints_what_a_party_reaches(dimensions):
    voter = [0.95] * dimensions
    party = [0.4] * dimensions
    scenario = ref.quiet([voter], [party], periodic=False, r_pv=0.25, **NO_FORCES)
    plain = plot_of(scenario, panels=[], times=[0])
    tinted = plot_of(scenario, panels=["reach"], times=[0])

    rows = np.flatnonzero((plain != tinted).any(axis=(1, 2))) / len(plain)
    assert rows[[0, -1]] == pytest.approx([0.15, 0.65], abs=0.01)


def settled_terrain(sigma_v):
    """Return the landscape around two still parties once the voters have settled, and the state."""
    scenario = hk.load("party-base").replace(
        {
            "model.sigma_v": sigma_v,
            "model.mu_vp": 0,
            "model.sigma_p": 0,
            "voters.count": 20_000,
            "run.duration": 30,
        }
    )
    engine = Engine(scenario)
    engine.advance(scenario.steps)
    state = engine.state()
    return LANDSCAPE.task.function(state, scenario, SnapshotRequest()), state


@pytest.fixture(scope="module")
def cold_run():
    return settled_terrain(sigma_v=0.05)


@pytest.fixture(scope="module")
def hot_run():
    return settled_terrain(sigma_v=0.12)


def test_the_landscape_keeps_its_scale_as_noise_fills_its_valleys(cold_run, hot_run):
    cold, _ = cold_run
    hot, _ = hot_run
    assert np.ptp(hot.height) < 0.6 * np.ptp(cold.height)


def test_the_noise_line_lies_inside_the_valleys_only_while_they_hold(cold_run, hot_run):
    cold, _ = cold_run
    hot, _ = hot_run
    assert cold.noise < np.ptp(cold.height) / 4
    assert hot.noise > np.ptp(hot.height)


def test_the_noise_line_is_where_the_crowd_has_thinned_by_e(cold_run):
    cold, state = cold_run
    counts, _edges = np.histogram(state.voters, bins=400, range=(0, 1))
    rise = cold.height - cold.height.min()
    at_line = counts[np.abs(rise / cold.noise - 1) < 0.1].mean()
    assert counts[rise < 0.05 * cold.noise].mean() / at_line == pytest.approx(np.e, rel=0.15)
