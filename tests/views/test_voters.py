"""Pictures put voters where they are, in the colours that they have."""

import numpy as np
import pytest
from scipy.ndimage import binary_fill_holes, binary_opening

from hkviewer.views.core.theme import LIGHT
from tests import reference as ref
from tests.views.figures import NO_FORCES, centre_of, near, plot_of

pytestmark = pytest.mark.usefixtures("qapp")


def test_the_space_time_plot_shades_where_voters_are():
    voters = np.linspace(0.15, 0.2, 500).reshape(-1, 1)
    pixels = plot_of(ref.quiet(voters, **NO_FORCES))
    dark = near(pixels, LIGHT.voters, within=30)
    assert centre_of(dark)[1] == pytest.approx(0.175, abs=0.01)


@pytest.mark.parametrize("count", [300, 60_000])
@pytest.mark.parametrize("axes", [(0, 1), (1, 0)])
def test_the_compass_has_voters_on_its_axes_in_their_partys_colour(axes, count):
    voters_centre = np.array([0.2, 0.7])
    party_position = np.array([0.9, 0.1])
    voters = np.random.default_rng(0).normal(voters_centre, 0.02, (count, 2))
    newcomer = {"position": party_position.tolist(), "colour": "#ff0000", "r_pv": 2}
    scenario = ref.quiet(voters, periodic=False, **NO_FORCES)
    scenario = scenario.replace({"events": [{"time": 0.1, "add": newcomer}], "run.duration": 0.2})

    red = near(plot_of(scenario, axes=axes), "#ff0000", within=60)
    # This keeps the voters and the party's ring, and wipes out the party's name.
    red = binary_opening(binary_fill_holes(red), iterations=5)
    up_and_across = np.argwhere(red) / red.shape
    places = np.fliplr(up_and_across)

    at_voters = np.abs(places - voters_centre[list(axes)]).max(axis=1) < 0.08
    assert at_voters.sum() > 300
    assert places[~at_voters].mean(axis=0) == pytest.approx(party_position[list(axes)], abs=0.03)


def test_a_zoom_shows_detail_that_the_whole_view_cannot():
    voters = np.repeat([0.3002, 0.3008], 300).reshape(-1, 1)
    pixels = plot_of(ref.quiet(voters, **NO_FORCES), zoom={"x1": (0.3, 0.301)})
    shaded = ~near(pixels, LIGHT.plot, within=40)
    rows = np.flatnonzero(shaded[:, 100:200].all(axis=1)) / len(shaded)
    assert set(np.round(rows, 1)) == {0.2, 0.8}


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize(
    ("colour", "shade"),
    [
        ("vote", "#ff0000"),
        ("allegiance", LIGHT.disaffected),
        ("none", LIGHT.voters),
        ("group", LIGHT.classes("group", groups=2)[1]),
    ],
)
def test_voters_take_the_colour_that_the_colouring_gives_them(dimensions, colour, shade):
    voters = np.random.default_rng(0).normal(0.3, 0.01, (3000, dimensions))
    distant_party = [0.9] * dimensions
    scenario = ref.quiet(voters, [distant_party], periodic=False, r_pv=0.01, **NO_FORCES)
    all_in_second_group = [{"name": "A", "share": 0}, {"name": "B"}]
    scenario = scenario.replace(
        {"parties.0.colour": "#ff0000", "voters.groups": all_in_second_group}
    )

    pixels = plot_of(scenario, colour=colour)
    height, width, _channels = pixels.shape
    at_voters = pixels[round(0.3 * height), round(0.3 * width)]
    assert near(at_voters, shade, 12)
