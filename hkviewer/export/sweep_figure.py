"""Writing a sweep's heat map or curve to a file."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from hkviewer.errors import warn
from hkviewer.export.image_files import write_canvas
from hkviewer.export.offscreen import layout_page, style_for
from hkviewer.export.options import PictureOptions
from hkviewer.export.requests import SweepFigureRequest
from hkviewer.files.embedding import stamp
from hkviewer.storage import PathLike
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.plan import Sweep
from hkviewer.sweep.slices import Slice
from hkviewer.sweep.store import open_sweep
from hkviewer.views.core.grid_layout import ChartGrid
from hkviewer.views.missing_characters import missing_font_message
from hkviewer.views.plots.sweep_chart import SweepChart

_SCREEN_EM = 16


def write_stored_sweep_figure(request: SweepFigureRequest) -> None:
    sweep, results = open_sweep(request.table, request.measure)
    write_sweep_figure(sweep, results, request.measure, request.path, request.options, request.at)


def write_sweep_figure(
    sweep: Sweep,
    results: Iterable[Result],
    measure: str,
    path: PathLike,
    options: PictureOptions,
    at: Mapping[str, float] | None = None,
) -> None:
    """Draw a sweep under its scenario's title, and write it.

    Args:
        sweep: What was varied.
        results: The runs that have finished, which need not be all.
        measure: The column to draw, a key of `sweep.measures`.
        path: A .png, .pdf or .svg.
        options: The picture's size and theme, and whether the scenario is embedded in it.
        at: The values at which varied keys are held, as for `Slice`.
    """
    sweep_slice = Slice(sweep, at)
    title = _title(sweep, sweep_slice, options)
    plot_style = style_for(options)
    if not options.printed:
        plot_style = replace(plot_style, em=_SCREEN_EM)

    chart_grid = ChartGrid(plot_style, layout_page(options), title)
    try:
        chart = SweepChart(sweep_slice)
        chart_grid.add_chart(chart)
        chart.show_results(sweep_slice.select(results), measure, plot_style.theme)
        _check_fonts(title, labels=[chart.x_label, chart.y_label, sweep.measures[measure]])

        embedded = stamp(sweep.scenario) if options.embed else ""
        write_canvas(chart_grid, path, options.size, stamp=embedded, dpi=options.dpi)
    finally:
        chart_grid.dispose()


def _title(sweep: Sweep, sweep_slice: Slice, options: PictureOptions) -> str:
    """Return the scenario's title, which print leaves out, and the values that are held."""
    parts = []
    if sweep.scenario.title and not options.printed:
        parts.append(sweep.scenario.title)
    if sweep_slice.label:
        parts.append(sweep_slice.label)
    return ": ".join(parts)


def _check_fonts(title: str, labels: list[str]) -> None:
    texts = [("the title", title)]
    for label in labels:
        texts.append((f"the label “{label}”", label))
    if message := missing_font_message(texts):
        warn(message)
