"""What an exported picture shows and how, and the checks of that. This imports no Qt.

Each class adds to the one before:

    PictureOptions    any picture: its size, its theme and its size on paper
    RunOptions        a picture of a run: also the view, a comparison and a band
    MovieOptions      also the timing of a movie
    FigureOptions     or, instead, the times that a figure shows

Options are not checked when they are made, but by the request that holds them.
"""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hkviewer.errors import InputError, Name, brief, option, suggest
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike
from hkviewer.sweep.band import Band
from hkviewer.views.layers import LAYERS
from hkviewer.views.view_spec import ViewSpec

SIZES = {"720p": (1280, 720), "1080p": (1920, 1080), "4K": (3840, 2160), "square": (1080, 1080)}
GIF_SIZE = (960, 540)
SWEEP_SIZE = (1440, 1080)
PRINT_SHAPE = (1440, 1080)
"""The 4:3 shape of a figure for print. Its width on paper decides the number of pixels."""
LONGEST_SIDE = 8192
THEME_NAMES = ("light", "dark")
MOVIE_SUFFIXES = (".mp4", ".webm", ".gif", ".png")
FIGURE_SUFFIXES = (".png", ".pdf", ".svg")
_MOST_GRID_CELLS = 16


def flag(**arguments: Any) -> dict[str, Any]:
    """Return the metadata that gives a field of `MovieOptions` or `FigureOptions` a flag.

    The command line's flag has the field's name and default, and its value goes to the keyword of
    that name in `save_movie` or `save_figure`. The `arguments` are for argparse's `add_argument`.
    """
    return {"flag": arguments}


@dataclass(frozen=True)
class PictureOptions:
    """How any exported picture is laid out and stored.

    Attributes:
        size: The width and height, in pixels.
        theme: One of `THEME_NAMES`.
        dpi: The pixels in an inch. With `size`, it gives a figure's size on paper.
        printed: Whether a figure has the small type and the lettered charts of print. This needs
            a `dpi`.
        embed: Whether the scenario is stored in the file.
    """

    size: tuple[int, int] = SIZES["1080p"]
    theme: str = "light"
    dpi: float | None = None
    printed: bool = False
    embed: bool = True

    def check_size_and_theme(self) -> None:
        for side in self.size:
            number(side, "each side of the size", low=64, high=LONGEST_SIDE, whole=True)
        if self.theme not in THEME_NAMES:
            raise InputError(
                ("there is no ", Name("theme"), f" '{self.theme}'."),
                value=self.theme,
                mend=suggest(self.theme, THEME_NAMES),
            )


@dataclass(frozen=True)
class RunOptions(PictureOptions):
    """What a picture of a run shows, whether it moves or not.

    Attributes:
        view: The layers, the zoom and all else that decides how the run is looked at.
        compare: Another course of the run, drawn dashed or beside it.
        band: Runs with other seeds, drawn behind the curves.
    """

    view: ViewSpec = field(default_factory=ViewSpec)
    compare: Scenario | None = None
    band: Band | None = None

    @property
    def is_grid(self) -> bool:
        """Whether the picture is a grid of compasses (charts of two issues), one for each time."""
        return False

    def check_picture_of(self, scenario: Scenario) -> None:
        """Raise InputError unless the size, theme, view and comparison suit `scenario`."""
        self.check_size_and_theme()
        self.view.check(scenario, LAYERS)
        if self.compare is None:
            return
        same_space = self.compare.space.size == scenario.space.size
        same_time_step = self.compare.run.dt == scenario.run.dt
        if not (same_space and same_time_step):
            raise InputError(
                (Name("the scenario to compare with", "compare"), " differs too much"),
                mend=("it needs the same space and the same ", Name("run.dt"), "."),
            )


