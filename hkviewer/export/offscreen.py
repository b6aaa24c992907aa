"""The stage off screen, at any size."""

import math
from collections.abc import Callable

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QImage, QPainter

from hkviewer.export.options import Options
from hkviewer.playback.snapshot import Lens, Snapshot
from hkviewer.playback.timeline import Timeline
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.canvas import Board
from hkviewer.views.core.theme import THEMES, Look
from hkviewer.views.run_view import Stage, lens_for
from hkviewer.views.view_state import Ghost, Shot

_EM = 17


def page_for(size: tuple[int, int]) -> QSizeF:
    """The size at which a picture is laid out: text is 3% of a 16:9 frame's height at any size."""
    width, height = size
    zoom = min(math.sqrt(width * height / (1024 * 576)), width / 720, height / 500)
    return QSizeF(width / zoom, height / zoom)


def look_for(options: Options) -> Look:
    return Look(THEMES[options.theme], _EM)


def photograph(board: Board, size: tuple[int, int]) -> QImage:
    image = QImage(*size, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        board.paint_onto(painter, QRectF(0, 0, *size))
    return image


def go_to(timeline: Timeline, step: int, alive: Callable[[], None]) -> None:
    """Seek, calling `alive` now and then so that it can cancel."""
    timeline.seek(step, 0.2)
    while timeline.step != step:
        alive()
        timeline.seek(step, 0.2)


class Camera:
    def __init__(self, options: Options, ghost: Ghost | None = None) -> None:
        self.options, self.ghost = options, ghost
        self.page = page_for(options.size)
        self.stage = Stage(look_for(options), self.page)

    def lens(self, scenario: Scenario) -> Lens:
        """Right once a snapshot of the scenario has been shown."""
        options = self.options
        pixels = self.stage.compass_size() * (options.size[0] / self.page.width())
        return lens_for(scenario, THEMES[options.theme], options.panels, options.axes, pixels)

    def show(self, snapshot: Snapshot) -> None:
        self.stage.show_shot(Shot(snapshot, self.options.panels, self.ghost, self.options.axes))

    def aim(self, timeline: Timeline) -> None:
        for _ in range(1 if self.stage.shot else 2):
            self.show(timeline.snapshot(self.lens(timeline.scenario)))


def set_up(
    scenario: Scenario, options: Options, end: float, alive: Callable[[], None]
) -> tuple[Camera, Timeline]:
    """A camera, and a run that only goes forward, with a time axis that reaches `end`."""

    def timeline(scenario: Scenario) -> Timeline:
        longer = end > scenario.run.duration
        return Timeline(scenario.replace({"run.duration": end}) if longer else scenario, budget=0)

    ghost = None
    if options.compare:
        other = timeline(options.compare)
        go_to(other, other.scenario.steps, alive)
        ghost = Ghost(other.scenario, other.snapshot(Lens()).trace)
    return Camera(options, ghost), timeline(scenario)
