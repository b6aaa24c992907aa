"""Choosing the steps and measures that go into a table or a recording, and running to each step."""

import math
import time
from collections.abc import Iterable, Iterator

import numpy as np

from hkviewer.analysis.measures import MEASURES
from hkviewer.analysis.state import State
from hkviewer.engine.engine import Engine
from hkviewer.engine.stepper import step_cost
from hkviewer.errors import Name, option
from hkviewer.progress import Progress
from hkviewer.scenario.parameters import number
from hkviewer.scenario.scenario import Scenario

MAX_FRAMES = 10_000_000
USUAL_INTERVALS = 500
_MAX_VOTERS_FOR_ALL_MEASURES = 20_000
_BATCH_NS = 1e7
_SECONDS_BETWEEN_REPORTS = 0.1


def frame_steps(
    scenario: Scenario, every: float | None, max_intervals: int = USUAL_INTERVALS
) -> np.ndarray:
    """Return evenly spaced steps from the start of the run, followed by its last step.

    `every` is the simulated time between them, rounded to whole steps and at least one. If it is
    None, the run is cut into at most `max_intervals` intervals.

    Raises:
        InputError: `every` is not positive, or gives more than `MAX_FRAMES` frames.
    """
    if every is None:
        stride = math.ceil(scenario.steps / max_intervals)
    else:
        interval = number(every, option("the time between frames", "--every"), low=1e-12)
        stride = round(interval / scenario.run.dt)
    stride = min(max(stride, 1), scenario.steps + 1)

    _check_frame_count(scenario.steps // stride)
    return np.append(np.arange(0, scenario.steps, stride), scenario.steps)


def _check_frame_count(count: int) -> None:
    name = Name("the number of frames (raise --every)", key="every", plain="the number of frames")
    number(count, name, high=MAX_FRAMES)


def steps_per_batch(scenario: Scenario) -> int:
    """Return the number of steps that take about 10 ms. Between batches a job can be stopped."""
    return math.ceil(_BATCH_NS / step_cost(scenario))


def run_through(scenario: Scenario, steps: Iterable[int], progress: Progress) -> Iterator[State]:
    """Run the scenario, and yield its state at each of `steps`, which must rise.

    Progress is counted in steps. It is reported after each state, and ten times a second between.
    """
    engine = Engine(scenario)
    batch = steps_per_batch(scenario)
    total = max(scenario.steps, 1)
    last_report = time.monotonic()
    progress(0, total)

    for step in map(int, steps):
        while engine.step < step:
            engine.advance(min(batch, step - engine.step))
            if time.monotonic() - last_report > _SECONDS_BETWEEN_REPORTS:
                last_report = time.monotonic()
                progress(engine.step, total)
        yield engine.state()
        done = step if scenario.steps else total  # A run of no steps is complete at once.
        progress(done, total)


def stored_measures(scenario: Scenario) -> list[str]:
    """Return the names of the measures that a table or a recording holds.

    Costly measures are marked `on_demand`. With many voters they would slow the run, so then only
    those that the scenario plots, in `view.curves`, are taken.
    """
    if scenario.voters.count <= _MAX_VOTERS_FOR_ALL_MEASURES:
        return list(MEASURES)
    return [
        name
        for name, measure in MEASURES.items()
        if not measure.on_demand or name in scenario.view.curves
    ]
