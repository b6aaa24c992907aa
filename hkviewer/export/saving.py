"""The public functions that save a movie, a figure or a sweep's figure.

Each turns its arguments into a request, checks that, gives its warnings, and has it carried out.
"""

from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from typing import TypeVar

from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.errors import option, warn
from hkviewer.export.child_process import run_export_here_or_in_child
from hkviewer.export.options import (
    GIF_SIZE,
    PRINT_SHAPE,
    SIZES,
    SWEEP_SIZE,
    FigureOptions,
    MovieOptions,
    PictureOptions,
    RunOptions,
    size_in_pixels,
)
from hkviewer.export.paper import for_column, for_paper
from hkviewer.export.requests import FigureRequest, MovieRequest, SweepFigureRequest
from hkviewer.export.view_arguments import ZoomRanges, view_from_arguments
from hkviewer.files.loading import as_scenario
from hkviewer.files.privacy import warn_of_answers
from hkviewer.kernels.parallel import cores
from hkviewer.progress import Progress, no_progress, reporting
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, expand_home
from hkviewer.sweep.band import FEWEST_RUNS, Band, growing_band
from hkviewer.sweep.store import stored_scenario
from hkviewer.views.view_spec import ViewSpec

Size = str | tuple[int, int] | None
RunRequest = TypeVar("RunRequest", MovieRequest, FigureRequest)

_HOW_NOT_TO_EMBED = "leave it out with --no-embed, or in Python with embed=False."


def save_movie(
    scenario: Scenario | PathLike,
    path: PathLike,
    *,
    size: Size = None,
    fps: float = 30,
    seconds: float = 10,
    start: float = 0.0,
    end: float | None = None,
    theme: str = "light",
    panels: Iterable[str] | None = None,
    axes: tuple[int, int] = (0, 1),
    compare: Scenario | PathLike | None = None,
    zoom: ZoomRanges = None,
    follow: int | str | None = None,
    colour: str | None = None,
    curves: Iterable[str] | None = None,
    band: int = 0,
    embed: bool | None = None,
    progress: Progress | bool | None = None,
) -> None:
    """Run a scenario, and write it as a movie. No display is needed.

    Frames are evenly spaced in simulated time, to the nearest step. A failed or stopped export
    leaves an existing file as it was. The scenario is stored in the file, where `load` finds it.

    Args:
        scenario: What to run, or what `load` takes.
        path: An .mp4, .webm or .gif file. NAME.png stands for the frames NAME-0001.png and so on.
        size: (width, height) in pixels, each from 64 to 8192, and even for MP4 and WebM; or text:
            "1280x720", "720p", "1080p", "4K" or "square". By default 1080p, or 960x540 for a GIF.
        fps: Frames a second, from 1 to 240; up to 50 for a GIF.
        seconds: How long the movie plays, in seconds, from 0.01 to 36,000.
        start: The simulated time of the first frame.
        end: The simulated time of the last frame; by default, the scenario's duration.
        theme: "light" or "dark".
        panels: The names of all the layers to show, such as ["title", "diagnostics", "clusters"];
            by default, those usual for the scenario. `hkviewer movie --help` lists them.
            With a plus, as in ["+clusters"], they are added to the usual ones.
        axes: The two issues to draw across and up, counted from 0.
        compare: Another scenario, whose course is drawn dashed, or beside the run with the panel
            "side-by-side". It needs the same size of space and the same `run.dt`. By default it is
            the scenario's own `comparison`.
        zoom: What is in view, such as {"time": (20, 60), "x1": (0.2, 0.5)}, where x1 is the first
            issue. Unless other times are given, the export ends where the zoom's time does.
        follow: A voter's row or a party's name, whose path, neighbours and forces are drawn.
        colour: What to colour voters by: "allegiance", "vote", "group", "start" or "none". By
            default, what the scenario's `view` says.
        curves: The measures to plot, such as ["q_vv", "swing"]; by default, the scenario's.
        band: The number of other seeds to run. Their median and their range from 10% to 90% are
            drawn behind the curves.
        embed: Whether the scenario is stored in the file. By default it is, with a warning if it
            holds the answers to a survey.
        progress: A function of (done, total) in frames, or True for a tqdm bar. If the function
            raises, the export stops.

    Raises:
        InputError: If an option is not allowed, if the file cannot be written, or if PNG frames
            of a longer movie are in the way.

    Warns:
        InputWarning: If the time step is unstable at any time in the scenario, or no font has a
            character of its text.

    Example:
        >>> scenario = hk.load("party-base").replace({"voters.count": 50})
        >>> hk.save_movie(scenario, "run.mp4", size=(320, 180), fps=2, seconds=1, end=1)
        >>> hk.load("run.mp4") == scenario
        True
    """
    scenario = as_scenario(scenario)
    view = view_from_arguments(
        scenario, panels=panels, axes=axes, zoom=zoom, follow=follow, colour=colour, curves=curves
    )
    if view.zoom.time and start == 0 and end is None:
        start, end = view.zoom.time
    is_gif = str(path).lower().endswith(".gif")

    options = MovieOptions(
        view=view,
        compare=_comparison(scenario, compare),
        size=size_in_pixels(size, default=GIF_SIZE if is_gif else SIZES["1080p"]),
        theme=theme,
        embed=_embeds(embed),
        fps=fps,
        seconds=seconds,
        start=start,
        end=end,
    )
    request = MovieRequest(scenario, expand_home(path), options)
    _check_and_warn(request, embed=embed)
    with reporting(progress, "frames") as report:
        _export_with_band(request, band, report)