@dataclass(frozen=True)
class MovieOptions(RunOptions):
    """What a movie shows, and when. With no `end`, it ends where the run does."""

    fps: float = field(
        default=30,
        metadata=flag(type=float, help="frames a second (default 30)"),
    )
    seconds: float = field(
        default=10,
        metadata=flag(type=float, help="the movie's length (default 10)"),
    )
    start: float = field(
        default=0.0,
        metadata=flag(type=float, metavar="TIME", help="simulated time of the first frame"),
    )
    end: float | None = field(
        default=None,
        metadata=flag(type=float, metavar="TIME", help="simulated time of the last frame"),
    )

    @property
    def frames(self) -> int:
        """The number of frames, which is at least one."""
        return max(1, round(self.fps * self.seconds))

    def end_of(self, scenario: Scenario) -> float:
        """Return the simulated time at which a movie of `scenario` ends."""
        return scenario.run.duration if self.end is None else self.end

    def frame_step(self, scenario: Scenario, frame: int) -> int:
        """Return the step of `scenario` that `frame`, counted from 0, shows.

        Frames are evenly spaced from the start to the end. A lone frame shows the end.
        """
        first_step = scenario.step_at(self.start)
        last_step = scenario.step_at(self.end_of(scenario))
        if self.frames == 1:
            return last_step
        return first_step + round((last_step - first_step) * frame / (self.frames - 1))

    def check(self, scenario: Scenario, suffix: str) -> None:
        """Raise InputError unless these suit a movie of `scenario` with that lower-case suffix."""
        self.check_picture_of(scenario)
        check_frame_rate(self.fps, suffix)
        number(self.seconds, option("the length", "--seconds"), low=0.01, high=36_000)
        if suffix == ".png":
            number(self.frames, "the number of PNG frames", high=100_000)
        self._check_start_and_end(scenario)
        if suffix in (".mp4", ".webm"):
            check_even_sides(self.size)

    def _check_start_and_end(self, scenario: Scenario) -> None:
        start = number(self.start, "the start time")
        end = number(self.end_of(scenario), "the end time")
        if start >= end:
            raise InputError(
                f"the movie starts at {start:g} and ends at {end:g}",
                mend="make the end later than the start.",
            )


@dataclass(frozen=True)
class FigureOptions(RunOptions):
    """What a figure shows, and when.

    Attributes:
        times: The simulated time to show, or several for a grid. With none, the run's end is shown.
    """

    times: tuple[float, ...] = ()

    @property
    def is_grid(self) -> bool:
        return len(self.times) > 1

    def check(self, scenario: Scenario) -> None:
        """Raise InputError unless these suit a figure of `scenario`."""
        self.check_picture_of(scenario)
        for time in self.times:
            number(time, "a figure's time", high=1e9)
        too_many_times = len(self.times) > _MOST_GRID_CELLS
        grid_without_compass = self.is_grid and scenario.space.dimensions == 1
        if too_many_times or grid_without_compass:
            raise InputError(
                f"a grid takes up to {_MOST_GRID_CELLS} times, in 2 or more dimensions",
                mend="give fewer times.",
            )


def check_suffix(path: PathLike, suffixes: tuple[str, ...]) -> None:
    if Path(path).suffix.lower() not in suffixes:
        raise InputError(
            "this kind of file cannot be written",
            source=path,
            mend=f"end the name in one of {', '.join(suffixes)}.",
        )


def check_frame_rate(fps: float, suffix: str) -> None:
    highest = 50 if suffix == ".gif" else 240
    number(fps, option("the frame rate", "--fps"), low=1, high=highest)


def check_even_sides(size: tuple[int, int]) -> None:
    """Refuse an odd side, since a video stores one colour for each square of 2 × 2 pixels."""
    if any(side % 2 for side in size):
        even_size = "x".join(str(2 * math.ceil(side / 2)) for side in size)
        raise InputError("a video needs a size with even sides", mend=f"use {even_size}.")


def size_in_pixels(size: str | tuple[int, int] | None, default: tuple[int, int]) -> tuple[int, int]:
    """Return (width, height) from a pair, from text like "1280x720", or from a name in `SIZES`."""
    if not size:
        return default
    if not isinstance(size, str):
        return size

    text = size.lower()
    for name, named_size in SIZES.items():
        if text == name.lower():
            return named_size
    try:
        width, height = text.replace("×", "x").split("x")
        return int(width), int(height)
    except ValueError:
        raise InputError(
            f"--size {brief(size)}",
            value=size,
            mend=f"write WIDTHxHEIGHT, like 1280x720, or {', '.join(SIZES)}.",
        ) from None
