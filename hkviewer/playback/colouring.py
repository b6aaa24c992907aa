"""Sorting voters into the classes that they are coloured by."""

from functools import lru_cache

import numpy as np

from hkviewer.analysis.elections import abstaining
from hkviewer.analysis.state import State
from hkviewer.engine.electorate import starting_voters
from hkviewer.kernels.counting import DISAFFECTED
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Model, Run, Space, Voters

BY_PARTY = ("allegiance", "vote")
"""Under these colourings a class is a party's index, SWING or DISAFFECTED, and follows position.
Under the others it counts from 0, and each voter keeps its own."""
START_CLASSES = 9


@lru_cache(maxsize=2)
def _start_classes(space: Space, voters: Voters, seed: int, axis: int) -> np.ndarray:
    unused = Model(0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
    start = starting_voters(Scenario("", "", space, voters, (), unused, Run(1.0, 0.0, seed)))
    shares = start[:, axis] / space.size[axis]
    return np.asarray(np.minimum(shares * START_CLASSES, START_CLASSES - 1).astype(np.int8))


def class_count(colouring: str, scenario: Scenario) -> int:
    """Return how many classes voters keep for good under `colouring` in `scenario`."""
    return {"start": START_CLASSES, "group": max(len(scenario.voters.groups), 1)}.get(colouring, 1)


def voter_classes(colouring: str, scenario: Scenario, state: State, axis: int = 0) -> np.ndarray:
    """Return each voter's class, int8 (N_v,), under `colouring`, in a `state` of `scenario`.

    Starting opinions are those on the issue `axis`.
    """
    if colouring == "allegiance":
        return state.allegiance
    if colouring == "vote":
        if not abstaining(scenario.election):
            return state.census.nearest
        at_home = state.census.allegiance == DISAFFECTED
        return np.where(at_home, np.int8(DISAFFECTED), state.census.nearest)
    if colouring == "start":
        return _start_classes(scenario.space, scenario.voters, scenario.run.seed, axis)
    return state.groups if colouring == "group" else np.zeros(state.count, np.int8)
