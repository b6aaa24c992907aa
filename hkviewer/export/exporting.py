"""The way in to every export: check what was asked, start Qt, then draw."""

from collections.abc import Iterable
from typing import Any

from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.export.application import application
from hkviewer.export.options import (
    GIF_SIZE,
    SIZES,
    SWEEP_SIZE,
    Options,
    check,
    parse_size,
    usual_panels,
)
from hkviewer.progress import Progress, unwatched
from hkviewer.scenario.core import Scenario
from hkviewer.storage import PathLike, check_writable
from hkviewer.sweep.ledger import open_sweep

Size = str | tuple[int, int] | None


def export(
    scenario: Scenario, path: PathLike, options: Options, movie: bool, progress: Progress | None
) -> None:
    check(options, scenario, path, movie)
    check_writable(path)
    warn_if_unstable(scenario)
    application()
    from hkviewer.export.figure import write_figure
    from hkviewer.export.movie import write_movie

    (write_movie if movie else write_figure)(scenario, path, options, progress or unwatched)


def _options(
    scenario: Scenario, path: PathLike, size: Size, panels: Iterable[str] | None, **rest: Any
) -> Options:
    size = size or (GIF_SIZE if str(path).lower().endswith(".gif") else SIZES["1080p"])
    return Options(
        size=parse_size(size) if isinstance(size, str) else size,
        panels=usual_panels(scenario) if panels is None else frozenset(panels),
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
    progress: Progress | None = None,
) -> None:
    """Write an .mp4, .webm or .gif, or numbered .png frames. No display is needed."""
    timing = {"fps": fps, "seconds": seconds, "start": start, "end": end}
    options = _options(
        scenario, path, size, panels, theme=theme, axes=axes, compare=compare, **timing
    )
    export(scenario, path, options, True, progress)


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
    progress: Progress | None = None,
) -> None:
    """Write a .png, .pdf or .svg of the run's end, of one time, or a grid of several times."""
    options = _options(
        scenario, path, size, panels, theme=theme, axes=axes, compare=compare, times=tuple(times)
    )
    export(scenario, path, options, False, progress)


def save_sweep_figure(
    results: PathLike,
    path: PathLike,
    *,
    measure: str = "d_hat",
    size: Size = None,
    theme: str = "light",
) -> None:
    """Draw the sweep stored in the CSV file `results` as a .png, .pdf or .svg."""
    sweep, rows = open_sweep(results)
    options = _options(sweep.scenario, path, size or SWEEP_SIZE, None, theme=theme)
    check(options, sweep.scenario, path, movie=False)
    application()
    from hkviewer.export.sweep_figure import write_sweep_figure

    write_sweep_figure(sweep, rows, measure, path, options)
