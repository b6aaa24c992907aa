"""A run's data as a file: a CSV table of diagnostics, or an HDF5 recording."""

import csv
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hkviewer.analysis.diagnostics import diagnose
from hkviewer.analysis.elections import hold_election, tally_of
from hkviewer.analysis.state import State
from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.errors import InputError
from hkviewer.files.loading import RECORDING_SUFFIXES
from hkviewer.files.sampling import frame_steps, states
from hkviewer.playback.trace import SERIES
from hkviewer.progress import Progress, no_progress, reporting
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, replacing


def write_data(
    scenario: Scenario, path: PathLike, every: float | None = None, progress: Progress = no_progress
) -> State:
    """Run the scenario into a .csv or .h5 file. Returns the last state."""
    suffix = Path(path).suffix.lower()
    if suffix in RECORDING_SUFFIXES:
        from hkviewer.files.recording import write_recording

        return write_recording(scenario, path, every, progress)
    if suffix != ".csv":
        raise InputError(f"{path}: end the name in .csv for a table, or in .h5 for a recording.")
    steps, everyone = frame_steps(scenario, every), scenario.all_parties
    fields = ["share", *(f"x{axis + 1}" for axis in range(scenario.space.dimensions))]
    header = ["time", *SERIES, "estimated"]
    # The prefix also keeps a name such as =1+1 from running as a formula.
    header += [f"{field}:{party.name}" for party in everyone for field in fields]
    # Excel needs a byte-order mark to read UTF-8; plain ASCII is better off without one.
    encoding = "utf-8" if "".join(header).isascii() else "utf-8-sig"
    with replacing(path) as temporary, temporary.open("w", newline="", encoding=encoding) as file:
        writer = csv.writer(file)
        writer.writerow(header)
        for state, step in zip(states(scenario, steps, progress), steps, strict=True):
            found, tally = diagnose(state), tally_of(state, scenario.election)
            rows = zip(state.setup.parties, tally.shares, state.parties.tolist(), strict=True)
            present = {party.id: [share, *position] for party, share, position in rows}
            writer.writerow(
                [
                    scenario.time_at(int(step)),
                    *(getattr(found, name) for name in SERIES[:-1]),
                    tally.turnout,
                    int(found.estimated),
                    *(x for party in everyone for x in present.get(party.id, [""] * len(fields))),
                ]
            )
    return state


def final_state(scenario: Scenario, progress: Progress = no_progress) -> State:
    (state,) = states(scenario, [scenario.steps], progress)
    return state


def summary_of(scenario: Scenario, state: State) -> dict[str, Any]:
    """The end of a run, as `hkviewer run --json` prints it."""
    election = hold_election(state, scenario.election)
    parties = zip(
        election.parties, state.parties.tolist(), election.shares, election.seats, strict=True
    )
    return {
        "time": scenario.time_at(scenario.steps),
        "steps": scenario.steps,
        "method": scenario.method,
        **asdict(diagnose(state)),
        "parties": [
            dict(zip(("name", "position", "share", "seats"), row, strict=True)) for row in parties
        ],
        **{
            k: getattr(election, k)
            for k in ("turnout", "effective_parties", "plurality", "runoff", "condorcet")
        },
    }


def save_data(
    scenario: Scenario,
    path: PathLike,
    *,
    every: float | None = None,
    progress: Progress | None = None,
) -> None:
    """Run a scenario into diagnostics (.csv) or a recording (.h5), a row `every` so much time."""
    warn_if_unstable(scenario)
    with reporting(progress) as report:
        write_data(scenario, path, every, report)
