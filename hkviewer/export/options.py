"""What an export shows and how, checked before any work starts. This imports no Qt."""

import math
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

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
THEME_NAMES = ("light", "dark")
_STYLES = ("screen", "print")
MOVIES = (".mp4", ".webm", ".gif", ".png")
FIGURES = (".png", ".pdf", ".svg")
_COLUMN = 4.5
"""Inches. A figure for print that is narrower than this is for one column of a journal."""


@dataclass(frozen=True)
class ExportOptions:
    """The settings of a movie or a figure. They are not checked until `check` is called.

    Attributes:
        size: The width and height, in pixels.
        theme: One of `THEME_NAMES`.
        view: The layers, the zoom and all else that decides what is shown.
        start: The simulated time of a movie's first frame.
        end: That of its last frame, or None for the end of the run.
        fps: Frames a second.
        seconds: How long the movie plays.
    """

    size: tuple[int, int] = SIZES["1080p"]
    theme: str = "light"
    view: ViewSpec = field(default_factory=ViewSpec)
    compare: Scenario | None = None
    """Another course of the run, drawn dashed or beside it."""
    start: float = 0.0
    end: float | None = None
    fps: float = 30
    seconds: float = 10
    times: tuple[float, ...] = ()
    """For a figure: the moment to show, or several for a grid."""
    band: Band | None = None
    """Other seeds, drawn behind the curves."""
    dpi: float | None = None
    """For a figure: the pixels in an inch, which with `size` gives its size on paper."""
    printed: bool = False
    """Whether a figure has the small type and the panel letters of print. It needs a `dpi`."""
    embed: bool = True
    """Whether the scenario is stored in the file."""

    @property
    def frames(self) -> int:
        """The number of frames in the movie, which is at least one."""
        return max(1, round(self.fps * self.seconds))

    def end_of(self, scenario: Scenario) -> float:
        """Return the simulated time at which a movie of `scenario` ends."""
        return scenario.run.duration if self.end is None else self.end

    def frame_step(self, scenario: Scenario, frame: int) -> int:
        """Return the step of `scenario` that `frame`, counted from 0, shows.

        Frames are evenly spaced from the start to the end. A lone frame shows the end.
        """
        first, last = scenario.step_at(self.start), scenario.step_at(self.end_of(scenario))
        return (
            last if self.frames == 1 else first + round((last - first) * frame / (self.frames - 1))
        )


def parse_size(text: str) -> tuple[int, int]:
    """Return (width, height) in pixels from `text`: WIDTHxHEIGHT, or a name in `SIZES`.

    Raises:
        InputError: It is neither.
    """
    named = {name.lower(): size for name, size in SIZES.items()}
    try:
        width, height = named.get(text.lower()) or map(
            int, text.lower().replace("×", "x").split("x")
        )
    except ValueError:
        raise InputError(
            f"--size {brief(text)}",
            value=text,
            mend=f"write WIDTHxHEIGHT, like 1280x720, or {', '.join(SIZES)}.",
        ) from None
    return width, height


def for_paper(
    options: ExportOptions, width: str | float | None, dpi: float | None, style: str
) -> ExportOptions:
    """Return `options` with a size on paper. Their size then gives only the shape.

    Args:
        options: Those of a figure.
        width: Such as "85mm", "8.5cm" or "3.4in"; a number is in millimetres. None keeps the size.
        dpi: The pixels in an inch; with a width, 300 by default.
        style: "screen", or "print", which is 170 mm wide by default.
    """
    if style not in _STYLES:
        raise InputError(
            f"cannot be {brief(style)}.",
            key=option("the style", "--style"),
            value=style,
            mend=suggest(str(style), _STYLES),
        )
    width = "170mm" if width is None and style == "print" else width
    dpi = dpi if dpi is None else number(dpi, option("the resolution", "--dpi"), 30, 2400)
    if width is None:
        return replace(options, dpi=dpi)
    key = option("the width", "--width")
    if not (found := re.fullmatch(r"(\d+\.?\d*) *(mm|cm|in|)", str(width).strip().lower())):
        raise InputError(
            f"cannot be {brief(width)}", key=key, value=width, mend="write it like 85mm or 3.4in."
        )
    inches = float(found[1]) / {"cm": 2.54, "in": 1}.get(found[2], 25.4)
    number(round(inches * 25.4, 3), option("the width in mm", "--width"), 60, 2000)
    across, shape = inches * (dpi or 300), options.size[1] / max(options.size[0], 1)
    if max(across, across * shape) > 8192:
        raise InputError(
            "is over 8,192 pixels at this dpi", key=key, value=width, mend="lower one of them."
        )
    size = round(across), round(across * shape)
    return replace(options, size=size, dpi=dpi or 300, printed=style == "print")