def save_figure(
    scenario: Scenario | PathLike,
    path: PathLike,
    *,
    times: Iterable[float] | float = (),
    size: Size = None,
    theme: str = "light",
    panels: Iterable[str] | None = None,
    axes: tuple[int, int] = (0, 1),
    compare: Scenario | PathLike | None = None,
    zoom: ZoomRanges = None,
    follow: int | str | None = None,
    colour: str | None = None,
    curves: Iterable[str] | None = None,
    band: int = 0,
    width: str | float | None = None,
    dpi: float | None = None,
    style: str = "screen",
    embed: bool | None = None,
    progress: Progress | bool | None = None,
) -> None:
    """Run a scenario, and draw its end, one time, or a grid of several. No display is needed.

    A failed or stopped export leaves an existing file as it was. The scenario is stored in the
    file, where `load` finds it.

    Args:
        scenario: What to run, or what `load` takes.
        path: A .png file, or a .pdf or .svg with vector text and axes.
        times: The simulated times to show; by default, the scenario's duration. From 2 to 16 give
            a grid of compasses, which needs two or more dimensions.
        size: (width, height) in pixels, each from 64 to 8192; or text: "1280x720", "720p",
            "1080p", "4K" or "square". By default 1080p, or 4:3 in print.
        theme: "light" or "dark".
        panels: The names of all the layers to show, such as ["title", "diagnostics", "clusters"];
            by default, those usual for the scenario. `hkviewer figure --help` lists them.
            With a plus, as in ["+clusters"], they are added to the usual ones.
        axes: The two issues to draw across and up, counted from 0.
        compare: Another scenario, whose course is drawn dashed, or beside the run with the panel
            "side-by-side". It needs the same size of space and the same `run.dt`. By default it is
            the scenario's own `comparison`.
        zoom: What is in view, such as {"time": (20, 60), "x1": (0.2, 0.5)}, where x1 is the first
            issue. Unless other times are given, the export ends where the zoom's time does.
        follow: A voter's row or a party's name, whose path, neighbours and forces are drawn.
        colour: What to colour voters by: "allegiance", "vote", "group", "start" or "none". By
            default, what the scenario's `view` says.
        curves: The measures to plot, such as ["q_vv", "swing"]; by default, the scenario's.
        band: The number of other seeds to run. Their median and their range from 10% to 90% are
            drawn behind the curves.
        width: The width on paper, such as "85mm" or "3.4in". `size` then gives only the shape.
        dpi: The pixels in an inch, also of images in a PDF or SVG; with a width, 300 by default.
        style: "screen", or "print": 7.5-point type, no title, and panel letters. Print is 170 mm
            wide by default.
        embed: Whether the scenario is stored in the file. By default it is, with a warning if it
            holds the answers to a survey.
        progress: A function of (done, total) in steps, or True for a tqdm bar. If the function
            raises, the export stops.

    Raises:
        InputError: If an option is not allowed, or the file cannot be written.

    Warns:
        InputWarning: If the time step is unstable at any time in the scenario, or no font has a
            character of its text.

    Example:
        >>> scenario = hk.load("party-base").replace({"voters.count": 50})
        >>> hk.save_figure(scenario, "run.png", times=[1], size=(320, 180), theme="dark")
        >>> hk.load("run.png") == scenario
        True
    """
    scenario = as_scenario(scenario)
    printed = style == "print"
    view = view_from_arguments(
        scenario,
        panels=panels,
        axes=axes,
        zoom=zoom,
        follow=follow,
        colour=colour,
        curves=curves,
        printed=printed,
    )

    options = FigureOptions(
        view=view,
        times=_figure_times(times, view),
        compare=_comparison(scenario, compare),
        size=size_in_pixels(size, default=PRINT_SHAPE if printed else SIZES["1080p"]),
        theme=theme,
        embed=_embeds(embed),
    )
    options = for_paper(options, width=width, dpi=dpi, style=style)
    if not size:
        options = for_column(options, scenario)

    request = FigureRequest(scenario, expand_home(path), options)
    _check_and_warn(request, embed=embed)
    with reporting(progress, "steps") as report:
        _export_with_band(request, band, report)


