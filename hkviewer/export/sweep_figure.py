"""A sweep's heat map or curve as a file."""

from collections.abc import Iterable
from dataclasses import replace

from hkviewer.export.image_files import write_canvas
from hkviewer.export.offscreen import page_for, style_for
from hkviewer.export.options import ExportOptions
from hkviewer.files.embedding import stamp
from hkviewer.storage import PathLike
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.plan import Sweep
from hkviewer.views.core.grid_layout import ChartGrid
from hkviewer.views.plots.sweep_chart import SweepChart


def write_sweep_figure(
    sweep: Sweep, results: Iterable[Result], measure: str, path: PathLike, options: ExportOptions
) -> None:
    """Draw a sweep under its scenario's title, and write it with that scenario embedded.

    Args:
        sweep: What was varied.
        results: The runs that have finished, which need not be all.
        measure: The column to draw, a key of `sweep.measures`.
        path: A .png, .pdf or .svg.
        options: Only their size and theme are used.
    """
    plot_style = replace(style_for(options), em=16)
    chart_grid, chart = (
        ChartGrid(plot_style, page_for(options.size), sweep.scenario.title),
        SweepChart(sweep),
    )
    try:
        chart_grid.add_chart(chart)
        chart.show_results(results, measure, plot_style.theme)
        write_canvas(chart_grid, path, options.size, stamp(sweep.scenario))
    finally:
        chart_grid.dispose()
