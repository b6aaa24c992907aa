"""The run view off screen, at any size."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QImage, QPainter

from hkviewer.export.options import ExportOptions
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.canvas import Canvas
from hkviewer.views.core.theme import THEMES, Style
from hkviewer.views.requests import request_for
from hkviewer.views.run_view import RunView
from hkviewer.views.view_state import Comparison, ViewState

_EM = 15
_PRINT_EM = 10
"""7.5 points."""


def page_for(size: tuple[int, int]) -> QSizeF:
    """Return the size at which a picture of `size`, (width, height) in pixels, is laid out.

    Text is then 2.6% of a 16:9 frame's height at any size.
    """
    width, height = size
    zoom = min(math.sqrt(width * height / (1024 * 576)), width / 720, height / 500)
    return QSizeF(width / zoom, height / zoom)


def layout_page(options: ExportOptions) -> QSizeF:
    """Return the size at which an export with `options` is laid out; in print, 96 to the inch."""
    if options.printed and options.dpi:
        return QSizeF(*options.size) * (96 / options.dpi)
    return page_for(options.size)


def style_for(options: ExportOptions) -> Style:
    """Return the style of an export: the theme in `options`, and text sized for its page."""
    return Style(THEMES[options.theme], _PRINT_EM if options.printed else _EM, options.printed)


def render_image(canvas: Canvas, size: tuple[int, int]) -> QImage:
    """Return `canvas` as an RGB32 image, stretched to `size`, (width, height) in pixels."""
    image = QImage(*size, QImage.Format.Format_RGB32)
    with QPainter(image) as qpainter:
        canvas.render_to(qpainter, QRectF(0, 0, *size))
    return image


class _Pixels:
    """Lends an image's memory to NumPy, and keeps the image alive for as long as that lasts."""

    def __init__(self, image: QImage) -> None:
        self._image, shape = image, (image.height(), image.width(), 4)
        self.__array_interface__ = np.asarray(image.bits()).reshape(shape).__array_interface__


def pixels_of(image: QImage) -> np.ndarray:
    """Return a view of an RGB32 `image`: uint8 (height, width, 4), as blue, green, red and 255."""
    return np.asarray(_Pixels(image))


def go_to(timeline: Timeline, step: int, alive: Callable[[], None]) -> None:
    """Take `timeline` to `step`, calling `alive` about every 0.2 seconds so that it can cancel."""
    timeline.seek(step, 0.2)
    while timeline.step != step:
        alive()
        timeline.seek(step, 0.2)


class OffscreenView:
    """A run view that is laid out for an export and never shown.

    Its owner frees it with `run_view.dispose()`.
    """

    def __init__(self, options: ExportOptions, comparison: Comparison | None = None) -> None:
        """Use the size, theme and view in `options`, and draw any `comparison` too."""
        self.options, self.comparison = options, comparison
        self.page = layout_page(options)
        self.run_view = RunView(style_for(options), self.page)
        self.beside: Timeline | None = None
        """The comparison, if it is shown side by side."""

    def request(self, scenario: Scenario) -> SnapshotRequest:
        """Return what a snapshot of `scenario` must hold for this view.

        It depends on the size of the compass, so it is right only once a snapshot of the scenario
        has been shown.
        """
        options = self.options
        pixels = self.run_view.compass_size(options.size[0] / self.page.width())
        request = request_for(scenario, THEMES[options.theme], options.view, pixels)
        return replace(request, fine=options.size) if options.dpi else request

    def show(self, snapshot: Snapshot) -> None:
        """Put `snapshot` in the run view, ready to be rendered."""
        self.run_view.show_state(
            ViewState(snapshot, self.options.view, self.comparison, band=self.options.band)
        )

    def show_step(self, timeline: Timeline, step: int, alive: Callable[[], None]) -> None:
        """Take `timeline` to `step` and show it. `alive` is called now and then, and may raise.

        The first call takes two snapshots, since `request` is right only after one has been shown.
        """
        for each in filter(None, (timeline, self.beside)):
            go_to(each, step, alive)
        for _ in range(1 if self.run_view.view_state else 2):
            request = self.request(timeline.scenario)
            beside = self.beside.snapshot(request) if self.beside else None
            self.show(replace(timeline.snapshot(request), beside=beside))


def set_up(
    scenario: Scenario, options: ExportOptions, end: float, alive: Callable[[], None]
) -> tuple[OffscreenView, Timeline]:
    """Prepare an export, which includes running the scenario to compare with, if any.

    Args:
        scenario: The run to show.
        options: What to show, and how.
        end: The simulated time that the time axis must reach. A shorter run is lengthened.
        alive: Called now and then while the comparison runs. It may raise to cancel.

    Returns:
        An offscreen view, and a timeline at step 0 that is meant only to go forward.
    """

    def timeline(scenario: Scenario) -> Timeline:
        if end > scenario.run.duration:
            scenario = scenario.replace({"run.duration": end})
        return Timeline(scenario, budget=0, find_clusters="clusters" in options.view.layers)

    comparison = None
    if options.compare:
        other = timeline(options.compare)
        go_to(other, other.scenario.steps, alive)
        comparison = Comparison(other.scenario, other.snapshot(SnapshotRequest()).trace)
    offscreen, own = OffscreenView(options, comparison), timeline(scenario)
    if options.compare and "side-by-side" in options.view.layers:
        offscreen.beside = timeline(options.compare)
    for each in filter(None, (own, offscreen.beside)):
        each.aim(offscreen.request(scenario))
    return offscreen, own