def for_column(options: ExportOptions, scenario: Scenario) -> ExportOptions:
    """Return `options`, made upright if they print one compass of `scenario` in a narrow column.

    The curves then go below the compass.
    """
    width = options.size[0]
    narrow = options.printed and options.dpi and width / options.dpi < _COLUMN
    one_compass = scenario.space.dimensions > 1 and not options.compare and len(options.times) <= 1
    return (
        replace(options, size=(width, round(1.35 * width))) if narrow and one_compass else options
    )


def parse_times(text: str) -> tuple[float, ...]:
    """Return the simulated times in `text`, which commas or spaces separate.

    Raises:
        InputError: One is not a number.
    """
    try:
        return tuple(float(word) for word in text.replace(",", " ").split())
    except ValueError:
        raise InputError(
            f"times {brief(text)}", value=text, mend="list numbers, like 0,80,160."
        ) from None


def check(options: ExportOptions, scenario: Scenario, path: PathLike, movie: bool) -> None:
    """Raise InputError, with a way to mend it, unless these options suit the export.

    Args:
        options: The settings to check.
        scenario: The run to be shown.
        path: The file to be written. Only its suffix is checked.
        movie: Whether it is a movie, and not a figure.
    """
    suffix, kinds = Path(path).suffix.lower(), MOVIES if movie else FIGURES
    if suffix not in kinds:
        raise InputError(
            "this kind of file cannot be written",
            source=path,
            mend=f"end the name in one of {', '.join(kinds)}.",
        )
    for side in options.size:
        number(side, "each side of the size", 64, 8192, whole=True)
    if options.theme not in THEME_NAMES:
        raise InputError(
            ("there is no ", Name("theme"), f" '{options.theme}'."),
            value=options.theme,
            mend=suggest(options.theme, THEME_NAMES),
        )
    options.view.check(scenario, LAYERS)
    other = options.compare
    if other and (other.space.size, other.run.dt) != (scenario.space.size, scenario.run.dt):
        raise InputError(
            (Name("the scenario to compare with", "compare"), " differs too much"),
            mend=("it needs the same space and the same ", Name("run.dt"), "."),
        )
    for time in options.times:
        number(time, "a figure's time", high=1e9)
    if len(options.times) > 16 or (len(options.times) > 1 and scenario.space.dimensions == 1):
        raise InputError(
            "a grid takes up to 16 times, in 2 or more dimensions", mend="give fewer times."
        )
    if not movie:
        return
    number(options.fps, option("the frame rate", "--fps"), 1, 50 if suffix == ".gif" else 240)
    number(options.seconds, option("the length", "--seconds"), 0.01, 36_000)
    if suffix == ".png":
        number(options.frames, "the number of PNG frames", high=100_000)
    if number(options.start, "the start time") >= number(options.end_of(scenario), "the end time"):
        raise InputError(
            f"the movie starts at {options.start:g} and ends at {options.end_of(scenario):g}",
            mend="make the end later than the start.",
        )
    if suffix in (".mp4", ".webm") and any(side % 2 for side in options.size):
        even = "x".join(str(2 * math.ceil(side / 2)) for side in options.size)
        raise InputError("a video needs a size with even sides", mend=f"use {even}.")
