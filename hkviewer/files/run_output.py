"""Running a scenario into a CSV table of measures, an HDF5 recording, or a summary of its end."""

import csv
import math
from pathlib import Path
from typing import Any

from hkviewer.analysis.elections import hold_election
from hkviewer.analysis.measures import take_measures
from hkviewer.analysis.measures.base import Moment
from hkviewer.analysis.state import State
from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.errors import InputError
from hkviewer.files.file_kinds import RECORDING_SUFFIXES
from hkviewer.files.loading import as_scenario
from hkviewer.files.privacy import warn_of_answers
from hkviewer.files.sampling import frame_steps, run_through, stored_measures
from hkviewer.progress import Progress, no_progress, reporting
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, new_table

_FIRST_COLUMNS = ("time", "q_vv", "d_hat", "base", "swing", "disaffected", "turnout", "estimated")
"""The parties' columns come next, and then newer measures, so that no column changes its place."""


def write_data(
    scenario: Scenario, path: PathLike, every: float | None = None, progress: Progress = no_progress
) -> State:
    """Do as `save_data` does, without its warning on the time step, and return the last state."""
    suffix = Path(path).suffix.lower()
    if suffix == ".csv":
        return _write_table(scenario, path, every, progress)
    if suffix in RECORDING_SUFFIXES:
        from hkviewer.files.recording import write_recording  # Only recordings need h5py.

        warn_of_answers(scenario, path, "share a .csv table of measures instead.")
        return write_recording(scenario, path, every, progress)
    raise InputError(
        "this kind of file cannot be written",
        source=path,
        mend="end the name in .csv for a table, or in .h5 for a recording.",
    )


def _write_table(
    scenario: Scenario, path: PathLike, every: float | None, progress: Progress
) -> State:
    steps = frame_steps(scenario, every)
    measures = stored_measures(scenario)
    header = _table_header(scenario, measures)

    with new_table(path, header) as file:
        writer = csv.DictWriter(file, header)
        writer.writeheader()
        states = run_through(scenario, steps, progress)
        for state, step in zip(states, steps, strict=True):
            writer.writerow(_table_row(scenario, int(step), state, measures))
    return state


def party_columns(party_name: str, dimensions: int) -> list[str]:
    """Return the headings of a party's columns in a table: share:NAME, x1:NAME, x2:NAME and so on.

    The prefixes also keep a spreadsheet from running a name such as =1+1 as a formula.
    """
    columns = [f"share:{party_name}"]
    for axis in range(dimensions):
        columns.append(f"x{axis + 1}:{party_name}")
    return columns


def _table_header(scenario: Scenario, measures: list[str]) -> list[str]:
    header = list(_FIRST_COLUMNS)
    for party in scenario.all_parties:
        header += party_columns(party.name, scenario.space.dimensions)
    header += [name for name in measures if name not in _FIRST_COLUMNS]
    return header


def _table_row(
    scenario: Scenario, step: int, state: State, measures: list[str]
) -> dict[str, float]:
    """Return the cells of one row by column, without undefined measures and absent parties."""
    moment = Moment(state, scenario.election)
    values = take_measures(moment, measures)
    row = {name: value for name, value in values.items() if not math.isnan(value)}
    row["time"] = scenario.time_at(step)
    row["estimated"] = int(moment.diagnostics.estimated)

    shares = moment.tally.shares
    positions = state.parties.tolist()
    for party, share, position in zip(state.setup.parties, shares, positions, strict=True):
        columns = party_columns(party.name, scenario.space.dimensions)
        row.update(zip(columns, [share, *position], strict=True))
    return row


def final_state(scenario: Scenario, progress: Progress = no_progress) -> State:
    """Run the scenario to its end and return that state. Progress is counted in steps."""
    states = list(run_through(scenario, [scenario.steps], progress))
    return states[0]


def summary_of(scenario: Scenario, state: State) -> dict[str, Any]:
    """Describe the last `state` of a run, as `hkviewer run --json` prints it.

    A measure that is not defined there is None.
    """
    election = hold_election(state, scenario.election)
    moment = Moment(state, scenario.election)

    measures = {}
    for name, value in take_measures(moment).items():
        measures[name] = None if math.isnan(value) else value

    parties = []
    for index, name in enumerate(election.parties):
        party = {
            "name": name,
            "position": state.parties[index].tolist(),
            "share": election.shares[index],
            "seats": election.seats[index],
        }
        parties.append(party)

    return {
        "time": scenario.time_at(scenario.steps),
        "steps": scenario.steps,
        "method": scenario.method,
        **measures,
        "estimated": moment.diagnostics.estimated,
        "parties": parties,
        "plurality": election.plurality,
        "runoff": election.runoff,
        "condorcet": election.condorcet,
    }


def save_data(
    scenario: Scenario | PathLike,
    path: PathLike,
    *,
    every: float | None = None,
    progress: Progress | bool | None = None,
) -> None:
    """Run a scenario to its end, into a table of measures or a recording.

    A table has a row for each moment: the `time`, each measure, and each party's share of the vote
    and position, as `share:NAME`, `x1:NAME` and so on. A recording also holds every voter's
    position, and the scenario, which `load` finds there. A failed or stopped run leaves an
    existing file as it was.

    Args:
        scenario: A `Scenario`, or a preset's name or a path that `load` takes.
        path: A .csv file for a table, or an .h5 or .hdf5 file for a recording.
        every: The simulated time between moments, rounded to whole steps. The start and the end
            are always written. By default there are up to about 500, and fewer in the recording
            of a big crowd.
        progress: A function of (done, total) in steps, or True for a tqdm bar. If the function
            raises, the run stops.

    Raises:
        InputError: If the path has another suffix, if `every` is not positive or gives more than
            ten million moments, or if the file cannot be written or the disk has no room for it.

    Warns:
        InputWarning: If the time step is unstable at any time in the scenario.

    Example:
        >>> scenario = hk.load("party-base").replace({"voters.count": 50, "run.duration": 2})
        >>> hk.save_data(scenario, "run.csv", every=1)
        >>> np.genfromtxt("run.csv", delimiter=",", names=True)["time"].tolist()
        [0.0, 1.0, 2.0]
    """
    scenario = as_scenario(scenario)
    warn_if_unstable(scenario)
    with reporting(progress, "steps") as report:
        write_data(scenario, path, every, report)
