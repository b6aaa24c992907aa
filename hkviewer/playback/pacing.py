"""How often a run is sampled and measured."""

import math

from hkviewer.engine.stepper import step_cost
from hkviewer.playback.trace import CAPACITY
from hkviewer.scenario.scenario import Scenario

SAMPLES = 700
"""Across a time axis."""
DEAR = 1.5e7
"""Measurements that cost more nanoseconds than this are taken only for the trace while playing."""


def measuring_cost(scenario: Scenario) -> float:
    """Return roughly the nanoseconds that the measurements of one moment of `scenario` take."""
    count, dimensions = scenario.voters.count, scenario.space.dimensions
    pairs = 0 if dimensions == 1 else min(count * count / 2, 12e6)
    return 1.5e5 + 25 * count + 0.35 * dimensions * pairs


def measured_every(scenario: Scenario, stride: int) -> int:
    """Return every how many samples of `scenario`, `stride` steps apart, are measured.

    That keeps measuring to about a tenth of the time, but no rarer than a small crowd's curves
    need. It is a power of two, so that thinning the trace keeps the measured samples.
    """
    cost = measuring_cost(scenario)
    every = 2 ** max(0, math.ceil(math.log2(10 * cost / step_cost(scenario) / stride)))
    return int(every if cost > DEAR else min(every, 4 if cost < DEAR / 3 else 16))


def trace_stride(scenario: Scenario, furthest: int) -> int:
    """Return the steps between samples once `scenario` has run straight to the step `furthest`."""
    stride = max(1, math.ceil(scenario.steps / SAMPLES))
    while furthest // stride + 1 >= CAPACITY:
        stride *= 2
    return stride


def horizon_of(scenario: Scenario, furthest: int) -> int:
    """Return the step at which the time axis of `scenario` ends, once it has run to `furthest`.

    Past the run's end it grows by halves.
    """
    steps = max(scenario.steps, 1)
    while steps < furthest:
        steps = math.ceil(steps * 1.5)
    return steps
