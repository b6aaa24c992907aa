"""`record`, which gives the course of one run as an xarray Dataset."""

from typing import Any

from hkviewer.engine.engine import Engine
from hkviewer.engine.polls import warn_of_idle_strategies
from hkviewer.engine.step_size import warn_if_unstable
from hkviewer.files.file_kinds import is_recording
from hkviewer.files.loading import as_scenario
from hkviewer.files.sampling import frame_steps
from hkviewer.progress import Progress, reporting
from hkviewer.scenario.presets import preset_names
from hkviewer.scenario.scenario import Scenario
from hkviewer.scripting.course import check_memory, course_of
from hkviewer.scripting.datasets import dataset_of
from hkviewer.scripting.own_measures import OwnMeasures, checked_measures
from hkviewer.storage import PathLike


def record(
    scenario: Scenario | PathLike,
    every: float | None = None,
    measures: OwnMeasures | None = None,
    *,
    voters: bool = True,
    progress: Progress | bool | None = None,
) -> Any:
    """Run a scenario to its end, and return its course as an xarray Dataset.

    A recording is not run again unless `every` or `measures` is given. Its voters are read only
    as they are used, so it may be larger than memory. `close()` on the Dataset frees the file.
    A copy or a pickle of it reads from the same file, unless `load()` has been called first.

    Args:
        scenario: A `Scenario`, or a preset's name or a path that `load` takes.
        every: The simulated time between moments, rounded to whole steps; by default 1. The start
            and the end are always among them.
        measures: Your own measures, by name. Each is a function that takes the `Simulation` and
            returns a number. None, `pandas.NA` and a masked number are stored as NaN.
        voters: Whether to keep the voters' positions.
        progress: A function of (done, total) in steps, or True for a tqdm bar.

    Returns:
        A Dataset with `voters` (time, voter, axis), `parties` (time, party, axis), their vote
        `share` (time, party), and each measure (time). A party is NaN while it is absent. `winner`
        names the party with the most votes at the end. `time_to_consensus` is the moment from
        which D̂ stays at 0.8 or more, or NaN. The attribute `scenario` is its TOML.

    Raises:
        InputError: If an argument is not allowed, or the result would not fit in memory.

    Example:
        >>> scenario = hk.load("party-base").replace({"voters.count": 50, "run.duration": 4})
        >>> run = hk.record(scenario, every=2, measures={"lowest": lambda sim: sim.voters.min()})
        >>> run.voters.shape, run.lowest.dims, float(run.parties.sel(party="Left", time=0)[0])
        ((3, 50, 1), ('time',), 0.25)
    """
    source = scenario
    scenario = as_scenario(source)
    own_measures = checked_measures(measures)

    can_use_stored_frames = every is None and not own_measures
    if can_use_stored_frames and not isinstance(source, Scenario) and _names_recording(source):
        from hkviewer.scripting.stored_run import open_recording  # Only recordings need h5py.

        return open_recording(source, keep_voters=voters)

    steps = frame_steps(scenario, 1.0 if every is None else every)
    check_memory(scenario, len(steps), own_measures, keep_voters=voters)
    warn_if_unstable(scenario)
    warn_of_idle_strategies(scenario)

    engine = Engine(scenario)
    total = scenario.steps
    with reporting(progress, "steps") as report:

        def report_step() -> None:
            report(engine.step, total)

        arrays = course_of(engine, steps, own_measures, keep_voters=voters, heartbeat=report_step)
        report(total, total)
    return dataset_of(scenario, steps, arrays)


def _names_recording(source: PathLike) -> bool:
    return source not in preset_names() and is_recording(source)
