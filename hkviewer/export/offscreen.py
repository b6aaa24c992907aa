"""The run view off screen, at any size, and the replay that feeds it.

A picture is laid out on a "page" of a moderate size, and then scaled to its size in pixels.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QImage, QPainter

from hkviewer.export.options import PictureOptions, RunOptions
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.canvas import Canvas
from hkviewer.views.core.theme import THEMES, Style
from hkviewer.views.requests import request_for
from hkviewer.views.run_view import RunView
from hkviewer.views.view_state import Comparison, ViewState

Heartbeat = Callable[[], None]
"""A callback that is called now and then during a long run. It may raise to cancel."""

PAGE_DPI = 96
"""The pixels of a page in an inch of paper, as in CSS."""
_PAGE_AREA = 1024 * 576
_LEAST_PAGE_WIDTH = 720
_LEAST_PAGE_HEIGHT = 500
# The height of ordinary text, in the pixels of a page.
_SCREEN_EM = 15
_PRINT_EM = 10
"""That is 7.5 points."""
_HEARTBEAT_SECONDS = 0.2


def page_for(size: tuple[int, int]) -> QSizeF:
    """Return the page for a picture of `size` pixels. It has the picture's shape.

    All pages have the same area, unless that would make one too narrow or too low. So text is 2.6%
    of a 16:9 frame's height at any size.
    """
    width, height = size
    scale = min(
        math.sqrt(width * height / _PAGE_AREA),
        width / _LEAST_PAGE_WIDTH,
        height / _LEAST_PAGE_HEIGHT,
    )
    return QSizeF(width / scale, height / scale)


def layout_page(options: PictureOptions) -> QSizeF:
    """Return the page for an export. In print, it is the size on paper at `PAGE_DPI`."""
    if options.printed and options.dpi:
        return QSizeF(*options.size) * (PAGE_DPI / options.dpi)
    return page_for(options.size)


def style_for(options: PictureOptions) -> Style:
    """Return the style of an export, with text of the size that suits its page."""
    em = _PRINT_EM if options.printed else _SCREEN_EM
    return Style(THEMES[options.theme], em=em, lettered=options.printed)


def render_image(canvas: Canvas, size: tuple[int, int]) -> QImage:
    """Return `canvas` as an RGB32 image, stretched to `size`, (width, height) in pixels."""
    width, height = size
    image = QImage(width, height, QImage.Format.Format_RGB32)
    with QPainter(image) as qpainter:
        canvas.render_to(qpainter, QRectF(0, 0, width, height))
    return image


def pixels_of(image: QImage) -> np.ndarray:
    """Return a view of an RGB32 `image`: uint8 (height, width, 4), as blue, green, red and 255."""
    return np.asarray(_ImageMemory(image))


class _ImageMemory:
    """Lends an image's memory to NumPy, and keeps the image alive for as long as the array is."""

    def __init__(self, image: QImage) -> None:
        self._image = image
        pixels = np.asarray(image.bits()).reshape(image.height(), image.width(), 4)
        self.__array_interface__ = pixels.__array_interface__


class OffscreenView:
    """A run view that is laid out for an export and never shown.

    Its owner frees it with `run_view.dispose()`.

    Attributes:
        comparison: Another course of the run, which is drawn too.
        beside: The timeline of that other course, if it is shown side by side.
    """

    def __init__(self, options: RunOptions, comparison: Comparison | None = None) -> None:
        self.options = options
        self.comparison = comparison
        self.beside: Timeline | None = None
        self.page = layout_page(options)
        self.run_view = RunView(style_for(options), self.page)

    def request(self, scenario: Scenario) -> SnapshotRequest:
        """Return what a snapshot of `scenario` must hold for this view.

        That depends on the size of the compass, the chart of two issues. So the request is right
        only once a snapshot of the scenario has been shown, which lays the view out.
        """
        options = self.options
        scale = options.size[0] / self.page.width()
        compass_size = self.run_view.compass_size(scale)
        request = request_for(scenario, THEMES[options.theme], options.view, compass_size)
        if options.dpi:
            return replace(request, print_pixels=options.size)
        return request

    def show(self, snapshot: Snapshot) -> None:
        """Put `snapshot` in the run view, ready to be rendered."""
        view_state = ViewState(snapshot, self.options.view, self.comparison, band=self.options.band)
        self.run_view.show_state(view_state)

    def show_step(self, timeline: Timeline, step: int, heartbeat: Heartbeat) -> None:
        """Take `timeline`, and any timeline beside it, to `step`, and show that."""
        go_to(timeline, step, heartbeat)
        if self.beside:
            go_to(self.beside, step, heartbeat)

        if not self.run_view.view_state:
            # This first snapshot only lays the view out, so that `request` is right for the next.
            self._show_snapshot_of(timeline)
        self._show_snapshot_of(timeline)

    def _show_snapshot_of(self, timeline: Timeline) -> None:
        request = self.request(timeline.scenario)
        snapshot_beside = self.beside.snapshot(request) if self.beside else None
        snapshot = timeline.snapshot(request)
        self.show(replace(snapshot, beside=snapshot_beside))


def prepare_replay(
    scenario: Scenario, options: RunOptions, end: float, heartbeat: Heartbeat
) -> tuple[OffscreenView, Timeline]:
    """Return a view for an export, and a timeline at step 0 that is meant only to go forward.

    The time axis reaches at least the simulated time `end`: a shorter run is lengthened. Any
    scenario to compare with is run to its end here.
    """
    comparison = None
    if options.compare:
        compared = _forward_timeline(options.compare, options, end)
        go_to(compared, compared.scenario.steps, heartbeat)
        trace = compared.snapshot(SnapshotRequest()).trace
        comparison = Comparison(compared.scenario, trace)

    offscreen = OffscreenView(options, comparison)
    timeline = _forward_timeline(scenario, options, end)
    # Aiming tells a timeline which samples to collect for the view on its way forward.
    timeline.aim(offscreen.request(scenario))
    if options.compare and "side-by-side" in options.view.layers:
        offscreen.beside = _forward_timeline(options.compare, options, end)
        offscreen.beside.aim(offscreen.request(scenario))
    return offscreen, timeline


def go_to(timeline: Timeline, step: int, heartbeat: Heartbeat) -> None:
    """Take `timeline` to `step`, pausing for the `heartbeat` if that takes long."""
    timeline.seek(step, patience=_HEARTBEAT_SECONDS)
    while timeline.step != step:
        heartbeat()
        timeline.seek(step, patience=_HEARTBEAT_SECONDS)


def _forward_timeline(scenario: Scenario, options: RunOptions, end: float) -> Timeline:
    """Return a timeline that reaches the time `end`, and has no memory for checkpoints."""
    if end > scenario.run.duration:
        scenario = scenario.replace({"run.duration": end})
    return Timeline(scenario, budget=0, find_clusters="clusters" in options.view.layers)
