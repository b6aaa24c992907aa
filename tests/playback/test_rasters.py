"""The images of voters: the size of a dot, and the colour where classes meet."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hkviewer.engine.engine import Engine
from hkviewer.playback.rasters import dot_style, picture_of, shading_of
from hkviewer.playback.snapshot import Detail, Palette, SnapshotRequest
from hkviewer.playback.trace import Trace
from tests import reference
from tests.helpers import small

RED_AND_BLUE = Palette(classes=(0xFFFF0000, 0xFF0000FF), background=0xFFFFFFFF)


@pytest.mark.parametrize(("width", "height"), [(500, 500), (1600, 1600), (1600, 400)])
def test_a_dot_covers_the_same_share_of_a_compass_of_any_size(width, height):
    state = Engine(reference.quiet(np.array([[0.5, 0.5]]), (), periodic=False)).state()
    request = SnapshotRequest(pixels=(width, height), palette=RED_AND_BLUE, colour="group")
    alpha = picture_of(state, np.zeros(1, np.int8), request) >> 24
    radius, opacity = dot_style(1)
    assert alpha.mean() / 255 == pytest.approx(opacity * math.pi * radius**2, rel=0.1)


def test_a_large_crowd_gets_a_picture_coarse_enough_for_one_pixel_a_voter_to_show():
    state = Engine(small(**{"space.dimensions": 2, "voters.count": 80_000})).state()
    request = SnapshotRequest(pixels=(1600, 800), palette=RED_AND_BLUE, colour="group")
    picture = picture_of(state, np.zeros(state.count, np.int8), request)
    assert picture.shape == (400, 800)
    # The voters fall at random on four times as many pixels.
    assert (picture > 0).mean() == pytest.approx(1 - math.exp(-1 / 4), rel=0.02)


def test_a_shading_blends_the_colours_of_classes_by_their_densities():
    red = [16, 0, 8, 1, 0]
    blue = [0, 16, 8, 0, 0]
    density = np.array([[red, blue]], np.float32)
    trace = replace(Trace.empty(), steps=np.array([0]), density=density)
    request = SnapshotRequest(palette=RED_AND_BLUE, colour="group")

    shading = shading_of(Detail(trace, span=(0, 1)), small(), request)

    pixels = shading.pixels[:, 0, :3]  # The RGB of each bin, in the only sample.
    pale = 255 * (1 - math.log(2) / math.log(17))
    expected = [(255, 0, 0), (0, 0, 255), (127, 0, 127), (255, pale, pale), (255, 255, 255)]
    assert pixels == pytest.approx(np.array(expected), abs=4)
