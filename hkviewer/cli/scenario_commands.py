"""The commands that list scenarios, or report on one: `presets`, `run` and `theory`."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import hkviewer as hk
from hkviewer.cli.progress_bar import progress_bar
from hkviewer.cli.shared_flags import add_json, add_output, add_scenario, chosen_scenario
from hkviewer.cli.streams import say
from hkviewer.files.file_kinds import RECORDING_SUFFIXES
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import readable_size

_LARGE_RECORDING_BYTES = 1e8


def add_presets_flags(_parser: ArgumentParser) -> None:
    """`hkviewer presets` has no flags."""


def presets(_flags: Namespace) -> None:
    names = hk.preset_names()
    width = max(len(name) for name in names)
    for name in names:
        print(f"{name:{width}}  {hk.load(name).description}")


def add_run_flags(parser: ArgumentParser) -> None:
    add_scenario(parser)
    add_output(parser, "diagnostics as .csv, or a recording as .h5", required=False)
    parser.add_argument(
        "--every", type=float, metavar="TIME", help="simulated time between rows or frames"
    )
    add_json(parser)


def run(flags: Namespace) -> None:
    """Run a scenario to its end, and print its measures and parties.

    With --output, it also writes a table or a recording.
    """
    scenario = chosen_scenario(flags)
    from hkviewer.files.run_output import final_state, summary_of, write_data

    if flags.output and Path(flags.output).suffix.lower() in RECORDING_SUFFIXES:
        _announce_if_large(scenario, flags.every)
    with progress_bar("steps") as progress:
        if flags.output:
            state = write_data(scenario, flags.output, every=flags.every, progress=progress)
        else:
            state = final_state(scenario, progress)

    summary = summary_of(scenario, state)
    if flags.json:
        print(json.dumps(summary))
    else:
        _print_summary(summary)


def _announce_if_large(scenario: Scenario, every: float | None) -> None:
    """State the size of a large recording before it starts."""
    from hkviewer.files.recording import plan_recording

    steps, size = plan_recording(scenario, every)
    if size > _LARGE_RECORDING_BYTES:
        say(f"Recording {len(steps):,} frames: {readable_size(size)}.")


def _print_summary(summary: dict[str, Any]) -> None:
    from hkviewer.analysis.measures import MEASURES

    print(f"time = {summary['time']:g}")
    for name, measure in MEASURES.items():
        if summary[name] is None:
            continue
        # With many voters, some measures are estimated from a sample of the pairs of voters.
        sign = "≈" if summary["estimated"] and measure.sampled else "="
        print(f"{name} {sign} {summary[name]:.4f}")

    for party in summary["parties"]:
        position = ", ".join(f"{x:.4f}" for x in party["position"])
        print(f"{party['name']}: at ({position}), with {party['share']:.1%} of the vote")


def add_theory_flags(parser: ArgumentParser) -> None:
    add_scenario(parser)
    add_json(parser)


def theory(flags: Namespace) -> None:
    """Print what theory predicts for a scenario, as sentences or as JSON."""
    scenario = chosen_scenario(flags)
    predictions = hk.Simulation(scenario).theory()
    from hkviewer.theory import sentences

    if flags.json:
        print(json.dumps(predictions.to_dict()))
        return
    for subject, lines in sentences.by_subject(predictions).items():
        if lines:
            print(subject)
        for line in lines:
            print(f"  {line}")
