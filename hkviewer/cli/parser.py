"""The list of commands, and the parsing of a command line into the flags of one of them."""

import os
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable
from typing import NamedTuple, NoReturn

from hkviewer.cli.batch_commands import add_ensemble_flags, add_sweep_flags, ensemble, sweep
from hkviewer.cli.export_commands import (
    add_figure_flags,
    add_movie_flags,
    add_reproduce_flags,
    add_talk_flags,
    figure,
    movie,
    reproduce,
    talk,
)
from hkviewer.cli.import_command import add_import_flags, import_survey
from hkviewer.cli.scenario_commands import (
    add_presets_flags,
    add_run_flags,
    add_theory_flags,
    presets,
    run,
    theory,
)
from hkviewer.cli.window_command import add_window_flags, window
from hkviewer.errors import InputError, suggest
from hkviewer.scenario.presets import TALKS, preset_names


class Command(NamedTuple):
    """One command of `hkviewer`.

    Attributes:
        summary: Its line in the help.
        add_flags: Adds its flags to a parser. It is called only for the command that is run, so it
            may import heavy modules.
        carry_out: Takes the parsed flags, and returns the exit status, or None for 0.
    """

    summary: str
    add_flags: Callable[[ArgumentParser], None]
    carry_out: Callable[[Namespace], int | None]


COMMANDS = {
    "presets": Command("list the presets", add_presets_flags, presets),
    "run": Command("run a scenario without a screen", add_run_flags, run),
    "movie": Command("export a movie: .mp4, .webm, .gif, or .png frames", add_movie_flags, movie),
    "figure": Command("export a still: .png, .pdf or .svg", add_figure_flags, figure),
    "talk": Command(
        "export a talk: slides as .pptx, or a movie with chapters as .mp4", add_talk_flags, talk
    ),
    "theory": Command("print what the paper's theory predicts", add_theory_flags, theory),
    "sweep": Command("vary parameters, a row a run", add_sweep_flags, sweep),
    "ensemble": Command("run many seeds, and say how they end", add_ensemble_flags, ensemble),
    "reproduce": Command("redraw the paper's figures", add_reproduce_flags, reproduce),
    "import": Command("make a scenario from a survey", add_import_flags, import_survey),
}


class _Parser(ArgumentParser):
    """A parser that raises InputError for a mistake, instead of exiting."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}.", mend=f"See `{self.prog} --help`.")


def parse(arguments: list[str]) -> Namespace:
    """Return the flags in the command line `arguments`, which lack the program's name.

    Their attribute `command` is the function to call with them. If no command is named, that
    function opens the window.

    Raises:
        InputError: A command or a flag is unknown, missing or malformed.
    """
    first_word = arguments[0] if arguments else ""
    if first_word in COMMANDS:
        return _command_parser(first_word).parse_args(arguments[1:])
    _refuse_unknown_word(first_word)
    return _window_parser().parse_args(arguments)


def _command_parser(name: str) -> ArgumentParser:
    command = COMMANDS[name]
    parser = _Parser(prog=f"hkviewer {name}", description=command.summary, allow_abbrev=False)
    command.add_flags(parser)
    parser.set_defaults(command=command.carry_out)
    return parser


def _window_parser() -> ArgumentParser:
    """Return the parser for a line with no command. Its help is that of the whole program."""
    command_lines = [f"  {name:11}{command.summary}" for name, command in COMMANDS.items()]
    parser = _Parser(
        prog="hkviewer",
        description="Voters and parties pulling on each other.\n"
        "With no command, opens the window on a scenario, a talk, a survey or a sweep's table.",
        epilog="commands:\n" + "\n".join(command_lines),
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add_window_flags(parser)
    parser.set_defaults(command=window)
    return parser


def _refuse_unknown_word(word: str) -> None:
    """Raise InputError for a plain word that names nothing, since it may be a misspelt command."""
    if not word.isalpha():
        return
    shipped_names = [*preset_names(), *TALKS]
    if word in shipped_names or os.path.exists(word):
        return
    hint = suggest(word, [*COMMANDS, *shipped_names])
    raise InputError(f"there is no command, preset or file '{word}'.", mend=hint)
