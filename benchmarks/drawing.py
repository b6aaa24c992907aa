"""Drawing a crowd on the compass, against pyqtgraph's own scatter plot and image."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.command_line import print_header, print_row
from benchmarks.common import CROWDS, Work, median_seconds, scenario_of, voters_of
from benchmarks.qt import start_qt
from hkviewer.playback.snapshot import Snapshot
from hkviewer.playback.timeline import Timeline

WINDOW_SIZE = (700, 680)


class Compass:
    """A window that shows voters on hkviewer's compass, with no layers."""

    def __init__(self, voters: np.ndarray) -> None:
        from hkviewer.views.core.theme import Style
        from hkviewer.views.run_view import RunView
        from hkviewer.views.view_spec import ViewSpec

        self.timeline = Timeline(scenario_of(voters))
        self.spec = ViewSpec()
        self.view = RunView(Style())
        self.view.resize(*WINDOW_SIZE)
        self.view.show()
        self.rasterise_and_draw()  # Warm up.

    def rasterise(self) -> Snapshot:
        """Do the worker thread's part of the job."""
        from hkviewer.views.core.theme import LIGHT
        from hkviewer.views.requests import request_for

        request = request_for(self.timeline.scenario, LIGHT, self.spec, self.view.compass_size())
        return self.timeline.snapshot(request)

    def draw(self, snapshot: Snapshot) -> None:
        """Do the GUI thread's part of the job."""
        from hkviewer.views.view_state import ViewState

        self.view.show_state(ViewState(snapshot, self.spec))
        self.view.grab()

    def rasterise_and_draw(self) -> None:
        self.draw(self.rasterise())


def _redrawing_in_pyqtgraph(item: Any, set_data: Work) -> Work:
    """Show `item` in a plain plot, and return work that gives it its data again and draws it."""
    import pyqtgraph as pg

    plot = pg.PlotWidget()
    plot.resize(*WINDOW_SIZE)
    plot.addItem(item)
    plot.show()
    set_data()
    plot.autoRange()

    def redraw() -> None:
        set_data()
        plot.grab()

    return redraw


def _print_against_a_scatter_plot(crowd: str) -> None:
    import pyqtgraph as pg

    voters = voters_of(crowd, 100_000, dimensions=2)
    item = pg.ScatterPlotItem(size=3, pen=None)
    redraw_scatter = _redrawing_in_pyqtgraph(item, partial(item.setData, pos=voters))

    scatter, ours = median_seconds(redraw_scatter, Compass(voters).rasterise_and_draw)

    compared = f"{scatter / ours:.0f}× as fast as a `ScatterPlotItem`"
    print_row("100,000 voters, with rasterising", crowd, f"{1e3 * ours:.1f} ms", compared)


def _print_against_an_image(crowd: str) -> None:
    import pyqtgraph as pg

    pixels = np.random.default_rng(0).random((512, 512))
    item = pg.ImageItem()
    redraw_image = _redrawing_in_pyqtgraph(item, partial(item.setImage, pixels, levels=(0, 1)))
    compass = Compass(voters_of(crowd, 1_000_000, dimensions=2))
    snapshot = compass.rasterise()

    image, ours = median_seconds(redraw_image, partial(compass.draw, snapshot), rounds=31)

    compared = f"{ours / image:.1f}× as long as an `ImageItem` of 512² pixels"
    print_row("1,000,000 voters, already rasterised", crowd, f"{1e3 * ours:.1f} ms", compared)


def drawing() -> None:
    start_qt()
    print_header("drawing", "crowd", "time", "compared with pyqtgraph")
    for crowd in CROWDS:
        _print_against_a_scatter_plot(crowd)
    for crowd in CROWDS:
        _print_against_an_image(crowd)
