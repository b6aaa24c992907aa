"""A sweep's heat map or curve as a file."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from hkviewer.errors import warn
from hkviewer.export.image_files import write_canvas
from hkviewer.export.offscreen import layout_page, style_for
from hkviewer.export.options import ExportOptions
from hkviewer.files.embedding import stamp
from hkviewer.storage import PathLike
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.plan import Sweep
from hkviewer.sweep.slices import Slice
from hkviewer.views.core.grid_layout import ChartGrid
from hkviewer.views.missing_characters import missing_font_message
from hkviewer.views.plots.sweep_chart import SweepChart


def write_sweep_figure(
    sweep: Sweep,
    results: Iterable[Result],
    measure: str,
    path: PathLike,
    options: ExportOptions,
    at: Mapping[str, float] | None = None,
) -> None:
    """Draw a sweep under its scenario's title, and write it with that scenario embedded.

    Args:
        sweep: What was varied.
        results: The runs that have finished, which need not be all.
        measure: The column to draw, a key of `sweep.measures`.
        path: A .png, .pdf or .svg.
        options: Only their size, theme and size on paper are used.
        at: The values of keys that are held, as for `Slice`.
    """
    shown, plot_style = Slice(sweep, at), style_for(options)
    title = ": ".join(filter(None, ("" if options.printed else sweep.scenario.title, shown.label)))
    chart_grid = ChartGrid(
        plot_style if options.printed else replace(plot_style, em=16), layout_page(options), title
    )
    try:
        chart_grid.add_chart(chart := SweepChart(shown))
        chart.show_results(shown.select(results), measure, plot_style.theme)
        labels = [chart.x_label, chart.y_label, sweep.measures[measure]]
        texts = [("the title", title)] + [(f"the label “{label}”", label) for label in labels]
        if message := missing_font_message(texts):
            warn(message)
        text = stamp(sweep.scenario) if options.embed else ""
        write_canvas(chart_grid, path, options.size, text, options.dpi)
    finally:
        chart_grid.dispose()
