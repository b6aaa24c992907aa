"""Reading a zoom as a user writes it."""

import pytest

from hkviewer.playback.zoom import Zoom, parse_zoom
from tests.helpers import small


def test_a_zoom_is_read_from_text():
    zoom = parse_zoom("time=60:62,x1=0.2:0.4", small().space)
    assert zoom == Zoom(time=(60, 62), issues=((0, (0.2, 0.4)),))


@pytest.mark.parametrize(
    "text", ["20:60", "time=5", "time=6:5", "x2=0:1", "x1=0:2", "x1=nan:1", "x1=0.5:0.5", "y=0:1"]
)
def test_a_bad_zoom_is_refused(text, cli):
    assert "zoom" in cli("figure", "party-base", "-o", "a.png", "--zoom", text, status=2)
