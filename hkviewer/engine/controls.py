"""All of a run's state but the voters, and how scheduled actions change it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from hkviewer.engine.schedule import Schedule, ScheduledAction
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key, Setup


class Ramp(NamedTuple):
    """A parameter that ramps, or a party that glides, linearly from `origin` as `action` asks."""

    action: ScheduledAction
    origin: Any

    @property
    def end(self) -> int:
        """The step at which it reaches its target."""
        return self.action.step + self.action.steps

    def _on_the_way(self, step: Any) -> Any:
        share = (step - self.action.step) / self.action.steps
        return self.origin + (self.action.value - self.origin) * share

    def value(self, step: int) -> Any:
        """Return the number or position at `step`. From its end on, it is the target."""
        return self.action.value if step >= self.end else self._on_the_way(step)

    def values(self, steps: np.ndarray) -> np.ndarray:
        """Return the `value` at each of `steps`: (steps,) numbers, or (steps, d) positions."""
        steps = steps[:, None] if np.ndim(self.origin) else steps
        return np.where(steps >= self.end, self.action.value, self._on_the_way(steps))


class Plan(NamedTuple):
    """What a party's strategy remembers, and its move in each step until the next poll, (d,)."""

    memory: dict[str, Any]
    move: np.ndarray

    def halted(self) -> "Plan":
        """Return the plan with its memory, but no move."""
        return Plan(self.memory, np.zeros_like(self.move))


@dataclass
class Controls:
    """The rules in force, where the parties are, and what steers them.

    As in the schedule, a party's name here is its id as text.
    """

    setup: Setup
    parties: np.ndarray
    """float64 (d, N_p): the positions, in the order of `setup.parties`."""
    held: frozenset[str] = frozenset()
    """The names of the parties that a drag holds."""
    ramps: dict[Key | str, Ramp] = field(default_factory=dict)
    """Parameters that are ramping, by key, and parties that are gliding, by name."""
    plans: dict[str, Plan] = field(default_factory=dict)
    """By party. Copies share it, so it is replaced, and never changed."""

    def copy(self) -> "Controls":
        """Return a copy that can be changed without touching this one."""
        return Controls(self.setup, self.parties.copy(), self.held, dict(self.ramps), self.plans)

    @property
    def steered(self) -> frozenset[str]:
        """The parties that the forces do not move for now."""
        return self.held.union(subject for subject in self.ramps if isinstance(subject, str))

    @property
    def moves(self) -> np.ndarray:
        """float64 (d, N_p): how far its strategy moves each party in a step."""
        moves = np.zeros_like(self.parties)
        for index, party in enumerate(self.setup.parties if self.plans else ()):
            if plan := self.plans.get(party.name):
                moves[:, index] = plan.move
        return moves

    def progress(self, step: int) -> None:
        """Carry ramps and glides on to `step`, and drop those that have ended."""
        for subject, ramp in list(self.ramps.items()):
            value = ramp.value(step)
            self._put(subject, float(value) if isinstance(subject, Key) else value)
            if step >= ramp.end:
                del self.ramps[subject]

    def apply(self, action: ScheduledAction) -> None:
        """Carry out the scheduled `action` in place.

        Any but "add" and "release" ends the ramp or glide that its subject was on.
        """
        subject = action.subject
        if action.kind == "add":
            self.setup = self.setup.with_party(subject)
            self.parties = np.column_stack([self.parties, subject.position]).copy()
            return
        if isinstance(subject, str) and all(p.name != subject for p in self.setup.parties):
            return  # The rest of a drag whose party has left.
        if action.kind == "release":
            self.held -= {subject}
            return
        self.ramps.pop(subject, None)
        if action.kind == "remove":
            self.parties = np.delete(self.parties, self.setup.index(subject), axis=1).copy()
            self.setup = self.setup.without_party(subject)
            self._forget(subject)
            self.ramps = {
                key: ramp
                for key, ramp in self.ramps.items()
                if isinstance(key, str) or (key.owner, key.name) != ("parties", subject)
            }
        elif action.steps and action.kind == "set":
            self.ramps[subject] = Ramp(action, self.setup.value(subject))
        elif action.steps:
            self.ramps[subject] = Ramp(action, self.parties[:, self.setup.index(subject)].copy())
        else:
            self._put(subject, action.value)
            if action.kind == "hold":
                self.held |= {subject}

    def _forget(self, party: str) -> None:
        self.plans = {name: plan for name, plan in self.plans.items() if name != party}

    def _put(self, subject: Key | str, value: Any) -> None:
        """Set a key, or place a party, to `value`. Either way, parties stay in their regions.

        A new strategy starts with no memory. A party that is placed waits for the next poll.
        """
        if isinstance(subject, Key):
            if subject.field == "strategy":
                old = self.setup.parties[self.setup.index(subject.name)].strategy
                self._forget(subject.name if value != old else "")
            self.setup = self.setup.with_value(subject, value)
            if subject.field == "region":
                self._put(subject.name, self.parties[:, self.setup.index(subject.name)])
            return
        if plan := self.plans.get(subject):
            self.plans = self.plans | {subject: plan.halted()}
        index = self.setup.index(subject)
        region = self.setup.parties[index].region
        self.parties[:, index] = np.clip(value, *region) if region else value


def starting_controls(schedule: Schedule, dimensions: int) -> Controls:
    """Return the controls before any action of `schedule`, in a space of `dimensions` axes."""
    places = np.array([party.position for party in schedule.setup.parties])
    return Controls(schedule.setup, places.reshape(-1, dimensions).T.copy())


def controls_at(scenario: Scenario, steps: Iterable[int]) -> Iterator[tuple[Setup, np.ndarray]]:
    """Yield the rules of `scenario` at each of the rising `steps`, without running the voters.

    They include that step's events, and the parties have their own names. With them come the
    positions, (N_p, d), that the parties would have if only events moved them.
    """
    schedule, done = Schedule(scenario), 0
    controls = starting_controls(schedule, scenario.space.dimensions)
    for step in steps:
        while done < len(schedule.actions) and (action := schedule.actions[done]).step <= step:
            controls.progress(action.step)
            controls.apply(action)
            done += 1
        controls.progress(step)
        yield schedule.named(controls.setup), controls.parties.T.copy()


def setup_at(scenario: Scenario, step: int) -> Setup:
    """Return the rules of `scenario` in force at `step`, with that step's events."""
    return next(controls_at(scenario, [step]))[0]