def save_sweep_figure(
    results: PathLike,
    path: PathLike,
    *,
    measure: str = "d_hat",
    size: Size = None,
    theme: str = "light",
    at: Mapping[str, float] | None = None,
    width: str | float | None = None,
    dpi: float | None = None,
    style: str = "screen",
    embed: bool | None = None,
) -> None:
    """Draw a stored sweep: a curve if one key is varied, and a heat map for two.

    Nothing is run, and the sweep need not be complete. No display is needed.

    Args:
        results: The CSV file that `run_sweep` wrote as its `output`. NAME.csv needs the
            NAME.sweep.toml that was written beside it.
        path: A .png, .pdf or .svg file.
        measure: The column to draw, averaged over repeats, such as "q_vv", or "share:NAME" for a
            party's share of the vote.
        size: (width, height) in pixels, each from 64 to 8192; or text: "1280x720", "720p",
            "1080p", "4K" or "square". By default 1440x1080.
        theme: "light" or "dark".
        at: Values at which varied keys are held, such as {"model.mu_pv": 0.5}. The first two other
            keys are drawn, and any further ones are held at their first value.
        width: The width on paper, such as "85mm" or "3.4in". `size` then gives only the shape.
        dpi: The pixels in an inch, also of images in a PDF or SVG; with a width, 300 by default.
        style: "screen", or "print": 7.5-point type, no title, and panel letters. Print is 170 mm
            wide by default.
        embed: Whether the scenario is stored in the file. By default it is, with a warning if it
            holds the answers to a survey.

    Raises:
        InputError: If either of the sweep's files is missing or damaged, if it has no such
            measure, if an option is not allowed, or if the picture cannot be written.

    Example:
        >>> scenario = hk.load("party-base").replace({"voters.count": 50, "run.duration": 1})
        >>> table = hk.run_sweep(scenario, {"model.sigma_v": (0, 0.2, 3)}, output="noise.csv")
        >>> hk.save_sweep_figure("noise.csv", "noise.png", measure="q_vv", size=(320, 240))
    """
    scenario = stored_scenario(results)
    options = PictureOptions(
        size=size_in_pixels(size, default=SWEEP_SIZE), theme=theme, embed=_embeds(embed)
    )
    options = for_paper(options, width=width, dpi=dpi, style=style)

    request = SweepFigureRequest(
        table=expand_home(results),
        scenario=scenario,
        path=expand_home(path),
        measure=measure,
        at=dict(at or {}),
        options=options,
    )
    request.check()
    if embed is None:
        warn_of_answers(scenario, request.path, _HOW_NOT_TO_EMBED)
    run_export_here_or_in_child(request, no_progress)


def _embeds(embed: bool | None) -> bool:
    """Whether to store the scenario. None means yes, but with a warning for a survey's answers."""
    return embed is None or bool(embed)


def _comparison(scenario: Scenario, compare: Scenario | PathLike | None) -> Scenario | None:
    if compare:
        return as_scenario(compare)
    return scenario.comparison


def _figure_times(times: Iterable[float] | float, view: ViewSpec) -> tuple[float, ...]:
    """Return the times that were given or, with none, the end of the zoom's time if it has one."""
    if not isinstance(times, Iterable):
        return (times,)
    given_times = tuple(times)
    if not given_times and view.zoom.time:
        _, zoom_end = view.zoom.time
        return (zoom_end,)
    return given_times


def _check_and_warn(request: MovieRequest | FigureRequest, *, embed: bool | None) -> None:
    request.check()
    if embed is None:
        warn_of_answers(request.scenario, request.path, _HOW_NOT_TO_EMBED)
    _warn_if_side_by_side_is_left_out(request.options)
    warn_if_unstable(request.scenario)


def _warn_if_side_by_side_is_left_out(options: RunOptions) -> None:
    is_possible = options.compare is not None and not options.is_grid
    if "side-by-side" in options.view.layers and not is_possible:
        warn("side-by-side is left out: it needs a comparison, and one time or a movie.")


def _export_with_band(request: RunRequest, seed_count: int, progress: Progress) -> None:
    """Carry out `request`, after running `seed_count` other seeds to draw behind its curves."""
    if seed_count:
        band = _run_band(request.scenario, seed_count, progress)
        request = replace(request, options=replace(request.options, band=band))
    run_export_here_or_in_child(request, progress)


def _run_band(scenario: Scenario, seed_count: int, progress: Progress) -> Band:
    """Run `scenario` with `seed_count` other seeds, and return the band of all those runs."""
    name = option("the seeds of the band", "--band")
    runs = int(number(seed_count, name, low=FEWEST_RUNS, high=1000, whole=True))
    with closing(growing_band(scenario, runs, cores())) as bands_so_far:
        for band in bands_so_far:
            progress(0, 1)  # Nothing is drawn yet, but this lets the caller cancel.
            latest_band = band
    return latest_band
