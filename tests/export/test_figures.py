"""A figure has the size and the layers that were asked for, and holds its scenario."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import hkviewer as hk
from hkviewer.views.layers import LAYERS
from tests.export.pictures import still
from tests.helpers import eventful, small

pytestmark = pytest.mark.usefixtures("qapp")

in_1d_and_2d = pytest.mark.parametrize("dimensions", [1, 2])


def captioned(dimensions):
    """A scenario in which each layer has something to draw at the time 9."""
    changes = {
        "space.dimensions": dimensions,
        "space.boundary": "reflective",
        "model.r_pv": 0.4,
        "voters.count": 600,
    }
    return small(**changes, events=[{"time": 8, "caption": "Style", "set": {"model.mu_pp": 0}}])


def with_comparison(scenario):
    return scenario.replace({"comparison.run.seed": 5})


@in_1d_and_2d
def test_each_layer_changes_the_picture_if_it_applies(dimensions):
    scenario = with_comparison(captioned(dimensions))
    bare = still(scenario, 9, panels=[])
    for name, layer in LAYERS.items():
        changed = not np.array_equal(still(scenario, 9, panels=[name]), bare)
        assert changed == layer.applies(scenario.space), name


@in_1d_and_2d
def test_the_dark_theme_darkens_the_picture(dimensions):
    scenario = with_comparison(captioned(dimensions))
    bare = still(scenario, 9, panels=[])
    assert still(scenario, 9, theme="dark").mean() < 60 < 200 < bare.mean()


@in_1d_and_2d
def test_a_comparison_changes_the_picture(dimensions):
    scenario = captioned(dimensions)
    alone = still(scenario, 9, panels=[])
    compared = still(scenario, 9, panels=[], compare=scenario.replace({"run.seed": 6}))
    assert not np.array_equal(compared, alone)


def test_a_grid_shows_each_time():
    times = [0, 4.5, 10]
    hk.save_figure(eventful(), "a.svg", times=times, embed=True)
    svg = Path("a.svg").read_text(encoding="utf-8")
    for time in times:
        assert f">t = {time}<" in svg


@pytest.mark.parametrize(
    ("size", "pixels"),
    [
        ("4K", (3840, 2160)),
        ("square", (1080, 1080)),
        ((64, 64), (64, 64)),
        ((300, 900), (300, 900)),
    ],
)
def test_any_size_is_exact(size, pixels):
    other = eventful(**{"run.seed": 2})
    hk.save_figure(eventful(), "a.png", size=size, panels=LAYERS, compare=other, embed=True)
    with Image.open("a.png") as picture:
        assert picture.size == pixels


def test_a_foreign_picture_is_said_to_hold_no_scenario():
    Image.new("RGB", (4, 4)).save("a.png")
    with pytest.raises(hk.InputError, match="no scenario in this file"):
        hk.load("a.png")


def test_a_damaged_picture_is_said_to_be_damaged():
    path = Path("a.png")
    hk.save_figure(small(), path, size=(64, 64))
    path.write_bytes(path.read_bytes().replace(b"scenario:1:eJ", b"scenario:1:AA"))
    with pytest.raises(hk.InputError, match="damaged"):
        hk.load(path)
