"""One moment of a run, or a grid of its compass at several."""

import math
from dataclasses import replace

from PySide6.QtCore import QSizeF

from hkviewer.export.image_files import write_board
from hkviewer.export.offscreen import go_to, look_for, page_for, set_up
from hkviewer.export.options import Options
from hkviewer.files.embedding import stamp
from hkviewer.playback.snapshot import Lens, Snapshot
from hkviewer.progress import Progress
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike
from hkviewer.views.core.canvas import Board
from hkviewer.views.core.theme import THEMES
from hkviewer.views.plots.compass import Compass
from hkviewer.views.plots.curves import Sheet
from hkviewer.views.run_view import lens_for
from hkviewer.views.view_state import Ghost, Shot


def _columns(options: Options, aspect: float) -> int:
    """The number of columns that makes the cells largest."""
    count, (width, height) = len(options.times), options.size
    return max(
        range(1, count + 1), key=lambda c: min(width / c / aspect, height / math.ceil(count / c))
    )


def grid_lens(scenario: Scenario, options: Options) -> Lens:
    across, up = (scenario.space.size[axis] for axis in options.axes)
    width = min(options.size[0] / _columns(options, across / up), options.size[1] * across / up)
    pixels = QSizeF(width, width * up / across)
    return lens_for(scenario, THEMES[options.theme], options.panels, options.axes, pixels)


def grid(snapshots: list[Snapshot], options: Options, ghost: Ghost | None) -> Board:
    scenario = snapshots[0].scenario
    aspect = scenario.space.size[options.axes[0]] / scenario.space.size[options.axes[1]]
    columns, title = _columns(options, aspect), scenario.title if "title" in options.panels else ""
    rows = math.ceil(len(snapshots) / columns)
    look = replace(look_for(options), em=min(14, 22 / rows))
    sheet = Sheet(look, page_for(options.size), title, columns)
    for index, snapshot in enumerate(snapshots):
        compass = Compass()
        compass.labelled = index == 0 and "legend" in options.panels
        compass.follow(Shot(snapshot, options.panels, ghost, options.axes))
        if index % columns:
            compass.y_label = ""
        if index + columns < len(snapshots):
            compass.x_label = ""
        sheet.add_chart(compass, f"t = {snapshot.time:g}", aspect)
    sheet.refresh()
    return sheet


def figure_board(scenario: Scenario, options: Options, progress: Progress) -> Board:
    times, snapshots = sorted(options.times or [scenario.run.duration]), []
    last = max(scenario.step_at(times[-1]), 1)
    camera, timeline = set_up(scenario, options, times[-1], lambda: progress(0, last))
    for time in times:
        if "mean-field" in options.panels:
            camera.aim(timeline)  # The density is solved from the first snapshot that asks for it.
        go_to(timeline, scenario.step_at(time), lambda: progress(timeline.step, last))
        if len(times) == 1:
            camera.aim(timeline)
            return camera.stage
        snapshots.append(timeline.snapshot(grid_lens(scenario, options)))
    camera.stage.dispose()
    return grid(snapshots, options, camera.ghost)


def write_figure(scenario: Scenario, path: PathLike, options: Options, progress: Progress) -> None:
    board = figure_board(scenario, options, progress)
    try:
        write_board(board, path, options.size, stamp(scenario))
    finally:
        board.dispose()
