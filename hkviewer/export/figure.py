"""Drawing a figure: the run view at one moment, or a grid of its compass at several.

The compass is the chart of voters and parties on two issues. Text is sized by `em`, the height of
ordinary text in pixels.
"""

import math
from dataclasses import replace

from hkviewer.export.font_check import check_run_fonts
from hkviewer.export.image_files import write_canvas
from hkviewer.export.offscreen import go_to, layout_page, prepare_replay, style_for
from hkviewer.export.options import FigureOptions, RunOptions
from hkviewer.export.requests import FigureRequest
from hkviewer.files.embedding import stamp
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.progress import Progress
from hkviewer.scenario.scenario import Scenario
from hkviewer.views.core.canvas import Canvas
from hkviewer.views.core.grid_layout import ChartGrid
from hkviewer.views.core.theme import THEMES, Style
from hkviewer.views.layers import LAYERS
from hkviewer.views.plots.compass import Compass
from hkviewer.views.requests import request_for
from hkviewer.views.view_state import Comparison, ViewState


def write_figure(request: FigureRequest, progress: Progress) -> None:
    """Write the figure, counting steps. An existing file is replaced only on success."""
    options = request.options
    check_run_fonts(request.scenario, options)
    canvas = figure_canvas(request.scenario, options, progress)
    try:
        embedded = stamp(request.scenario) if options.embed else ""
        write_canvas(canvas, request.path, options.size, stamp=embedded, dpi=options.dpi)
    finally:
        canvas.dispose()


def figure_canvas(scenario: Scenario, options: FigureOptions, progress: Progress) -> Canvas:
    """Run `scenario` to the times in `options`, or to its end, and return a canvas of them.

    One time gives the whole run view, and several give a grid. The caller disposes of the canvas.
    `progress` counts steps.
    """
    times = sorted(options.times or [scenario.run.duration])
    end = times[-1]
    total_steps = max(scenario.step_at(end), 1)
    offscreen, timeline = prepare_replay(
        scenario, options, end, heartbeat=lambda: progress(0, total_steps)
    )

    def heartbeat() -> None:
        progress(timeline.step, total_steps)

    if any(LAYERS[name].needs_mean_field for name in options.view.layers):
        # The mean field is solved onwards from the first snapshot that asks for it.
        offscreen.show_step(timeline, 0, heartbeat)

    if not options.is_grid:
        offscreen.show_step(timeline, scenario.step_at(end), heartbeat)
        return offscreen.run_view

    snapshots = []
    for time in times:
        go_to(timeline, scenario.step_at(time), heartbeat)
        snapshots.append(timeline.snapshot(grid_request(scenario, options, len(times))))
    offscreen.run_view.dispose()
    return compass_grid(snapshots, options, offscreen.comparison)


def grid_request(scenario: Scenario, options: RunOptions, cell_count: int) -> SnapshotRequest:
    """Return what a snapshot must hold for one cell of a grid."""
    width, height = options.size
    aspect = _compass_aspect(scenario, options)
    columns = _best_column_count(options.size, cell_count, aspect)
    cell_width = min(width / columns, height * aspect)
    cell_size = (cell_width, cell_width / aspect)
    return request_for(scenario, THEMES[options.theme], options.view, cell_size)


def compass_grid(
    snapshots: list[Snapshot], options: RunOptions, comparison: Comparison | None
) -> Canvas:
    """Return a canvas with a compass for each snapshot. The caller disposes of it.

    Any `comparison` is drawn dashed.
    """
    scenario = snapshots[0].scenario
    layers = options.view.layers
    aspect = _compass_aspect(scenario, options)
    columns = _best_column_count(options.size, len(snapshots), aspect)
    rows = math.ceil(len(snapshots) / columns)
    title = scenario.title if "title" in layers else ""
    chart_grid = ChartGrid(_grid_style(options, rows), layout_page(options), title, columns)

    for index, snapshot in enumerate(snapshots):
        compass = Compass()
        compass.labelled = index == 0 and "legend" in layers
        compass.refresh(ViewState(snapshot, options.view, comparison))

        # The axes are named only along the left and the bottom of the grid.
        has_cell_to_the_left = index % columns > 0
        has_cell_below = index + columns < len(snapshots)
        if has_cell_to_the_left:
            compass.y_label = ""
        if has_cell_below:
            compass.x_label = ""
        chart_grid.add_chart(compass, title=f"t = {snapshot.time:g}", aspect=aspect)

    chart_grid.refresh()
    return chart_grid


def _compass_aspect(scenario: Scenario, options: RunOptions) -> float:
    """Return the width of what a compass shows, divided by its height."""
    axis_across, axis_up = options.view.axes
    left, right = options.view.zoom.span(axis_across, scenario.space)
    bottom, top = options.view.zoom.span(axis_up, scenario.space)
    return (right - left) / (top - bottom)


def _best_column_count(size: tuple[int, int], cell_count: int, aspect: float) -> int:
    """Return the number of columns that makes the cells largest."""
    width, height = size

    def cell_height(columns: int) -> float:
        rows = math.ceil(cell_count / columns)
        return min(width / columns / aspect, height / rows)

    return max(range(1, cell_count + 1), key=cell_height)


def _grid_style(options: RunOptions, rows: int) -> Style:
    """On a screen, more rows get smaller text. In print, text keeps its size in points."""
    plot_style = style_for(options)
    if options.printed:
        return plot_style
    return replace(plot_style, em=min(14, 22 / rows))
