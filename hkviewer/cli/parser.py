"""The commands and their options."""

import os
from argparse import ArgumentParser, BooleanOptionalAction, Namespace, RawDescriptionHelpFormatter
from typing import Any, NoReturn

from hkviewer.cli import commands
from hkviewer.errors import InputError, suggest
from hkviewer.scenario.presets import TALKS, preset_names
from hkviewer.scenario.view import COLOURINGS
from hkviewer.version import __version__

COMMANDS = {
    "presets": "list the presets",
    "run": "run a scenario without a screen",
    "movie": "export a movie: .mp4, .webm, .gif, or .png frames",
    "figure": "export a still: .png, .pdf or .svg",
    "talk": "export a talk: slides as .pptx, or a movie with chapters as .mp4",
    "theory": "print what the paper's theory predicts",
    "sweep": "vary parameters, a row a run",
    "ensemble": "run many seeds, and say how they end",
    "reproduce": "redraw the paper's figures",
    "import": "make a scenario from a survey",
}


class _Parser(ArgumentParser):
    """A parser that raises InputError for a mistake, instead of exiting."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}.", mend=f"See `{self.prog} --help`.")


def _scenario(add: Any, **how: Any) -> None:
    add(
        "scenario",
        metavar="SCENARIO",
        help="a preset's name, or a scenario, recording or export",
        **how,
    )
    _settings(add)


def _settings(add: Any) -> None:
    add(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="change a value; repeatable"
    )


def _output(add: Any, text: str, required: bool = True, metavar: str = "FILE") -> None:
    add("-o", "--output", required=required, metavar=metavar, help=text)


def _json(add: Any) -> None:
    add("--json", action="store_true", help="print the result as JSON")


def _cores(add: Any) -> None:
    add("--workers", type=int, help="runs at once (default: all cores)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _paper(add: Any) -> None:
    add("--width", metavar="LENGTH", help="the figure's width on paper, like 85mm or 3.4in")
    add("--dpi", type=float, help="its pixels an inch (default with a width: 300)")
    add("--style", default="screen", help="screen, or print: small type, letters and no title")


def _embedding(add: Any) -> None:
    text = "store the scenario in the picture (default: yes, with a warning for survey answers)"
    add("--embed", action=BooleanOptionalAction, help=text)


def _picture(add: Any) -> None:
    from hkviewer.analysis.measures import MEASURES
    from hkviewer.export.options import SIZES
    from hkviewer.views.layers import LAYERS

    _scenario(add)
    _output(add, "the file to write; its ending picks the format")
    add("--size", help=f"WIDTHxHEIGHT or {', '.join(SIZES)} (default 1920x1080; for a GIF 960x540)")
    add("--theme", default="light", help="light or dark")
    _embedding(add)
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


def _options(name: str, add: Any) -> None:
    """Declare the options of the command `name` through `add`, a parser's `add_argument`."""
    if name == "run":
        _scenario(add)
        _output(add, "diagnostics as .csv, or a recording as .h5", required=False)
        add("--every", type=float, metavar="TIME", help="simulated time between rows or frames")
        _json(add)
    elif name == "movie":
        _picture(add)
        add("--fps", type=float, default=30, help="frames a second (default 30)")
        add("--seconds", type=float, default=10, help="the movie's length (default 10)")
        add(
            "--start",
            type=float,
            default=0.0,
            metavar="TIME",
            help="simulated time of the first frame",
        )
        add("--end", type=float, metavar="TIME", help="simulated time of the last frame")
    elif name == "figure":
        _picture(add)
        add("--times", default="", metavar="T,T,…", help="the moment to show; several give a grid")
        _paper(add)
    elif name == "talk":
        add("talk", metavar="TALK", help=f"a talk's file, or one of {', '.join(TALKS)}")
        _output(add, "a .pptx or an .mp4 file")
        add("--size", help="of the movies: WIDTHxHEIGHT, 720p, 1080p or 4K (default 1080p)")
        add("--fps", type=float, default=30, help="frames a second (default 30)")
        add("--theme", default="light", help="light or dark")
    elif name == "theory":
        _scenario(add)
        _json(add)
    elif name == "sweep":
        _scenario(add)
        add(
            "--vary",
            action="extend",
            nargs="+",
            default=[],
            metavar="KEY=FROM:TO:COUNT",
            help="repeatable; add :log for even ratios; KEY=A,B,C lists the values",
        )
        _output(add, "a .csv file; a stopped sweep resumes from it")
        add("--repeats", type=int, help="runs for each cell (default 1)")
        _cores(add)
        add("--figure", metavar="FILE", help="also draw the result, as .png, .pdf or .svg")
        add("--measure", default="d_hat", help="the column to draw (default d_hat)")
        add("--at", action="append", default=[], metavar="KEY=VALUE", help="the slice to draw")
        _embedding(add)
        _paper(add)
    elif name == "ensemble":
        _scenario(add)
        _output(add, "a .csv file, with a row for each run and time", required=False)
        add("--runs", type=int, default=50, help="how many seeds (default 50)")
        add("--every", type=float, default=1.0, metavar="TIME", help="between rows (default 1)")
        _cores(add)
        _json(add)
    elif name == "reproduce":
        _output(add, "the folder to write to", metavar="FOLDER")
        add("--full", action="store_true", help="the published grids for the phase diagrams")
    elif name == "import":
        _import_options(add)


