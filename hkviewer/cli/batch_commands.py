"""The commands that do many runs: `sweep` and `ensemble`.

A sweep runs a scenario over a grid of values, each point of which is a cell. An ensemble runs it
with many seeds.
"""

import json
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

import hkviewer as hk
from hkviewer.cli.progress_bar import progress_bar
from hkviewer.cli.shared_flags import (
    add_embed,
    add_json,
    add_output,
    add_scenario,
    add_size_on_paper,
    chosen_scenario,
)
from hkviewer.cli.streams import say
from hkviewer.log import log_path
from hkviewer.scenario.io.overrides import parse_settings
from hkviewer.storage import check_writable

if TYPE_CHECKING:
    from hkviewer.sweep.cell_run import Result
    from hkviewer.sweep.plan import Sweep

_MOST_FAILURES_LISTED = 20


def add_sweep_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add_scenario(parser)
    add(
        "--vary",
        action="extend",
        nargs="+",
        default=[],
        metavar="KEY=FROM:TO:COUNT",
        help="repeatable; add :log for even ratios; KEY=A,B,C lists the values",
    )
    add_output(parser, "a .csv file; a stopped sweep resumes from it")
    add("--repeats", type=int, help="runs for each cell (default 1)")
    _add_worker_flags(parser)
    add("--figure", metavar="FILE", help="also draw the result, as .png, .pdf or .svg")
    add("--measure", default="d_hat", help="the column to draw (default d_hat)")
    add("--at", action="append", default=[], metavar="KEY=VALUE", help="the slice to draw")
    add_embed(parser)
    add_size_on_paper(parser)


def sweep(flags: Namespace) -> int:
    """Run or resume a sweep, and draw it if asked to. The exit status is 1 if any run failed."""
    scenario = chosen_scenario(flags)
    from hkviewer.sweep import runner
    from hkviewer.sweep.summary import check_measure

    plan = runner.plan_sweep(scenario, flags.vary, flags.repeats, measures=[flags.measure])
    check_measure(plan, flags.measure)
    at = parse_settings(flags.at)  # The keys that the figure holds fixed, with their values.
    if flags.figure:
        _check_figure_flags(flags, plan, at)

    with progress_bar("runs") as progress:
        results = runner.run(
            plan, flags.output, workers=flags.workers, scheduler=flags.scheduler, progress=progress
        )
    failures = [result for result in results if result.error]
    if failures:
        _report_failures(failures)

    if flags.figure:
        hk.save_sweep_figure(
            flags.output,
            flags.figure,
            measure=flags.measure,
            at=at,
            embed=flags.embed,
            width=flags.width,
            dpi=flags.dpi,
            style=flags.style,
        )

    summary = f"{len(results):,} runs in {flags.output}"
    if failures:
        print(f"{summary}; {len(failures)} failed")
        return 1
    print(summary)
    return 0


def _check_figure_flags(flags: Namespace, plan: "Sweep", at: dict[str, Any]) -> None:
    """Raise InputError now, and not after all the runs, if the figure could not be drawn."""
    from hkviewer.export.options import FIGURE_SUFFIXES, PictureOptions, check_suffix
    from hkviewer.export.paper import for_paper
    from hkviewer.sweep.slices import Slice

    check_suffix(flags.figure, FIGURE_SUFFIXES)
    check_writable(flags.figure)
    # These two are called only for the errors that they raise.
    for_paper(PictureOptions(), width=flags.width, dpi=flags.dpi, style=flags.style)
    Slice(plan, at)


def _report_failures(failures: "list[Result]") -> None:
    for result in failures[:_MOST_FAILURES_LISTED]:
        say(f"hkviewer: the run with {dict(result.cell.changes)} failed: {result.error}")
    say(f"hkviewer: the details are in {log_path()}")


def add_ensemble_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add_scenario(parser)
    add_output(parser, "a .csv file, with a row for each run and time", required=False)
    add("--runs", type=int, default=50, help="how many seeds (default 50)")
    add("--every", type=float, default=1.0, metavar="TIME", help="between rows (default 1)")
    _add_worker_flags(parser)
    add_json(parser)


def ensemble(flags: Namespace) -> None:
    """Run a scenario with many seeds, and print how the runs end."""
    scenario = chosen_scenario(flags)
    from hkviewer.scripting.ensemble_output import (
        check_table_path,
        outcome_lines,
        outcome_of,
        write_table,
    )

    if flags.output:
        check_table_path(flags.output)
    with progress_bar("runs") as progress:
        dataset = hk.ensemble(
            scenario,
            runs=flags.runs,
            every=flags.every,
            workers=flags.workers,
            scheduler=flags.scheduler,
            progress=progress,
        )
    if flags.output:
        write_table(dataset, flags.output)

    outcome = outcome_of(dataset)
    if flags.json:
        print(json.dumps(outcome))
    else:
        print("\n".join(outcome_lines(outcome)))


def _add_worker_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, help="runs at once (default: all cores)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
