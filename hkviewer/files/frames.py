"""The moments of a run that go into a table or a recording."""

import math
from collections.abc import Iterator

from hkviewer.analysis.state import State
from hkviewer.engine.core import Engine
from hkviewer.progress import Progress
from hkviewer.scenario.core import Scenario
from hkviewer.scenario.parameters import number


def frame_steps(scenario: Scenario, every: float | None, frames: int = 500) -> list[int]:
    """Evenly spaced steps from the start, and the last step."""
    if every is None:
        stride = math.ceil(scenario.steps / frames)
    else:
        stride = round(number(every, "the time between frames (--every)", 1e-12) / scenario.run.dt)
    stride = max(stride, 1)
    number(scenario.steps // stride, "the number of frames (raise --every)", high=10_000_000)
    return [*range(0, scenario.steps, stride), scenario.steps]


def states(scenario: Scenario, steps: list[int], progress: Progress) -> Iterator[State]:
    engine = Engine(scenario)
    for done, step in enumerate(steps, 1):
        engine.advance(step - engine.step)
        yield engine.state()
        progress(done, len(steps))
