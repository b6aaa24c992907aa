"""Flags that several commands have, and the scenario that SCENARIO and --set describe."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace

from hkviewer.cli.progress_bar import progress_bar
from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.errors import InputError
from hkviewer.files.loading import read_scenario
from hkviewer.scenario.io.overrides import parse_settings
from hkviewer.scenario.scenario import Scenario


def add_scenario(parser: ArgumentParser, default: str | None = None) -> None:
    """Add SCENARIO, which is required unless it has a `default`, and --set."""
    parser.add_argument(
        "scenario",
        nargs="?" if default else None,
        default=default,
        metavar="SCENARIO",
        help="a preset's name, or a scenario, recording or export",
    )
    add_settings(parser)


def add_settings(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="change a value; repeatable"
    )


def add_output(
    parser: ArgumentParser, help_text: str, *, required: bool = True, metavar: str = "FILE"
) -> None:
    parser.add_argument("-o", "--output", required=required, metavar=metavar, help=help_text)


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def add_embed(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--embed",
        action=BooleanOptionalAction,
        help="store the scenario in the picture (default: yes, with a warning for survey answers)",
    )


def add_size_on_paper(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--width", metavar="LENGTH", help="the figure's width on paper, like 85mm or 3.4in"
    )
    parser.add_argument("--dpi", type=float, help="its pixels an inch (default with a width: 300)")
    parser.add_argument(
        "--style", default="screen", help="screen, or print: small type, letters and no title"
    )


def chosen_scenario(flags: Namespace) -> Scenario:
    """Return the scenario that SCENARIO names, with --set applied.

    It warns if the time step is too long for the forces.
    """
    with progress_bar("bytes"):  # Nothing is counted, so a slow read just shows "working".
        scenario = read_scenario(flags.scenario)
        scenario = with_settings(scenario, flags.set, source=flags.scenario)
    warn_if_unstable(scenario)
    return scenario


def with_settings(scenario: Scenario, settings: list[str], source: str) -> Scenario:
    """Return `scenario` with the KEY=VALUE `settings` of --set. Errors start with `source`."""
    if not settings:
        return scenario
    try:
        return scenario.replace(parse_settings(settings))
    except InputError as error:
        raise error.within(f"{source}, with --set", source=source) from None
