"""The stage off screen, at any size."""

import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QImage, QPainter

from hkviewer.export.options import ExportOptions
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.playback.timeline import Timeline
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.canvas import Canvas
from hkviewer.views.core.theme import THEMES, Style
from hkviewer.views.run_view import RunView, request_for
from hkviewer.views.view_state import Comparison, ViewState

_EM = 17


def page_for(size: tuple[int, int]) -> QSizeF:
    """The size at which a picture is laid out: text is 3% of a 16:9 frame's height at any size."""
    width, height = size
    zoom = min(math.sqrt(width * height / (1024 * 576)), width / 720, height / 500)
    return QSizeF(width / zoom, height / zoom)


def style_for(options: ExportOptions) -> Style:
    return Style(THEMES[options.theme], _EM)


def render_image(canvas: Canvas, size: tuple[int, int]) -> QImage:
    image = QImage(*size, QImage.Format.Format_RGB32)
    with QPainter(image) as qpainter:
        canvas.render_to(qpainter, QRectF(0, 0, *size))
    return image


def pixels_of(image: QImage) -> np.ndarray:
    """Return a copy of an RGB32 `image`: uint8 (height, width, 4), as blue, green, red and 255."""
    return np.array(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)


def go_to(timeline: Timeline, step: int, alive: Callable[[], None]) -> None:
    """Seek, calling `alive` now and then so that it can cancel."""
    timeline.seek(step, 0.2)
    while timeline.step != step:
        alive()
        timeline.seek(step, 0.2)


class OffscreenView:
    def __init__(self, options: ExportOptions, comparison: Comparison | None = None) -> None:
        self.options, self.comparison = options, comparison
        self.page = page_for(options.size)
        self.run_view = RunView(style_for(options), self.page)

    def request(self, scenario: Scenario) -> SnapshotRequest:
        """Right once a snapshot of the scenario has been shown."""
        options = self.options
        pixels = self.run_view.compass_size() * (options.size[0] / self.page.width())
        return request_for(scenario, THEMES[options.theme], options.layers, options.axes, pixels)

    def show(self, snapshot: Snapshot) -> None:
        self.run_view.show_state(
            ViewState(snapshot, self.options.layers, self.comparison, self.options.axes)
        )

    def aim(self, timeline: Timeline) -> None:
        for _ in range(1 if self.run_view.view_state else 2):
            self.show(timeline.snapshot(self.request(timeline.scenario)))


def set_up(
    scenario: Scenario, options: ExportOptions, end: float, alive: Callable[[], None]
) -> tuple[OffscreenView, Timeline]:
    """A camera, and a run that only goes forward, with a time axis that reaches `end`."""

    def timeline(scenario: Scenario) -> Timeline:
        longer = end > scenario.run.duration
        return Timeline(scenario.replace({"run.duration": end}) if longer else scenario, budget=0)

    comparison = None
    if options.compare:
        other = timeline(options.compare)
        go_to(other, other.scenario.steps, alive)
        comparison = Comparison(other.scenario, other.snapshot(SnapshotRequest()).trace)
    return OffscreenView(options, comparison), timeline(scenario)
