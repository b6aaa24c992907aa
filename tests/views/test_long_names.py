"""A name that is too long is cut, and nothing important is lost with it."""

import re

import pytest
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage, QPainter

from hkviewer.views.core.line_breaks import graphemes
from hkviewer.views.core.painter import Painter, name_with_suffix, width_of
from hkviewer.views.core.theme import LIGHT, Style
from hkviewer.views.plots.labels import label_near
from tests.views.figures import UNSPACED, ignore_missing_fonts, svg_texts, with_parties

pytestmark = [pytest.mark.usefixtures("qapp"), ignore_missing_fonts]


@pytest.mark.parametrize("count", [2, 5])
@pytest.mark.parametrize("stem", ["Alliance of the Coastal Towns ", "ברית ערי החוף ", "沿海联盟"])
def test_a_long_name_is_cut_and_its_share_is_kept(stem, count):
    scenario = with_parties([f"{stem * 3}{number}" for number in range(count)])
    pieces = svg_texts(scenario, panels=["legend", "votes"])
    shares = [piece for piece in pieces if re.search(r"\d%$", piece.text)]
    assert len(shares) == count


@pytest.mark.parametrize("kind", UNSPACED)
def test_a_name_is_cut_between_graphemes(kind):
    name = UNSPACED[kind]
    for limit in range(90, 200, 7):
        label = name_with_suffix(name, " 45%", pixels=14, limit=limit)
        kept = graphemes(label.removesuffix("… 45%"))
        assert width_of(label, 14) <= limit
        assert kept == graphemes(name)[: len(kept)]


def test_a_label_on_the_compass_is_shortened_where_room_is_short():
    image = QImage(110, 40, QImage.Format.Format_RGB32)
    taken = []
    with QPainter(image) as qpainter:
        label_near(
            Painter(qpainter, Style(LIGHT, em=12)),
            spot=QPointF(5, 20),
            text="Alliance of the Coastal Towns",
            colour="#000",
            taken=taken,
            within=QRectF(image.rect()),
            size=1,
        )
    assert len(taken) == 1
