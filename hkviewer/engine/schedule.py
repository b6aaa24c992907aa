"""A scenario's events as scheduled actions: single instructions, each at a whole step.

Scheduled actions know parties by id alone, so a new name, colour or caption changes none of them.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any, Literal, NamedTuple

from hkviewer.scenario.events import Add, Drag, Move, Remove, Set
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
    """How many steps a ramp or glide lasts; 0 for a change at once."""


def _anonymous(party: Party) -> Party:
    """Return `party` with its id for a name, and no colour."""
    return replace(party, name=str(party.id), colour=None)


def _actions(scenario: Scenario) -> Iterator[ScheduledAction]:
    """Yield the events' actions. A drag becomes a "hold" at each new point, then a "release"."""
    ids = {party.name: str(party.id) for party in scenario.all_parties}
    for event in scenario.events:
        step, steps = scenario.step_at(event.time), scenario.step_at(event.over)
        match event.action:
            case Set(values):
                for key, value in values:
                    subject = replace(key, name=ids[key.name]) if key.owner == "parties" else key
                    yield ScheduledAction(step, "set", subject, value, steps)
            case Move(name, to):
                yield ScheduledAction(step, "move", ids[name], to, steps)
            case Drag(name, path):
                previous = None
                for time, at in path:
                    if at != previous:
                        yield ScheduledAction(step + scenario.step_at(time), "hold", ids[name], at)
                    previous = at
                yield ScheduledAction(step + scenario.step_at(path[-1][0]), "release", ids[name])
            case Add(party):
                yield ScheduledAction(step, "add", _anonymous(party))
            case Remove(name):
                yield ScheduledAction(step, "remove", ids[name])


class Schedule:
    """All that decides the course of a run, and nothing that only decorates it.

    Attributes:
        actions: The scheduled actions by step, and within a step in the order of their events.
        setup: The rules before any action, with the parties named by their ids.
    """

    def __init__(self, scenario: Scenario) -> None:
        """Work out the schedule of `scenario`."""
        self.actions = sorted(_actions(scenario), key=lambda action: action.step)
        self._steps = [action.step for action in self.actions]
        self.setup = replace(scenario.setup, parties=tuple(map(_anonymous, scenario.parties)))
        self._parties = {party.id: party for party in scenario.all_parties}
        self._named: tuple[Setup, Setup] | None = None
        self._start = (
            scenario.space.unnamed,
            scenario.voters,
            replace(scenario.run, duration=0.0),
            self.setup,
        )

    def at(self, step: int) -> list[ScheduledAction]:
        """Return the actions at `step`, in the order in which they apply."""
        return self.actions[bisect_left(self._steps, step) : bisect_left(self._steps, step + 1)]

    def next_after(self, step: int) -> float:
        """Return the first step later than `step` that has an action, or infinity."""
        index = bisect_left(self._steps, step + 1)
        return self._steps[index] if index < len(self._steps) else math.inf

    def first_difference(self, other: "Schedule") -> float:
        """Return the first step whose actions differ from those of the schedule `other`.

        That is −1 if the runs start apart, and infinity if they are one.
        """
        if self._start != other._start:
            return -1
        for ours, theirs in zip_longest(self.actions, other.actions):
            if ours != theirs:
                return int(min(action.step for action in (ours, theirs) if action))
        return math.inf

    def named(self, setup: Setup) -> Setup:
        """Return `setup` with the parties' names and colours back in place."""
        if (known := self._named) and known[0] is setup:
            return known[1]
        parties_now = (self._parties[party.id] for party in setup.parties)
        parties = (
            replace(party, name=party_now.name, colour=party_now.colour)
            for party, party_now in zip(setup.parties, parties_now, strict=True)
        )
        self._named = known = setup, Setup(setup.model, tuple(parties), setup.groups)
        return known[1]
