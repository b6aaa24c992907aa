"""Whether the voters that a scenario lists as points are the respondents of a survey.

It decides whether a person is warned that a file holds people's answers. `voters.origin` records
it. Where that key is missing, as in older files, it is guessed.
"""

from dataclasses import replace

import numpy as np

from hkviewer.scenario.base import S, ScenarioData
from hkviewer.scenario.types import OTHER, SURVEY, UNKNOWN, Voters

IMPORT_NOTE = (
    "The voters start where the survey puts them. The dynamics are an illustration, not a forecast."
)
"""How the description of an imported scenario ends."""


def origin_of(scenario: ScenarioData) -> str:
    """Return where the voters of `scenario` come from: SURVEY, OTHER or UNKNOWN.

    If it is not recorded, listed points are UNKNOWN where the scenario looks like an import: its
    axes have names, or its description has the words `IMPORT_NOTE`.
    """
    if not scenario.voters.lists_points:
        return OTHER
    if scenario.voters.origin:
        return scenario.voters.origin
    if scenario.space.axes or IMPORT_NOTE in scenario.description:
        return UNKNOWN
    return OTHER


def with_origin(scenario: S, origin: str) -> S:
    """Return `scenario` with voters of that `origin`.

    It is recorded only if the voters are listed as points, and `origin_of` would say otherwise.
    """
    if not scenario.voters.lists_points or origin_of(scenario) == origin:
        return scenario
    return replace(scenario, voters=replace(scenario.voters, origin=origin))


def with_origin_after_change(before: ScenarioData, after: S) -> S:
    """Return `after`, a changed copy of `before`, with the right origin for its voters.

    They keep their origin unless other points have replaced them. Points that replace respondents
    are UNKNOWN, because they may have been worked out from the answers.
    """
    change_sets_origin = after.voters.origin not in (None, before.voters.origin)
    if change_sets_origin:
        return after
    origin = origin_of(before)
    if origin == SURVEY and not _same_people(before.voters, after.voters):
        origin = UNKNOWN
    return with_origin(after, origin)


def _same_people(first: Voters, second: Voters) -> bool:
    """Return whether all the listed points of one are among those of the other."""
    if first.listed_points == second.listed_points:
        return True
    if not (first.lists_points and second.lists_points):
        return False

    first_points = np.vstack([points.array for points in first.listed_points])
    second_points = np.vstack([points.array for points in second.listed_points])
    if first_points.shape[1] != second_points.shape[1]:
        return False

    # If one set holds the other, joining the two adds no new point to it.
    count_in_either = _count_distinct(np.vstack([first_points, second_points]))
    return count_in_either in (_count_distinct(first_points), _count_distinct(second_points))


def _count_distinct(points: np.ndarray) -> int:
    return len(np.unique(points, axis=0))
