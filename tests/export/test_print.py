"""Figures with a size on paper, and with a band of other seeds."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import hkviewer as hk
from hkviewer.sweep.band import growing_band
from tests.helpers import small

pytestmark = pytest.mark.usefixtures("qapp")


def words_in(path):
    return "".join(n.text for n in ElementTree.parse(path).iter() if n.tag.endswith("}text"))


@pytest.mark.parametrize("style", ["screen", "print"])
def test_every_format_has_the_width_that_was_asked_for(style):
    for name in ("a.png", "a.pdf", "a.svg"):
        hk.save_figure(small(title="A title"), name, width="4in", dpi=200, style=style)
    picture = Image.open("a.png")
    assert picture.width == 800 and picture.info["dpi"][0] == pytest.approx(200, abs=0.1)
    assert float(re.search(rb"MediaBox \[0 0 ([\d.]+)", Path("a.pdf").read_bytes())[1]) == 4 * 72
    assert ElementTree.parse("a.svg").getroot().get("width") == "101.6mm"
    words = words_in("a.svg")
    assert ("(b)" in words, "A title" not in words) == (style == "print",) * 2


@pytest.mark.parametrize("dpi", [150, 600])
def test_the_density_in_a_pdf_follows_the_dpi(dpi):
    hk.save_figure(small(**{"voters.count": 3000}), "a.pdf", width="85mm", dpi=dpi, style="print")
    widths = re.findall(rb"/Width (\d+)", Path("a.pdf").read_bytes())
    assert max(map(int, widths)) == pytest.approx(dpi * 85 / 25.4, rel=0.3)


@pytest.mark.parametrize(
    "flags",
    [
        ("--width", "wide"),
        ("--width", "2mm"),
        ("--dpi", "0"),
        ("--style", "paper"),
        ("--band", "1"),
        ("--width", "60in"),
    ],
)
def test_bad_options_name_their_flag(flags, cli):
    assert flags[0] in cli("figure", "party-base", "-o", "a.pdf", *flags, status=2)


def test_a_band_is_the_ensemble_of_the_following_seeds():
    scenario = small(**{"run.duration": 4})
    *_, band = growing_band(scenario, 5, 2)
    many = hk.ensemble(scenario, 6, 0.04).isel(run=slice(1, None))
    spread = band.spread("q", lambda trace: trace.column("q_vv"))
    assert spread.quantiles == pytest.approx(many.q_vv.quantile([0.1, 0.5, 0.9], "run").values)
    assert band.times == pytest.approx(many.time.values)
    assert f"Left in {np.sum(many.winner.values == 'Left')}" in band.summary()
    hk.save_figure(scenario, "a.svg", band=3)
    assert "10–90% of 3 other seeds" in words_in("a.svg")
