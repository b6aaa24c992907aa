"""Sorting voters into the classes that they are coloured by.

A colouring is "allegiance", "vote", "start", "group" or "none". Under the first two, a voter's
class follows its position, and is a party's index, SWING or DISAFFECTED. Under the others, classes
count from 0 and each voter keeps its class for the whole run.
"""

from functools import lru_cache

import numpy as np

from hkviewer.analysis.elections import abstaining
from hkviewer.analysis.state import State
from hkviewer.engine.electorate import starting_voters
from hkviewer.kernels.counting import DISAFFECTED
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Model, Run, Space, Voters

BY_PARTY = ("allegiance", "vote")
START_CLASSES = 9
"""The colouring "start" divides an issue into this many equal stretches."""


@lru_cache(maxsize=2)
def _start_classes(space: Space, voters: Voters, seed: int, axis: int) -> np.ndarray:
    """Return the stretch of the issue `axis` in which each voter starts.

    It takes only what decides the start, not a scenario, so that other edits still hit the cache.
    """
    unused_model = Model(
        mu_vv=0, r_vv=0, mu_pv=0, r_pv=0, mu_vp=0, r_vp=0, mu_pp=0, r_pp=0, sigma_v=0, sigma_p=0
    )
    scenario = Scenario(
        title="",
        description="",
        space=space,
        voters=voters,
        parties=(),
        model=unused_model,
        run=Run(dt=1.0, duration=0.0, seed=seed),
    )
    along_issue = starting_voters(scenario)[:, axis] / space.size[axis]
    classes = np.minimum(along_issue * START_CLASSES, START_CLASSES - 1)
    return np.asarray(classes.astype(np.int8))


def _vote_classes(scenario: Scenario, state: State) -> np.ndarray:
    census = state.census
    if not abstaining(scenario.election):
        return census.nearest
    stays_at_home = census.allegiance == DISAFFECTED
    return np.where(stays_at_home, np.int8(DISAFFECTED), census.nearest)


def kept_class_count(colouring: str, scenario: Scenario) -> int:
    """Return the number of classes that voters keep for the whole run, or 1 if they keep none."""
    if colouring == "start":
        return START_CLASSES
    if colouring == "group":
        return max(len(scenario.voters.groups), 1)
    return 1


def voter_classes(colouring: str, scenario: Scenario, state: State, axis: int = 0) -> np.ndarray:
    """Return each voter's class, as int8 (N_v,). "start" goes by the opinion on issue `axis`."""
    if colouring == "allegiance":
        return state.allegiance
    if colouring == "vote":
        return _vote_classes(scenario, state)
    if colouring == "start":
        return _start_classes(scenario.space, scenario.voters, scenario.run.seed, axis)
    if colouring == "group":
        return state.groups
    return np.zeros(state.count, np.int8)
