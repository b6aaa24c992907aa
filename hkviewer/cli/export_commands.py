"""The commands that draw: `movie`, `figure`, `talk` and `reproduce`.

Each flag of the first three goes to the keyword of the same name in `save_movie`, `save_figure` or
`save_talk`. Only the few that are written differently on a command line are converted here.
"""

import dataclasses
from argparse import ArgumentParser, Namespace
from typing import Any

import hkviewer as hk
from hkviewer.cli.progress_bar import progress_bar
from hkviewer.cli.shared_flags import (
    add_embed,
    add_output,
    add_scenario,
    add_size_on_paper,
    chosen_scenario,
)
from hkviewer.errors import InputError, brief
from hkviewer.export.qt_setup import application
from hkviewer.scenario.presets import TALKS
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.view import COLOURINGS

_NOT_KEYWORDS = {"command", "scenario", "set", "talk", "output"}
"""The parsed flags that say what to export and where, and not how."""


def add_movie_flags(parser: ArgumentParser) -> None:
    from hkviewer.export.options import MovieOptions

    _add_picture_flags(parser)
    _add_flags_declared_in(MovieOptions, parser)


def movie(flags: Namespace) -> None:
    scenario = chosen_scenario(flags)
    with progress_bar("frames", drawing=True) as progress:
        keywords = _picture_keywords(flags, scenario)
        hk.save_movie(scenario, flags.output, progress=progress, **keywords)


def add_figure_flags(parser: ArgumentParser) -> None:
    from hkviewer.export.options import FigureOptions

    _add_picture_flags(parser)
    parser.add_argument(
        "--times", default="", metavar="T,T,…", help="the moment to show; several give a grid"
    )
    add_size_on_paper(parser)
    _add_flags_declared_in(FigureOptions, parser)


def figure(flags: Namespace) -> None:
    scenario = chosen_scenario(flags)
    times = _parse_times(flags.times)
    with progress_bar("steps", drawing=True) as progress:
        keywords = _picture_keywords(flags, scenario)
        keywords["times"] = times
        hk.save_figure(scenario, flags.output, progress=progress, **keywords)


def add_talk_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("talk", metavar="TALK", help=f"a talk's file, or one of {', '.join(TALKS)}")
    add_output(parser, "a .pptx or an .mp4 file")
    add("--size", help="of the movies: WIDTHxHEIGHT, 720p, 1080p or 4K (default 1080p)")
    add("--fps", type=float, default=30, help="frames a second (default 30)")
    add("--theme", default="light", help="light or dark")


def talk(flags: Namespace) -> None:
    with progress_bar("frames", drawing=True) as progress:
        hk.save_talk(flags.talk, flags.output, progress=progress, **_keywords(flags))


def add_reproduce_flags(parser: ArgumentParser) -> None:
    add_output(parser, "the folder to write to", metavar="FOLDER")
    parser.add_argument(
        "--full", action="store_true", help="the published grids for the phase diagrams"
    )


def reproduce(flags: Namespace) -> None:
    """Redraw the paper's figures in a folder, and print a table of its values beside ours."""
    application()  # This starts Qt, which draws the figures.
    from hkviewer.reproduce import paper_figures

    with progress_bar("runs", drawing=True) as progress:
        print(paper_figures.reproduce(flags.output, full=flags.full, progress=progress))


def _add_picture_flags(parser: ArgumentParser) -> None:
    """Add the flags that a movie and a figure share."""
    from hkviewer.analysis.measures import MEASURES
    from hkviewer.export.options import SIZES
    from hkviewer.views.layers import LAYERS

    add = parser.add_argument
    add_scenario(parser)
    add_output(parser, "the file to write; its ending picks the format")
    add("--size", help=f"WIDTHxHEIGHT or {', '.join(SIZES)} (default 1920x1080; for a GIF 960x540)")
    add("--theme", default="light", help="light or dark")
    add_embed(parser)
    add(
        "--panels",
        metavar="A,B,…",
        help=f"what to show, or +A to add to the usual: {', '.join(LAYERS)}",
    )
    add(
        "--axes",
        type=int,
        nargs=2,
        default=(1, 2),
        metavar=("ACROSS", "UP"),
        help="the two issues to show",
    )
    add("--compare", metavar="SCENARIO", help="another course of the run, drawn dashed")
    add("--zoom", metavar="AXIS=FROM:TO,…", help="what is in view, like time=20:60,x1=0.2:0.5")
    add("--follow", metavar="WHO", help="draw the forces on a party, or on a voter (from 0)")
    add("--colour", metavar="BY", help=f"colour voters by {', '.join(COLOURINGS)}")
    add("--band", type=int, default=0, metavar="N", help="draw N other seeds behind the curves")
    add("--curves", metavar="A,B,…", help=f"the measures to plot: {', '.join(MEASURES)}")


def _add_flags_declared_in(options_class: type, parser: ArgumentParser) -> None:
    """Add a flag for each field of the dataclass that is declared with `export.options.flag`."""
    for field in dataclasses.fields(options_class):
        if "flag" in field.metadata:
            name = "--" + field.name.replace("_", "-")
            parser.add_argument(name, default=field.default, **field.metadata["flag"])


def _keywords(flags: Namespace) -> dict[str, Any]:
    return {name: value for name, value in vars(flags).items() if name not in _NOT_KEYWORDS}


def _picture_keywords(flags: Namespace, scenario: Scenario) -> dict[str, Any]:
    """Return the flags of a movie or a figure as keywords, in the forms that Python takes."""
    keywords = _keywords(flags)

    across, up = flags.axes
    keywords["axes"] = (across - 1, up - 1)  # The flag counts from 1, and Python from 0.
    if flags.follow and _is_voter_index(flags.follow, scenario):
        keywords["follow"] = int(flags.follow)
    if flags.curves:
        keywords["curves"] = _split_list(flags.curves)
    if flags.compare:
        keywords["compare"] = hk.load(flags.compare)
    return keywords


def _is_voter_index(text: str, scenario: Scenario) -> bool:
    """A number stands for a voter, unless a party has it as its name."""
    party_names = [party.name for party in scenario.all_parties]
    return text.isdecimal() and text not in party_names


def _parse_times(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(word) for word in _split_list(text))
    except ValueError:
        raise InputError(
            f"times {brief(text)}", value=text, mend="list numbers, like 0,80,160."
        ) from None


def _split_list(text: str) -> list[str]:
    """Split at commas and at spaces."""
    return text.replace(",", " ").split()
