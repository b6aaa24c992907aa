"""One request for each kind of export. This imports no Qt.

A request holds all that its export needs, and can be pickled for a child process. Its `scenarios`
are those that the export uses: a child process must be sent their strategies. A request for a
picture has a `check`, which raises InputError before any long work if the picture cannot be made or
its file written.
"""

from dataclasses import dataclass, field
from pathlib import Path

from hkviewer.errors import InputError
from hkviewer.export.options import (
    FIGURE_SUFFIXES,
    MOVIE_SUFFIXES,
    SIZES,
    FigureOptions,
    MovieOptions,
    PictureOptions,
    RunOptions,
    check_even_sides,
    check_frame_rate,
    check_suffix,
)
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import check_writable
from hkviewer.talk.talk import Talk


@dataclass(frozen=True)
class MovieRequest:
    """A run as an .mp4, .webm or .gif. NAME.png stands for the frames NAME-0001.png and so on."""

    scenario: Scenario
    path: Path
    options: MovieOptions = field(default_factory=MovieOptions)

    @property
    def scenarios(self) -> list[Scenario]:
        return _with_comparison(self.scenario, self.options)

    @property
    def as_png_frames(self) -> bool:
        return self.path.suffix.lower() == ".png"

    def check(self) -> None:
        check_suffix(self.path, MOVIE_SUFFIXES)
        self.options.check(self.scenario, self.path.suffix.lower())
        check_writable(self.path)


@dataclass(frozen=True)
class FigureRequest:
    """One moment of a run, or a grid of several, as a .png, .pdf or .svg."""

    scenario: Scenario
    path: Path
    options: FigureOptions = field(default_factory=FigureOptions)

    @property
    def scenarios(self) -> list[Scenario]:
        return _with_comparison(self.scenario, self.options)

    def check(self) -> None:
        check_suffix(self.path, FIGURE_SUFFIXES)
        self.options.check(self.scenario)
        check_writable(self.path)


@dataclass(frozen=True)
class SweepFigureRequest:
    """The curve or the heat map of a stored sweep, as a .png, .pdf or .svg.

    Attributes:
        table: The sweep's CSV file.
        scenario: The scenario stored beside it. Nothing is run, but the sweep can be opened only
            where its strategies are known.
        path: The file to write.
        measure: The column to draw.
        at: The values at which varied keys are held.
        options: The picture's size and theme.
    """

    table: Path
    scenario: Scenario
    path: Path
    measure: str
    at: dict[str, float]
    options: PictureOptions

    @property
    def scenarios(self) -> list[Scenario]:
        return [self.scenario]

    def check(self) -> None:
        check_suffix(self.path, FIGURE_SUFFIXES)
        self.options.check_size_and_theme()
        check_writable(self.path)


@dataclass(frozen=True)
class DataRequest:
    """A run as a table (.csv) or a recording (.h5). It has no options to check."""

    scenario: Scenario
    path: Path

    @property
    def scenarios(self) -> list[Scenario]:
        return [self.scenario]


@dataclass(frozen=True)
class TalkRequest:
    """A talk as slides (.pptx) or as one movie (.mp4).

    The size, theme and frame rate are those of every scene's movie. The scenes decide the rest.
    """

    talk: Talk
    path: Path
    size: tuple[int, int] = SIZES["1080p"]
    theme: str = "light"
    fps: float = 30

    @property
    def scenarios(self) -> list[Scenario]:
        return [scene.scenario for scene in self.talk.scenes]

    def check(self) -> None:
        if self.path.suffix.lower() not in (".pptx", ".mp4"):
            raise InputError(
                "a talk cannot be exported as this kind of file",
                source=self.path,
                mend="end the name in .pptx or .mp4.",
            )
        if not self.talk.scenes:
            raise InputError(f"the talk “{self.talk.title}” has no scenes", mend="add one.")
        PictureOptions(self.size, self.theme).check_size_and_theme()
        check_frame_rate(self.fps, ".mp4")  # The movies on slides are MP4s too.
        check_even_sides(self.size)
        check_writable(self.path)


ExportRequest = MovieRequest | FigureRequest | SweepFigureRequest | DataRequest | TalkRequest


def _with_comparison(scenario: Scenario, options: RunOptions) -> list[Scenario]:
    if options.compare is None:
        return [scenario]
    return [scenario, options.compare]
