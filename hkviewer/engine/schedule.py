"""A scenario's events as scheduled actions: single instructions, each at a whole step.

Scheduled actions know parties by id alone, so a new name, colour or caption changes none of them.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any, Literal, NamedTuple, assert_never

from hkviewer.scenario.events import Add, Drag, Event, Move, Remove, Set
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Party, Setup


class ScheduledAction(NamedTuple):
    """One instruction, carried out when the run arrives at `step`."""

    step: int
    kind: Literal["set", "move", "hold", "release", "add", "remove"]
    subject: Any
    """A `Key` for "set", a `Party` for "add", and otherwise a party's id as text."""
    value: Any = None
    """The new value for "set", or the position for "move" and "hold"."""
    steps: int = 0
    """Over how many steps the value ramps, or the party glides; 0 for a change at once."""


def _anonymous(party: Party) -> Party:
    """Return `party` with its id for a name, and no colour."""
    return replace(party, name=str(party.id), colour=None)


def _drag_actions(
    scenario: Scenario, drag: Drag, start: int, party_id: str
) -> Iterator[ScheduledAction]:
    """Yield a "hold" at each new point of a drag that begins at `start`, then a "release"."""
    previous_point = None
    for time, point in drag.path:
        if point != previous_point:
            yield ScheduledAction(start + scenario.step_at(time), "hold", party_id, point)
        previous_point = point

    last_time, _ = drag.path[-1]
    yield ScheduledAction(start + scenario.step_at(last_time), "release", party_id)


def _actions_of(scenario: Scenario, event: Event, ids: dict[str, str]) -> Iterator[ScheduledAction]:
    """Yield the actions of one event. `ids` leads from a party's name to its id as text."""
    step = scenario.step_at(event.time)
    steps = scenario.step_at(event.over)
    match event.action:
        case Set(values):
            for key, value in values:
                subject = replace(key, name=ids[key.name]) if key.owner == "parties" else key
                yield ScheduledAction(step, "set", subject, value, steps)
        case Move(name, position):
            yield ScheduledAction(step, "move", ids[name], position, steps)
        case Drag(name):
            yield from _drag_actions(scenario, event.action, step, ids[name])
        case Add(party):
            yield ScheduledAction(step, "add", _anonymous(party))
        case Remove(name):
            yield ScheduledAction(step, "remove", ids[name])
        case None:
            pass  # The event is only a caption.
        case _:
            assert_never(event.action)


def _sorted_actions(scenario: Scenario) -> list[ScheduledAction]:
    ids = {party.name: str(party.id) for party in scenario.all_parties}
    actions: list[ScheduledAction] = []
    for event in scenario.events:
        actions += _actions_of(scenario, event, ids)
    return sorted(actions, key=lambda action: action.step)


class Schedule:
    """A run's starting rules and its actions, without the names, colours and captions.

    Attributes:
        actions: The scheduled actions by step, and within a step in the order of their events.
        setup: The rules before any action, with the parties named by their ids.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.actions = _sorted_actions(scenario)
        parties = tuple(_anonymous(party) for party in scenario.parties)
        self.setup = replace(scenario.setup, parties=parties)

        self._action_steps = [action.step for action in self.actions]
        self._parties_by_id = {party.id: party for party in scenario.all_parties}
        # The last argument of `named`, with its result.
        self._last_named: tuple[Setup, Setup] | None = None
        # Two runs are the same up to their first differing action only if these are equal.
        self._starting_conditions = (
            scenario.space.unnamed,
            scenario.voters,
            replace(scenario.run, duration=0.0),
            self.setup,
        )

    def at(self, step: int) -> list[ScheduledAction]:
        """Return the actions at `step`, in the order in which they apply."""
        begin = bisect_left(self._action_steps, step)
        end = bisect_left(self._action_steps, step + 1)
        return self.actions[begin:end]

    def next_after(self, step: int) -> float:
        """Return the first step later than `step` that has an action, or infinity."""
        index = bisect_left(self._action_steps, step + 1)
        if index < len(self._action_steps):
            return self._action_steps[index]
        return math.inf

    def first_difference(self, other: "Schedule") -> float:
        """Return the first step whose actions differ from those of the schedule `other`.

        That is −1 if the runs differ from the start, and infinity if they never differ.
        """
        if self._starting_conditions != other._starting_conditions:
            return -1
        for ours, theirs in zip_longest(self.actions, other.actions):
            if ours != theirs:
                return int(min(action.step for action in (ours, theirs) if action is not None))
        return math.inf

    def named(self, setup: Setup) -> Setup:
        """Return `setup` with the parties' names and colours back in place."""
        if self._last_named is not None:
            last_setup, last_result = self._last_named
            if last_setup is setup:
                return last_result

        parties = []
        for party in setup.parties:
            original = self._parties_by_id[party.id]
            parties.append(replace(party, name=original.name, colour=original.colour))
        result = Setup(setup.model, tuple(parties), setup.groups)
        self._last_named = (setup, result)
        return result
