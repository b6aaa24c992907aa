"""The way in to every export: check what was asked, start Qt, then draw."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.export.child_process import ExportRequest, run_export, run_export_in_child
from hkviewer.export.options import (
    GIF_SIZE,
    SIZES,
    SWEEP_SIZE,
    ExportOptions,
    check,
    parse_size,
)
from hkviewer.export.qt_setup import can_draw_here
from hkviewer.progress import Progress, reporting
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, check_writable
from hkviewer.sweep.store import stored_scenario
from hkviewer.views.layers import usual_layers

Size = str | tuple[int, int] | None


def _export(request: ExportRequest, progress: Progress | bool | None) -> None:
    check(request.options, request.scenario, request.path, request.kind == "movie")
    check_writable(request.path)
    if not request.sweep:
        warn_if_unstable(request.scenario)
    with reporting(progress, "frames" if request.kind == "movie" else "steps") as report:
        (run_export if can_draw_here() else run_export_in_child)(request, report)


def _options(
    scenario: Scenario, path: PathLike, size: Size, panels: Iterable[str] | None, **rest: Any
) -> ExportOptions:
    size = size or (GIF_SIZE if str(path).lower().endswith(".gif") else SIZES["1080p"])
    return ExportOptions(
        size=parse_size(size) if isinstance(size, str) else size,
        layers=usual_layers(scenario) if panels is None else frozenset(panels),
        **rest,
    )


def save_movie(
    scenario: Scenario,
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
    compare: Scenario | None = None,
    progress: Progress | bool | None = None,
) -> None:
    """Write an .mp4, .webm or .gif, or numbered .png frames. No display is needed."""
    timing = {"fps": fps, "seconds": seconds, "start": start, "end": end}
    options = _options(
        scenario, path, size, panels, theme=theme, axes=axes, compare=compare, **timing
    )
    _export(ExportRequest("movie", scenario, Path(path), options), progress)


def save_figure(
    scenario: Scenario,
    path: PathLike,
    *,
    times: Iterable[float] = (),
    size: Size = None,
    theme: str = "light",
    panels: Iterable[str] | None = None,
    axes: tuple[int, int] = (0, 1),
    compare: Scenario | None = None,
    progress: Progress | bool | None = None,
) -> None:
    """Write a .png, .pdf or .svg of the run's end, of one time, or a grid of several times."""
    options = _options(
        scenario, path, size, panels, theme=theme, axes=axes, compare=compare, times=tuple(times)
    )
    _export(ExportRequest("figure", scenario, Path(path), options), progress)


def save_sweep_figure(
    results: PathLike,
    path: PathLike,
    *,
    measure: str = "d_hat",
    size: Size = None,
    theme: str = "light",
) -> None:
    """Draw the sweep stored in the CSV file `results` as a .png, .pdf or .svg."""
    scenario = stored_scenario(results)
    options = _options(scenario, path, size or SWEEP_SIZE, None, theme=theme)
    _export(ExportRequest("sweep", scenario, Path(path), options, (Path(results), measure)), None)
