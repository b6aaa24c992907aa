"""`hkviewer` with no command: the window, on a scenario, a talk, a survey or a sweep's table."""

import gc
from argparse import ArgumentParser, Namespace
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import hkviewer as hk
from hkviewer.cli.shared_flags import add_scenario, chosen_scenario
from hkviewer.errors import InputError
from hkviewer.export.qt_setup import application
from hkviewer.files.file_kinds import is_table
from hkviewer.files.loading import read_scenario
from hkviewer.files.toml_files import is_talk
from hkviewer.scenario.parameters import number
from hkviewer.scenario.presets import preset_names
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import expand_home
from hkviewer.version import __version__

if TYPE_CHECKING:
    from hkviewer.talk.talk import Talk

_FIRST_PRESET = "party-base"
_BYTES_A_MEGABYTE = 1e6


@dataclass(frozen=True)
class _Opening:
    """What the window starts with.

    Attributes:
        scenario: The run that it shows first.
        source: The preset or the file that the scenario came from, unless --set has changed it.
            It is None with a talk.
        talk: A talk to open, with the name or path that it was loaded from.
        table: A survey or a sweep's table to open.
    """

    scenario: Scenario
    source: str | None = None
    talk: "tuple[Talk, str] | None" = None
    table: Path | None = None


def add_window_flags(parser: ArgumentParser) -> None:
    add_scenario(parser, default=_FIRST_PRESET)
    parser.add_argument(
        "--memory", type=float, default=512, metavar="MB", help="for rewinding (default 512)"
    )
    parser.add_argument("--version", action="version", version=f"hkviewer {__version__}")


def window(flags: Namespace) -> int:
    """Open the window, and return its exit status once it is closed."""
    gc.disable()  # The window schedules collections itself; meanwhile they only slow the imports.
    rewind_bytes = int(number(flags.memory, "--memory") * _BYTES_A_MEGABYTE)
    opening = _what_to_open(flags)
    app = application(windows=True)

    # Numba starts compiling before the window's modules are imported, so that the two overlap.
    from hkviewer.playback.precompile import compile_in_background

    stop_compiling = compile_in_background(opening.scenario.space.dimensions)
    from hkviewer.gui.app import run

    app.aboutToQuit.connect(stop_compiling)
    return run(
        app,
        opening.scenario,
        source=opening.source,
        budget=rewind_bytes,
        talk=opening.talk,
        table=opening.table,
    )


def _what_to_open(flags: Namespace) -> _Opening:
    source = flags.scenario
    if is_talk(source):
        if flags.set:
            raise InputError("--set changes a scenario, not a talk", mend="use a scene's `set`.")
        talk = hk.load_talk(source)
        return _Opening(read_scenario(_FIRST_PRESET), talk=(talk, source))

    if source not in preset_names() and is_table(expand_home(source)):
        if flags.set:
            raise InputError(
                "--set changes a scenario, not a table",
                source=source,
                mend="leave it out, or use `hkviewer import` with --set.",
            )
        table = expand_home(source)
        return _Opening(read_scenario(_FIRST_PRESET), source=_FIRST_PRESET, table=table)

    scenario = chosen_scenario(flags)
    if flags.set:
        return _Opening(scenario)  # It is no longer the scenario in its file.
    return _Opening(scenario, source=source)
