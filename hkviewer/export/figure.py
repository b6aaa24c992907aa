"""One moment of a run, or a grid of its compass at several."""

import math
from dataclasses import replace

from hkviewer.export.font_check import check_run_fonts
from hkviewer.export.image_files import write_canvas
from hkviewer.export.offscreen import go_to, layout_page, set_up, style_for
from hkviewer.export.options import ExportOptions
from hkviewer.files.embedding import stamp
from hkviewer.playback.snapshot import Snapshot, SnapshotRequest
from hkviewer.progress import Progress
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike
from hkviewer.views.core.canvas import Canvas
from hkviewer.views.core.grid_layout import ChartGrid
from hkviewer.views.core.theme import THEMES
from hkviewer.views.layers import LAYERS
from hkviewer.views.plots.compass import Compass
from hkviewer.views.requests import request_for
from hkviewer.views.view_state import Comparison, ViewState


def _columns(options: ExportOptions, aspect: float) -> int:
    """The number of columns that makes the cells largest."""
    count, (width, height) = len(options.times), options.size
    return max(
        range(1, count + 1), key=lambda c: min(width / c / aspect, height / math.ceil(count / c))
    )


def _aspect(scenario: Scenario, options: ExportOptions) -> float:
    across, up = (options.view.zoom.span(axis, scenario.space) for axis in options.view.axes)
    return (across[1] - across[0]) / (up[1] - up[0])


def grid_request(scenario: Scenario, options: ExportOptions) -> SnapshotRequest:
    """Return what a snapshot of `scenario` must hold for one cell of the grid in `options`."""
    aspect = _aspect(scenario, options)
    width = min(options.size[0] / _columns(options, aspect), options.size[1] * aspect)
    return request_for(scenario, THEMES[options.theme], options.view, (width, width / aspect))


def grid(
    snapshots: list[Snapshot], options: ExportOptions, comparison: Comparison | None
) -> Canvas:
    """Return a canvas with a compass for each of the `snapshots`. The caller disposes of it.

    `options` give its size, theme and view, and have one time for each snapshot. Any
    `comparison` is drawn dashed.
    """
    scenario = snapshots[0].scenario
    aspect = _aspect(scenario, options)
    columns, title = (
        _columns(options, aspect),
        scenario.title if "title" in options.view.layers else "",
    )
    rows = math.ceil(len(snapshots) / columns)
    plot_style = replace(style_for(options), em=min(14, 22 / rows))
    plot_style = style_for(options) if options.printed else plot_style
    chart_grid = ChartGrid(plot_style, layout_page(options), title, columns)
    for index, snapshot in enumerate(snapshots):
        compass = Compass()
        compass.labelled = index == 0 and "legend" in options.view.layers
        compass.refresh(ViewState(snapshot, options.view, comparison))
        if index % columns:
            compass.y_label = ""
        if index + columns < len(snapshots):
            compass.x_label = ""
        chart_grid.add_chart(compass, f"t = {snapshot.time:g}", aspect)
    chart_grid.refresh()
    return chart_grid


def figure_canvas(scenario: Scenario, options: ExportOptions, progress: Progress) -> Canvas:
    """Run `scenario` to the times in `options`, or to its end, and return a canvas of them.

    One time gives the whole run view, and several give a grid. The caller disposes of the canvas.
    `progress` hears of steps.
    """
    times, snapshots = sorted(options.times or [scenario.run.duration]), []
    last = max(scenario.step_at(times[-1]), 1)
    offscreen, timeline = set_up(scenario, options, times[-1], lambda: progress(0, last))

    def alive() -> None:
        progress(timeline.step, last)

    if any(LAYERS[name].needs_mean_field for name in options.view.layers):
        offscreen.show_step(timeline, 0, alive)  # It is solved from the first snapshot that asks.
    if len(times) == 1:
        offscreen.show_step(timeline, scenario.step_at(times[0]), alive)
        return offscreen.run_view
    for time in times:
        go_to(timeline, scenario.step_at(time), alive)
        snapshots.append(timeline.snapshot(grid_request(scenario, options)))
    offscreen.run_view.dispose()
    return grid(snapshots, options, offscreen.comparison)


def write_figure(
    scenario: Scenario, path: PathLike, options: ExportOptions, progress: Progress
) -> None:
    """Run a scenario and write a still of it.

    Args:
        scenario: The run, which is also embedded in the file.
        path: A .png, .pdf or .svg.
        options: What to show and when, already checked.
        progress: Hears of steps.
    """
    check_run_fonts(scenario, options)
    canvas = figure_canvas(scenario, options, progress)
    try:
        text = stamp(scenario) if options.embed else ""
        write_canvas(canvas, path, options.size, text, options.dpi)
    finally:
        canvas.dispose()
