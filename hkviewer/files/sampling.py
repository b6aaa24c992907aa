"""The moments of a run that go into a table or a recording."""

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
_FEW = 20_000
_REPORT_EVERY = 0.1
"""Seconds."""


def frame_steps(scenario: Scenario, every: float | None, frames: int = 500) -> np.ndarray:
    """Return evenly spaced steps of `scenario` from the start, and its last step.

    `every` is the simulated time between them, rounded to whole steps and at least one. If it is
    None, the run is cut into at most `frames` intervals.

    Raises:
        InputError: `every` is not positive, or gives more than `MAX_FRAMES` frames.
    """
    if every is None:
        stride = math.ceil(scenario.steps / frames)
    else:
        stride = round(
            number(every, option("the time between frames", "--every"), 1e-12) / scenario.run.dt
        )
    stride = min(max(stride, 1), scenario.steps + 1)
    number(
        scenario.steps // stride,
        Name("the number of frames (raise --every)", "every", "the number of frames"),
        high=MAX_FRAMES,
    )
    return np.append(np.arange(0, scenario.steps, stride), scenario.steps)


def states(scenario: Scenario, steps: Iterable[int], progress: Progress) -> Iterator[State]:
    """Run `scenario`, and yield its state at each of the rising `steps`.

    `progress` hears of steps after each state, and by the clock in between.
    """
    engine, total, reported = Engine(scenario), max(scenario.steps, 1), time.monotonic()
    chunk = math.ceil(1e7 / step_cost(scenario))
    progress(0, total)
    for step in map(int, steps):
        while engine.step < step:
            engine.advance(min(chunk, step - engine.step))
            if time.monotonic() - reported > _REPORT_EVERY:
                reported = time.monotonic()
                progress(engine.step, total)
        yield engine.state()
        progress(step if scenario.steps else total, total)


def stored_measures(scenario: Scenario) -> list[str]:
    """Return the measures that a table or a recording of `scenario` holds.

    Those on demand would slow a big crowd, so there only its `view.curves` are taken.
    """
    few = scenario.voters.count <= _FEW
    return [n for n, m in MEASURES.items() if few or not m.on_demand or n in scenario.view.curves]
