"""The way in to every export: check what was asked, start Qt, then draw."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from numbers import Integral

from hkviewer.analysis.influence import Agent
from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.errors import InputError, option, warn
from hkviewer.export.child_process import ExportRequest, run_export, run_export_in_child
from hkviewer.export.options import (
    GIF_SIZE,
    SIZES,
    SWEEP_SIZE,
    ExportOptions,
    check,
    for_column,
    for_paper,
    parse_size,
)
from hkviewer.export.qt_setup import can_draw_here
from hkviewer.files.loading import as_scenario
from hkviewer.files.privacy import warn_of_answers
from hkviewer.kernels.parallel import cores
from hkviewer.playback.zoom import parse_zoom
from hkviewer.progress import Progress, reporting
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, check_writable, expand_home
from hkviewer.sweep.band import ENOUGH, growing_band
from hkviewer.sweep.store import stored_scenario
from hkviewer.views.requests import unknown_in_view, usual_view
from hkviewer.views.view_spec import ViewSpec

Size = str | tuple[int, int] | None
ZoomRanges = str | Mapping[str, tuple[float, float]] | None


def _export(
    request: ExportRequest, progress: Progress | bool | None, embed: bool | None, band: int = 0
) -> None:
    request = replace(request, options=replace(request.options, embed=embed is None or bool(embed)))
    check(request.options, request.scenario, request.path, request.kind == "movie")
    check_writable(request.path)
    options = request.options
    if embed is None:
        mend = "leave it out with --no-embed, or in Python with embed=False."
        warn_of_answers(request.scenario, request.path, mend)
    if "side-by-side" in options.view.layers and (len(options.times) > 1 or not options.compare):
        warn("side-by-side is left out: it needs a comparison, and one time or a movie.")
    if not request.sweep:
        warn_if_unstable(request.scenario)
    with reporting(progress, "frames" if request.kind == "movie" else "steps") as report:
        if band:
            runs = int(number(band, option("the seeds of the band", "--band"), ENOUGH, 1000, True))
            with closing(growing_band(request.scenario, runs, cores())) as bands:
                for found in bands:
                    report(0, 1)
                    request = replace(request, options=replace(options, band=found))
        (run_export if can_draw_here() else run_export_in_child)(request, report)


def _size(size: Size, path: PathLike) -> tuple[int, int]:
    size = size or (GIF_SIZE if str(path).lower().endswith(".gif") else SIZES["1080p"])
    return parse_size(size) if isinstance(size, str) else size


def _view(
    scenario: Scenario,
    panels: Iterable[str] | None,
    axes: tuple[int, int],
    zoom: ZoomRanges,
    follow: Agent | None,
    colour: str | None,
    curves: Iterable[str] | None,
) -> ViewSpec:
    if unknown := unknown_in_view(scenario):
        warn(unknown)
    if isinstance(curves, Mapping):
        mend = "for a measure of your own, plot the result of hk.record or hk.ensemble instead."
        raise InputError("takes only the names of built-in measures", key="curves", mend=mend)
    usual = usual_view(scenario)
    layers = usual.layers | ({"diagnostics"} if curves else set())
    if panels is not None:
        words = [
            word.strip() for word in (panels.split(",") if isinstance(panels, str) else panels)
        ]
        adding = any(word.startswith("+") for word in words)
        layers = (layers if adding else frozenset()) | {word.lstrip("+ ") for word in words} - {""}
    return ViewSpec(
        layers,
        axes,
        usual.curves if curves is None else (curves,) if isinstance(curves, str) else tuple(curves),
        colour or usual.colour,
        parse_zoom(zoom or {}, scenario.space),
        int(follow) if isinstance(follow, Integral) else follow,
    )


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

    Frames are even in simulated time, to the nearest step. A failed or stopped export leaves an
    existing file as it was. The scenario is stored in the file, where `load` finds it.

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
        band: Run so many other seeds, and draw their median and 10–90% behind the curves.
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
    view = _view(scenario, panels, axes, zoom, follow, colour, curves)
    if view.zoom.time and start == 0 and end is None:
        start, end = view.zoom.time
    other = as_scenario(compare) if compare else scenario.comparison
    options = ExportOptions(_size(size, path), theme, view, other, start, end, fps, seconds)
    _export(ExportRequest("movie", scenario, expand_home(path), options), progress, embed, band)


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
        band: Run so many other seeds, and draw their median and 10–90% behind the curves.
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
    view = _view(scenario, panels, axes, zoom, follow, colour, curves)
    times, other = (
        tuple(times if isinstance(times, Iterable) else [times]) or (view.zoom.time or ())[1:],
        as_scenario(compare) if compare else scenario.comparison,
    )
    shape = _size(size or (SWEEP_SIZE if style == "print" else None), path)
    if style == "print":
        left_out = {"title"}
        if panels is None:  # The curves give the scores, and in 1D the time.
            flat = scenario.space.dimensions == 1
            left_out |= {"scoreboard", "clock"} if flat else {"scoreboard"}
        view = replace(view, layers=view.layers - left_out)
    options = for_paper(ExportOptions(shape, theme, view, other, times=times), width, dpi, style)
    options = options if size else for_column(options, scenario)
    _export(ExportRequest("figure", scenario, expand_home(path), options), progress, embed, band)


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
    options = ExportOptions(_size(size or SWEEP_SIZE, path), theme)
    options = for_paper(options, width, dpi, style)
    sweep = (expand_home(results), measure, dict(at or {}))
    _export(ExportRequest("sweep", scenario, expand_home(path), options, sweep), None, embed)
