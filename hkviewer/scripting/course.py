"""Making a run and sampling its course into arrays, for `record` and `ensemble`.

A run's course is its positions, vote shares and measures over time. Own measures are functions that
the user's script adds to the built-in ones.
"""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from itertools import islice
from typing import NamedTuple

import numpy as np

from hkviewer.analysis.measures import MEASURES, take_measures
from hkviewer.analysis.measures.base import Moment
from hkviewer.analysis.state import State
from hkviewer.engine.engine import Engine
from hkviewer.errors import InputError
from hkviewer.files.sampling import steps_per_batch
from hkviewer.playback.pacing import measuring_cost
from hkviewer.scenario.scenario import Scenario
from hkviewer.scripting.own_measures import OwnMeasures, take_own_measures
from hkviewer.scripting.simulation import simulation_on
from hkviewer.storage import readable_size

_USABLE_SHARE_OF_FREE_MEMORY = 0.8

# Measuring a small crowd is many short calls. Threads that do it at once spend their time handing
# over the GIL, so they take turns, many states at a time, and the others step meanwhile.
_MEASURING_LOCK = threading.Lock()
_STATES_PER_TURN = 32
_SMALL_CROWD_NS = 5e5
"""A crowd of voters counts as small if the compiled loops that measure it take less than this."""


class _Sample(NamedTuple):
    """A state that waits to be measured, and the `row` of the arrays that it will fill."""

    row: int
    state: State
    own_values: dict[str, float]


def check_memory(
    scenario: Scenario, frames: int, own_measures: OwnMeasures, *, keep_voters: bool
) -> None:
    """Raise InputError unless so many `frames` of a course fit in the memory that is free."""
    import psutil

    shapes = _frame_shapes(scenario, own_measures, keep_voters=keep_voters)
    numbers_per_frame = sum(math.prod(shape) for shape in shapes.values())
    size = frames * numbers_per_frame * np.dtype(float).itemsize
    free = psutil.virtual_memory().available
    if size > free * _USABLE_SHARE_OF_FREE_MEMORY:
        raise InputError(
            f"the result would take {readable_size(size)}, and {readable_size(free)} is free.",
            key="every",
            mend="Raise it, ask for less, or write a recording with save_data and open that.",
        )


def _frame_shapes(
    scenario: Scenario, own_measures: OwnMeasures, *, keep_voters: bool
) -> dict[str, tuple[int, ...]]:
    """Return the shape of one frame in each array of a course, by the array's name."""
    dimensions = scenario.space.dimensions
    party_count = len(scenario.all_parties)

    shapes: dict[str, tuple[int, ...]] = {}
    if keep_voters:
        shapes["voters"] = (scenario.voters.count, dimensions)
    shapes["parties"] = (party_count, dimensions)
    shapes["share"] = (party_count,)
    for name in [*MEASURES, *own_measures]:
        shapes[name] = ()
    return shapes


def course_of(
    engine: Engine,
    steps: np.ndarray,
    own_measures: OwnMeasures,
    *,
    keep_voters: bool = False,
    heartbeat: Callable[[], object] | None = None,
) -> dict[str, np.ndarray]:
    """Run an `engine` from its start, and return an array for each variable of the run's Dataset.

    Each array has a row for each of `steps`, which must rise. A party is NaN while it is absent.
    `heartbeat` is called every few milliseconds, and may raise to stop the run.
    """
    scenario = engine.scenario
    party_indices = {party.name: index for index, party in enumerate(scenario.all_parties)}
    shapes = _frame_shapes(scenario, own_measures, keep_voters=keep_voters)
    arrays = {name: np.full((len(steps), *shape), np.nan) for name, shape in shapes.items()}

    is_small_crowd = measuring_cost(scenario) < _SMALL_CROWD_NS
    turn_length = _STATES_PER_TURN if is_small_crowd else 1
    lock = _MEASURING_LOCK if is_small_crowd else nullcontext()

    samples = _samples(engine, steps.tolist(), own_measures, heartbeat)
    while turn := list(islice(samples, turn_length)):  # The engine steps here, without the lock.
        with lock:
            for sample in turn:
                _measure_into(arrays, sample, scenario, party_indices)
    return arrays


def _samples(
    engine: Engine,
    steps: list[int],
    own_measures: OwnMeasures,
    heartbeat: Callable[[], object] | None,
) -> Iterator[_Sample]:
    """Yield the state at each of `steps`, with the script's own measures of it."""
    if not own_measures and heartbeat is None:
        # Nobody looks at the engine itself, so it may run ahead of the states that it has given.
        for row, state in enumerate(engine.states_at(steps)):
            yield _Sample(row, state, own_values={})
        return

    sim = simulation_on(engine)
    batch = steps_per_batch(engine.scenario)
    for row, step in enumerate(steps):
        while engine.step < step:
            if heartbeat is not None:
                heartbeat()
            engine.advance(min(batch, step - engine.step))
        yield _Sample(row, engine.state(), take_own_measures(own_measures, sim))


def _measure_into(
    arrays: dict[str, np.ndarray],
    sample: _Sample,
    scenario: Scenario,
    party_indices: dict[str, int],
) -> None:
    """Fill the sample's row in each of `arrays`."""
    row, state, own_values = sample
    moment = Moment(state, scenario.election)

    present = [party_indices[party.name] for party in state.setup.parties]
    arrays["parties"][row, present] = state.parties
    arrays["share"][row, present] = moment.tally.shares

    values = take_measures(moment) | own_values
    for name, value in values.items():
        arrays[name][row] = value
    if "voters" in arrays:
        arrays["voters"][row] = state.voters
