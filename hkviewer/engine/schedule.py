"""A scenario's events as cues: single instructions, each at a whole step.

Cues know parties by id alone, so a new name, colour or caption changes none of them.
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


class Cue(NamedTuple):
    step: int
    kind: Literal["set", "move", "hold", "release", "add", "remove"]
    subject: Any
    value: Any = None
    steps: int = 0
    """How long a ramp or glide lasts."""


def _anonymous(party: Party) -> Party:
    return replace(party, name=str(party.id), colour=None)


def _cues(scenario: Scenario) -> Iterator[Cue]:
    ids = {party.name: str(party.id) for party in scenario.all_parties}
    for event in scenario.events:
        step, steps = scenario.step_at(event.time), scenario.step_at(event.over)
        match event.action:
            case Set(values):
                for key, value in values:
                    subject = replace(key, name=ids[key.name]) if key.owner == "parties" else key
                    yield Cue(step, "set", subject, value, steps)
            case Move(name, to):
                yield Cue(step, "move", ids[name], to, steps)
            case Drag(name, path):
                previous = None
                for time, at in path:
                    if at != previous:
                        yield Cue(step + scenario.step_at(time), "hold", ids[name], at)
                    previous = at
                yield Cue(step + scenario.step_at(path[-1][0]), "release", ids[name])
            case Add(party):
                yield Cue(step, "add", _anonymous(party))
            case Remove(name):
                yield Cue(step, "remove", ids[name])


class Script:
    """All that decides the course of a run, and nothing that only decorates it."""

    def __init__(self, scenario: Scenario) -> None:
        self.cues = sorted(_cues(scenario), key=lambda cue: cue.step)
        self._steps = [cue.step for cue in self.cues]
        self.setup = replace(scenario.setup, parties=tuple(map(_anonymous, scenario.parties)))
        self._parties = {party.id: party for party in scenario.all_parties}
        self._start = (
            replace(scenario.space, axes=()),
            scenario.voters,
            replace(scenario.run, duration=0.0),
            self.setup,
        )

    def at(self, step: int) -> list[Cue]:
        return self.cues[bisect_left(self._steps, step) : bisect_left(self._steps, step + 1)]

    def next_after(self, step: int) -> float:
        index = bisect_left(self._steps, step + 1)
        return self._steps[index] if index < len(self._steps) else math.inf

    def first_difference(self, other: "Script") -> float:
        """The first step whose cues differ: −1 if the runs start apart, infinity if they
        are one.
        """
        if self._start != other._start:
            return -1
        for ours, theirs in zip_longest(self.cues, other.cues):
            if ours != theirs:
                return int(min(cue.step for cue in (ours, theirs) if cue))
        return math.inf

    def named(self, setup: Setup) -> Setup:
        """`setup` with the parties' names and colours back in place."""
        looks = (self._parties[party.id] for party in setup.parties)
        parties = (
            replace(party, name=look.name, colour=look.colour)
            for party, look in zip(setup.parties, looks, strict=True)
        )
        return Setup(setup.model, tuple(parties), setup.groups)
