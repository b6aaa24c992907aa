"""The course of a run as arrays, and those arrays as an xarray Dataset."""

import math
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import nullcontext
from itertools import islice
from typing import Any

import numpy as np

from hkviewer.analysis.measures import MEASURES, take_measures
from hkviewer.analysis.measures.base import Moment
from hkviewer.analysis.state import State
from hkviewer.engine.electorate import group_labels
from hkviewer.engine.engine import Engine
from hkviewer.engine.stepper import step_cost
from hkviewer.errors import InputError, brief
from hkviewer.playback.pacing import measuring_cost
from hkviewer.scenario.missing_values import array_with_nan
from hkviewer.scenario.scenario import Scenario
from hkviewer.scripting.simulation import Simulation, simulation_on
from hkviewer.storage import readable_size

OwnMeasures = Mapping[str, Callable[[Simulation], float]]
CONSENSUS = 0.8
"""From this D̂ on, voters and parties are a fifth as far apart as by chance."""
_DIMENSIONS = {
    "voters": ("time", "voter", "axis"),
    "parties": ("time", "party", "axis"),
    "share": ("time", "party"),
    "winner": (),
    "time_to_consensus": (),
}
_RESERVED = {*_DIMENSIONS, *MEASURES, "time", "voter", "party", "axis", "run", "seed", "group"}


def checked_measures(measures: OwnMeasures | None) -> OwnMeasures:
    """Return a caller's own `measures` as a dict, or raise InputError if they cannot be used."""
    if not isinstance(measures, Mapping | None):
        mend = 'give functions by name, like {"mine": lambda sim: sim.voters.std()}.'
        mend += " All built-in measures are taken anyway."
        raise InputError(f"cannot be {brief(measures)}", key="measures", mend=mend)
    for name, function in (measures or {}).items():
        if not isinstance(name, str) or name in _RESERVED:
            mend = "it is built in, so pick another." if name in _RESERVED else "use a text."
            raise InputError(f"cannot use the name {name!r}", key="measures", mend=mend)
        if not callable(function):
            raise InputError(f"has no function for {name!r}", key="measures", mend="give one.")
    return dict(measures or {})


def check_memory(scenario: Scenario, frames: int, voters: bool, own: int) -> None:
    """Raise InputError unless so many `frames` of `scenario` fit in the memory that is free.

    They hold the `voters` or not, and `own` measures besides the usual ones.
    """
    import psutil

    d, parties = scenario.space.dimensions, len(scenario.all_parties)
    size = (
        8 * frames * (voters * scenario.voters.count * d + parties * (d + 1) + len(MEASURES) + own)
    )
    if size > (free := psutil.virtual_memory().available) * 0.8:
        raise InputError(
            f"the result would take {readable_size(size)}, and {readable_size(free)} is free.",
            key="every",
            mend="Raise it, ask for less, or write a recording with save_data and open that.",
        )


_MEASURING = threading.Lock()
"""Measuring a small crowd is many short calls. Threads that do it at once spend their time handing
over the GIL, so they take turns, many states at a time, and the others step meanwhile."""
_MOSTLY_PYTHON = 5e5
"""Measuring counts as such while its kernels take fewer nanoseconds than this."""
_IN_A_TURN = 32


def _samples(
    engine: Engine, steps: list[int], own: OwnMeasures, alive: Callable[[], object] | None
) -> Iterator[tuple[State, dict[str, float]]]:
    """Yield the state at each of `steps`, with the caller's `own` measures of it."""
    if not own and not alive:  # Then the engine may run ahead.
        yield from ((state, {}) for state in engine.states_at(steps))
        return
    sim, chunk = simulation_on(engine), math.ceil(1e7 / step_cost(engine.scenario))
    for step in steps:
        while engine.step < step:
            if alive:
                alive()
            engine.advance(min(chunk, step - engine.step))
        yield engine.state(), take_own(own, sim)


