"""A sweep's heat map or curve as a file."""

from collections.abc import Iterable
from dataclasses import replace

from hkviewer.export.image_files import write_board
from hkviewer.export.offscreen import look_for, page_for
from hkviewer.export.options import Options
from hkviewer.files.embedding import stamp
from hkviewer.storage import PathLike
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.plan import Sweep
from hkviewer.views.plots.curves import Sheet
from hkviewer.views.plots.sweep_chart import SweepChart


def write_sweep_figure(
    sweep: Sweep, results: Iterable[Result], measure: str, path: PathLike, options: Options
) -> None:
    look = replace(look_for(options), em=16)
    sheet, chart = Sheet(look, page_for(options.size), sweep.scenario.title), SweepChart(sweep)
    try:
        sheet.add_chart(chart)
        chart.show_results(results, measure, look.theme)
        write_board(sheet, path, options.size, stamp(sweep.scenario))
    finally:
        sheet.dispose()
