"""How often a run is sampled and measured, and where its time axis ends.

The samples make up its trace, which the plots over time draw.
"""

import math

from hkviewer.engine.stepper import step_cost
from hkviewer.playback.trace import CAPACITY
from hkviewer.scenario.scenario import Scenario

SAMPLES = 700
"""The number of samples that is aimed for across a time axis."""
COSTLY_NS = 1.5e7
"""While a run plays, measurements that take longer than this are made only for the trace."""

# A rough model of the time that one moment's measurements take.
_FIXED_NS = 1.5e5
_NS_PER_VOTER = 25
_NS_PER_PAIR_AND_AXIS = 0.35
_MOST_PAIRS = 12e6
"""Of a larger crowd's pairs, only a sample is measured."""


def measuring_cost(scenario: Scenario) -> float:
    """Return roughly the nanoseconds that the measurements of one moment take."""
    count = scenario.voters.count
    dimensions = scenario.space.dimensions
    # On a line, voters are sorted, and their pairs need not be visited one by one.
    pairs = 0 if dimensions == 1 else min(count * count / 2, _MOST_PAIRS)
    return _FIXED_NS + _NS_PER_VOTER * count + _NS_PER_PAIR_AND_AXIS * dimensions * pairs


def measured_every(scenario: Scenario, stride: int) -> int:
    """Return n, where every nth sample is measured and the samples are `stride` steps apart.

    That keeps measuring to about a tenth of the time, but a small crowd is measured as often as its
    curves need. n is a power of two, so that thinning the trace keeps the measured samples.
    """
    cost = measuring_cost(scenario)
    samples_for_a_tenth = 10 * cost / step_cost(scenario) / stride
    doublings = max(0, math.ceil(math.log2(samples_for_a_tenth)))
    every: int = 2**doublings

    # The cheaper the measurements, the fewer samples may go without them.
    if cost < COSTLY_NS / 3:
        return min(every, 4)
    if cost <= COSTLY_NS:
        return min(every, 16)
    return every


def trace_stride(scenario: Scenario, furthest: int) -> int:
    """Return the steps between samples, after a run straight from 0 to the step `furthest`."""
    stride = max(1, math.ceil(scenario.steps / SAMPLES))
    while furthest // stride + 1 >= CAPACITY:  # A full trace drops every other sample.
        stride *= 2
    return stride


def horizon_of(scenario: Scenario, furthest: int) -> int:
    """Return the step at which the time axis ends, once the run has reached the step `furthest`.

    When a run plays on past its end, the axis grows by half its length at a time.
    """
    horizon = max(scenario.steps, 1)
    while horizon < furthest:
        horizon = math.ceil(horizon * 1.5)
    return horizon