def course_of(
    engine: Engine,
    steps: np.ndarray,
    own: OwnMeasures,
    voters: bool = False,
    alive: Callable[[], object] | None = None,
) -> dict[str, np.ndarray]:
    """Make a run, and return an array for each variable of its Dataset.

    Args:
        engine: It stands at its start.
        steps: The rising steps to sample.
        own: The caller's measures.
        voters: Whether the voters' positions are kept.
        alive: Called every few milliseconds. It may raise to stop.
    """
    scenario = engine.scenario
    names, d = [party.name for party in scenario.all_parties], scenario.space.dimensions
    shapes: dict[str, tuple[int, ...]] = {"voters": (scenario.voters.count, d)} if voters else {}
    shapes |= {"parties": (len(names), d), "share": (len(names),)} | dict.fromkeys(
        (*MEASURES, *own), ()
    )
    arrays = {name: np.full((len(steps), *shape), np.nan) for name, shape in shapes.items()}
    small = measuring_cost(scenario) < _MOSTLY_PYTHON
    samples = enumerate(_samples(engine, steps.tolist(), own, alive))
    while block := list(islice(samples, _IN_A_TURN if small else 1)):
        with _MEASURING if small else nullcontext():
            for row, (state, values) in block:
                moment = Moment(state, scenario.election)
                present = [names.index(party.name) for party in state.setup.parties]
                arrays["parties"][row, present] = state.parties
                arrays["share"][row, present] = moment.tally.shares
                for name, value in (take_measures(moment) | values).items():
                    arrays[name][row] = value
                if voters:
                    arrays["voters"][row] = state.voters
    return arrays


def take_own(own: OwnMeasures, sim: Simulation) -> dict[str, float]:
    """Return a caller's `own` measures of `sim`. One that misbehaves raises InputError.

    A missing value, which is None, pandas.NA or a masked number, becomes NaN.
    """
    return {name: _own(name, take, sim) for name, take in own.items()}


def _own(name: str, take: Callable[[Simulation], float], sim: Simulation) -> float:
    step = sim.steps
    try:
        value = array_with_nan(take(sim))
    except Exception as error:
        error.add_note(f"This happened in the measure {name!r}, at time {sim.time:g}.")
        raise
    if sim.steps != step:
        raise InputError(f"the measure {name!r} moved the run", mend="let it only read from `sim`.")
    if value.size != 1 or value.dtype.kind not in "biuf":
        raise InputError(
            f"the measure {name!r} gave {brief(value.tolist())}", mend="return one number."
        )
    return float(value.item())


def _outcome(
    names: list[str], times: np.ndarray, d_hat: np.ndarray, share: np.ndarray
) -> dict[str, Any]:
    """Of one run, or of each along a leading axis."""
    lasting = np.flip(np.logical_and.accumulate(np.flip(d_hat >= CONSENSUS, -1), -1), -1)
    last = np.nan_to_num(share[..., -1, :])
    nobody_first = np.concatenate([np.zeros((*last.shape[:-1], 1)), last], -1)
    return {
        "time_to_consensus": np.where(lasting[..., -1], times[lasting.argmax(-1)], np.nan),
        "winner": np.array(["", *names])[nobody_first.argmax(-1)],
    }


def dataset_of(
    scenario: Scenario, steps: np.ndarray, arrays: dict[str, Any], seeds: list[int] | None = None
) -> Any:
    """Return the Dataset of `scenario` with `arrays`, as `course_of` gives them for `steps`.

    With `seeds`, each array has a leading axis with an entry for each.
    """
    import xarray

    space, names = scenario.space, [party.name for party in scenario.all_parties]
    times = np.array([scenario.time_at(int(step)) for step in steps])
    axes = [space.axis_name(axis) for axis in range(space.dimensions)]
    coordinates: dict[str, Any] = {
        "time": ("time", times, {"long_name": "Time"}),
        "party": np.array(names, str),
        "axis": axes
        if len(set(axes)) == len(axes)
        else [f"{a} ({i})" for i, a in enumerate(axes, 1)],
    }
    if seeds:
        coordinates |= {"run": np.arange(len(seeds)), "seed": ("run", np.array(seeds, np.int64))}
    elif groups := [group.name for group in scenario.voters.groups]:
        coordinates["group"] = ("voter", np.array(groups)[group_labels(scenario)])
    titles = {name: measure.label for name, measure in MEASURES.items()} | {"share": "Vote share"}
    variables = {
        name: xarray.Variable(
            ("run",) * bool(seeds) + _DIMENSIONS.get(name, ("time",)),
            array,
            {"long_name": titles[name]} if name in titles else {},
        )
        for name, array in (
            arrays | _outcome(names, times, arrays["d_hat"], arrays["share"])
        ).items()
    }
    return xarray.Dataset(
        variables, coordinates, {"title": scenario.title, "scenario": scenario.to_toml()}
    )
