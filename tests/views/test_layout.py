"""The parts of a picture get the room that they need."""

import pytest

import hkviewer as hk
from hkviewer.export.figure import figure_canvas
from hkviewer.export.offscreen import page_for
from hkviewer.export.options import FigureOptions
from hkviewer.progress import no_progress
from hkviewer.views.requests import usual_view
from tests.views.figures import words_in

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.mark.parametrize("name", hk.preset_names())
def test_the_voters_get_most_of_a_frames_height(name):
    scenario = hk.load(name).replace({"voters.count": 100})
    options = FigureOptions(view=usual_view(scenario), times=(0,))
    canvas = figure_canvas(scenario, options, no_progress)
    chart = canvas.pane.space_time if scenario.space.dimensions == 1 else canvas.pane.compass
    assert chart.area.height() / page_for(options.size).height() >= 0.55
    canvas.dispose()


def test_a_small_figure_keeps_the_whole_name_of_its_axis():
    paper = {"size": (1920, 1080), "width": "85mm", "style": "print"}
    assert "Liberal to conservative" in words_in(hk.load("aggregators"), times=[0], **paper)
