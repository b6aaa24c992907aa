"""A run's data as a file: a CSV table of diagnostics, or an HDF5 recording."""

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
from hkviewer.files.sampling import frame_steps, states, stored_measures
from hkviewer.progress import Progress, no_progress, reporting
from hkviewer.scenario.scenario import Scenario
from hkviewer.storage import PathLike, new_table

_FIRST_COLUMNS = ("time", "q_vv", "d_hat", "base", "swing", "disaffected", "turnout", "estimated")
"""Later measures follow the parties' columns, so that no column ever changes its place."""


def write_data(
    scenario: Scenario, path: PathLike, every: float | None = None, progress: Progress = no_progress
) -> State:
    """Run a scenario into a file, as `save_data` does but without its warning on the time step.

    Args:
        scenario: What to run.
        path: A .csv file for a table, or an .h5 or .hdf5 file for a recording.
        every: The simulated time between rows or frames; by default, there are up to about 500.
        progress: Hears of (done, total) in steps.

    Returns:
        The last state.

    Raises:
        InputError: If the suffix or `every` is not allowed, or the file cannot be written.
    """
    suffix = Path(path).suffix.lower()
    if suffix in RECORDING_SUFFIXES:
        from hkviewer.files.recording import write_recording

        warn_of_answers(scenario, path, "share a .csv table of measures instead.")
        return write_recording(scenario, path, every, progress)
    if suffix != ".csv":
        raise InputError(
            "this kind of file cannot be written",
            source=path,
            mend="end the name in .csv for a table, or in .h5 for a recording.",
        )
    steps, everyone = frame_steps(scenario, every), scenario.all_parties
    fields = ["share", *(f"x{axis + 1}" for axis in range(scenario.space.dimensions))]
    # The prefix also keeps a name such as =1+1 from running as a formula.
    of_parties = [f"{field}:{party.name}" for party in everyone for field in fields]
    taken = stored_measures(scenario)
    header = list(dict.fromkeys([*_FIRST_COLUMNS, *of_parties, *taken]))
    with new_table(path, header) as file:
        writer = csv.DictWriter(file, header)
        writer.writeheader()
        for state, step in zip(states(scenario, steps, progress), steps, strict=True):
            moment = Moment(state, scenario.election)
            row = {name: x for name, x in take_measures(moment, taken).items() if not math.isnan(x)}
            row |= {
                "time": scenario.time_at(int(step)),
                "estimated": int(moment.diagnostics.estimated),
            }
            parties = (state.setup.parties, moment.tally.shares, state.parties.tolist())
            for party, share, position in zip(*parties, strict=True):
                row |= zip((f"{f}:{party.name}" for f in fields), (share, *position), strict=True)
            writer.writerow(row)
    return state


def final_state(scenario: Scenario, progress: Progress = no_progress) -> State:
    """Run `scenario` to its end and return that state. `progress` hears of the steps."""
    (state,) = states(scenario, [scenario.steps], progress)
    return state


def summary_of(scenario: Scenario, state: State) -> dict[str, Any]:
    """Return `state`, the end of the run of `scenario`, as `hkviewer run --json` prints it.

    A measure that is not defined there is None.
    """
    election, moment = hold_election(state, scenario.election), Moment(state, scenario.election)
    parties = zip(
        election.parties, state.parties.tolist(), election.shares, election.seats, strict=True
    )
    return {
        "time": scenario.time_at(scenario.steps),
        "steps": scenario.steps,
        "method": scenario.method,
        **{name: None if math.isnan(x) else x for name, x in take_measures(moment).items()},
        "estimated": moment.diagnostics.estimated,
        "parties": [
            dict(zip(("name", "position", "share", "seats"), row, strict=True)) for row in parties
        ],
        **{k: getattr(election, k) for k in ("plurality", "runoff", "condorcet")},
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
        scenario: What to run, or what `load` takes.
        path: A .csv file for a table, or an .h5 or .hdf5 file for a recording.
        every: The simulated time between moments, rounded to whole steps. The start and the end
            are always written. By default there are up to about 500, and fewer in the recording
            of a big crowd.
        progress: A function of (done, total) in steps, or True for a tqdm bar. If the function
            raises, the run stops.

    Raises:
        InputError: If the suffix is another, if `every` is not positive or gives more than ten
            million moments, or if the file cannot be written or the disk has no room for it.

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
