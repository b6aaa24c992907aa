"""Drawing a figure and reading back its pixels or its text, for the tests of the views."""

from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageColor

import hkviewer as hk
from hkviewer.views.core.theme import LIGHT
from tests.helpers import small

NO_FORCES = {"mu_vv": 0, "mu_pv": 0, "mu_vp": 0, "mu_pp": 0}
UNSPACED = {
    "Chinese": "两个政党争夺中间的选民，结果难以预料。" * 4,
    "Japanese": "有権者は、ちょっとずつ「近い政党」へ動きます。" * 3,
    "Thai": "ผู้มีสิทธิเลือกตั้งค่อยๆเคลื่อนที่เข้าหาพรรคที่ใกล้ที่สุด" * 3,
    "address": "https://example.org/" + "results/by-district/" * 6,
    "accents": "e\u0301\u0323" * 120,
    "emoji": "👩\u200d👩\u200d👧🇳🇱" * 30,
}
"""Long texts that have no spaces at which to break."""

# Which scripts have fonts depends on the machine.
ignore_missing_fonts = pytest.mark.filterwarnings("ignore:No font on this computer")


def captioned(caption):
    """Return a short scenario whose caption is showing at its end."""
    data = small(**{"run.duration": 1}).to_dict()
    data["events"] = [{"time": 0.9, "caption": caption}]
    return hk.Scenario.from_dict(data)


def with_parties(names):
    """Return a short scenario with an election among evenly spaced parties."""
    places = np.linspace(0.1, 0.9, len(names))
    data = small(**{"run.duration": 1}).to_dict()
    data["parties"] = [
        {"name": name, "position": [x]} for name, x in zip(names, places, strict=True)
    ]
    data["election"] = {}
    return hk.Scenario.from_dict(data)


def read_pixels(path):
    """Return a picture as RGB, lowest row first."""
    with Image.open(path) as image:
        return np.flipud(np.asarray(image.convert("RGB"), dtype=int))


def near(pixels, colour, within=3):
    """Return which of the pixels are within so much of a colour, in each channel."""
    return np.abs(pixels - ImageColor.getrgb(colour)).max(axis=-1) <= within


def plot_of(scenario, panels=(), **options):
    """Return the pixels inside the plots' frames, lowest row first."""
    hk.save_figure(scenario, "a.png", size=(960, 540), panels=panels, **options)
    pixels = read_pixels("a.png")
    is_background = near(pixels, LIGHT.plot, within=0)
    rows = np.flatnonzero(is_background.sum(axis=1) > 20)
    columns = np.flatnonzero(is_background.sum(axis=0) > 20)
    return pixels[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]


def centre_of(mask):
    """Return the centre of the true pixels as (across, up), in shares of the picture."""
    up, across = (np.argwhere(mask).mean(axis=0) + 0.5) / mask.shape
    return across, up


class SvgText(NamedTuple):
    x: float
    y: float
    text: str
    font_size: float


def svg_texts(scenario, **options):
    """Return each piece of text in the scenario's figure."""
    hk.save_figure(scenario, "a.svg", **options)
    return [
        SvgText(
            x=float(element.get("x")),
            y=float(element.get("y")),
            text=element.text or "",
            font_size=float(element.get("font-size")),
        )
        for element in ElementTree.parse("a.svg").iter("{http://www.w3.org/2000/svg}text")
    ]


def words_in(scenario, **options):
    """Return all text in the scenario's figure, joined without spaces."""
    return "".join(piece.text for piece in svg_texts(scenario, **options))
