"""A run's data as a file: a CSV table of diagnostics, or an HDF5 recording."""

import csv
from pathlib import Path

from hkviewer.analysis.diagnostics import diagnose
from hkviewer.analysis.elections import shares_of, votes_of
from hkviewer.analysis.state import State
from hkviewer.errors import InputError
from hkviewer.files.frames import Progress, frame_steps, states, unwatched
from hkviewer.files.opening import RECORDING_SUFFIXES
from hkviewer.playback.trace import SERIES
from hkviewer.scenario.core import Scenario
from hkviewer.storage import PathLike, replacing


def write_data(
    scenario: Scenario, path: PathLike, every: float | None = None, progress: Progress = unwatched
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
            found, votes = diagnose(state), votes_of(state, scenario.election)
            rows = zip(state.setup.parties, shares_of(votes).tolist(), state.parties.tolist(), strict=True)
            present = {party.id: [share, *position] for party, share, position in rows}
            writer.writerow(
                [
                    scenario.time_at(step),
                    *(getattr(found, name) for name in SERIES[:-1]),
                    int(votes.sum()) / state.count,
                    int(found.estimated),
                    *(x for party in everyone for x in present.get(party.id, [""] * len(fields))),
                ]
            )
    return state