def _import_options(add: Any) -> None:
    many = {"action": "extend", "nargs": "+"}
    add("survey", metavar="SURVEY", help="CSV, a workbook, Stata, SPSS, R or Parquet; also zipped")
    add(
        "--column",
        required=True,
        metavar="NAME[=SCALE]",
        help="an issue, on the scale LOW:HIGH, or with the answers A|B|C in order; with no "
        "scale, one is proposed",
        **many,
    )
    add(
        "--voter-filter",
        "--filter",
        default=[],
        metavar="NAME=VALUE",
        help="keep only these rows of the survey",
        **many,
    )
    add("--weight", metavar="NAME", help="the column of weights")
    add("--count", type=int, help="resample to this many voters")
    add("--no-spread", action="store_true", help="do not spread answers within their bin")
    add("--parties", metavar="FILE", help="a table of parties")
    add("--party-name", metavar="NAME", help="its column of names")
    add(
        "--party-column",
        metavar="NAME[=SCALE]",
        help="its position on each issue, in order",
        **many,
    )
    add(
        "--party-filter",
        default=[],
        metavar="NAME=VALUE",
        help="keep only these of its rows",
        **many,
    )
    add("--keep-party", metavar="NAME", help="keep only these parties", **many)
    add("--encoding", help="of a text file that is not Unicode, such as cp1250")
    add(
        "--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, if it is ambiguous"
    )
    _settings(add)
    _output(add, "the scenario to write, as .toml")
    _json(add)


def parse(arguments: list[str]) -> Namespace:
    """Return the options in the command line `arguments`, which lack the program's name.

    Their `command` is the function to call with them. With no command, it opens the window.

    Raises:
        InputError: A command or an option is unknown, missing or malformed.
    """
    name = arguments[0] if arguments else ""
    if name in COMMANDS:
        parser = _Parser(prog=f"hkviewer {name}", description=COMMANDS[name], allow_abbrev=False)
        _options(name, parser.add_argument)
        parser.set_defaults(command=getattr(commands, "survey" if name == "import" else name))
        return parser.parse_args(arguments[1:])
    if name.isalpha() and name not in (*preset_names(), *TALKS) and not os.path.exists(name):
        hint = suggest(name, [*COMMANDS, *preset_names(), *TALKS])
        raise InputError(f"there is no command, preset or file '{name}'.", mend=hint)
    parser = _Parser(
        prog="hkviewer",
        description="Voters and parties pulling on each other.\n"
        "With no command, opens the window on a scenario, a talk, a survey or a sweep's table.",
        epilog="commands:\n" + "\n".join(f"  {name:11}{text}" for name, text in COMMANDS.items()),
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    _scenario(parser.add_argument, nargs="?", default="party-base")
    parser.add_argument(
        "--memory", type=float, default=512, metavar="MB", help="for rewinding (default 512)"
    )
    parser.add_argument("--version", action="version", version=f"hkviewer {__version__}")
    parser.set_defaults(command=commands.window)
    return parser.parse_args(arguments)
