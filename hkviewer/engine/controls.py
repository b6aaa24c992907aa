"""The controls, which are all of a run's state but the voters, and how actions change them.

A "setup" is the rules in force at one step: the model's numbers, the N_p parties and the groups of
voters. An action is one instruction from a scenario's events, such as to set a parameter.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, assert_never

import numpy as np

from hkviewer.engine.schedule import Schedule, ScheduledAction
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key, Party, Setup


class Ramp(NamedTuple):
    """A linear change in progress: a parameter that ramps, or a party that glides."""

    action: ScheduledAction
    """The action that began it, which gives the first step, the number of steps and the target."""
    origin: Any
    """The number or the position at the first step."""

    @property
    def end(self) -> int:
        """The step at which it reaches its target."""
        return self.action.step + self.action.steps

    def _interpolated(self, step: Any) -> Any:
        share = (step - self.action.step) / self.action.steps
        return self.origin + (self.action.value - self.origin) * share

    def value(self, step: int) -> Any:
        """Return the number or position at `step`. From its end on, it is exactly the target."""
        if step >= self.end:
            return self.action.value
        return self._interpolated(step)

    def values(self, steps: np.ndarray) -> np.ndarray:
        """Return the `value` at each of `steps`: (steps,) numbers, or (steps, d) positions."""
        if np.ndim(self.origin):
            steps = steps[:, None]
        ended = steps >= self.end
        values: np.ndarray = np.where(ended, self.action.value, self._interpolated(steps))
        return values


class Plan(NamedTuple):
    """What a party's strategy decided at the last poll."""

    memory: dict[str, Any]
    """What the strategy keeps from one poll to the next."""
    move: np.ndarray
    """The party's move in each step until the next poll, (d,)."""

    def halted(self) -> "Plan":
        """Return a plan with the same memory, and a move of zero."""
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
    """The plans by party name. Copies share this dict, so replace it and never change it."""

    def copy(self) -> "Controls":
        """Return a copy that can be changed without touching this one."""
        return Controls(
            setup=self.setup,
            parties=self.parties.copy(),
            held=self.held,
            ramps=dict(self.ramps),
            plans=self.plans,
        )

    def is_free(self, party: Party) -> bool:
        """Return whether `party` moves by itself: it is not pinned, held or gliding."""
        return not (party.pinned or party.name in self.held or party.name in self.ramps)

    @property
    def moves(self) -> np.ndarray:
        """float64 (d, N_p): how far each party is moved by its strategy in one step."""
        moves = np.zeros_like(self.parties)
        for index, party in enumerate(self.setup.parties):
            if party.name in self.plans:
                moves[:, index] = self.plans[party.name].move
        return moves

    def progress(self, step: int) -> None:
        """Carry ramps and glides on to `step`, and drop those that have ended."""
        for subject, ramp in list(self.ramps.items()):
            if isinstance(subject, Key):
                self._set_value(subject, float(ramp.value(step)))
            else:
                self._place_party(subject, ramp.value(step))
            if step >= ramp.end:
                del self.ramps[subject]

    def apply(self, action: ScheduledAction) -> None:
        """Carry out a scheduled action in place.

        Every kind but "add" and "release" ends the ramp or glide that its subject was on.
        """
        subject = action.subject
        if isinstance(subject, str) and not self._has_party(subject):
            return  # This is the rest of a drag whose party has left.

        match action.kind:
            case "set":
                self._set_or_ramp(action)
            case "move":
                self._jump_or_glide(action)
            case "hold":
                self._jump_or_glide(action)
                self.held |= {subject}
            case "release":
                self.held -= {subject}
            case "add":
                self._add_party(subject)
            case "remove":
                self._remove_party(subject)
            case _:
                assert_never(action.kind)

    def _has_party(self, name: str) -> bool:
        return any(party.name == name for party in self.setup.parties)

    def _position_of(self, name: str) -> np.ndarray:
        return self.parties[:, self.setup.index(name)].copy()

    def _set_or_ramp(self, action: ScheduledAction) -> None:
        key = action.subject
        self.ramps.pop(key, None)
        if action.steps:
            self.ramps[key] = Ramp(action, origin=self.setup.value(key))
        else:
            self._set_value(key, action.value)

    def _jump_or_glide(self, action: ScheduledAction) -> None:
        name = action.subject
        self.ramps.pop(name, None)
        if action.steps:
            self.ramps[name] = Ramp(action, origin=self._position_of(name))
        else:
            self._place_party(name, action.value)

    def _add_party(self, party: Party) -> None:
        self.setup = self.setup.with_party(party)
        # The copy is in C order, as the kernels need.
        self.parties = np.column_stack([self.parties, party.position]).copy()

    def _remove_party(self, name: str) -> None:
        """Take a party out, with its plan, its glide and the ramps of its own parameters."""
        self.parties = np.delete(self.parties, self.setup.index(name), axis=1).copy()
        self.setup = self.setup.without_party(name)
        self._drop_plan(name)

        self.ramps.pop(name, None)
        for subject in list(self.ramps):
            if isinstance(subject, Key) and subject.owner == "parties" and subject.name == name:
                del self.ramps[subject]

    def _drop_plan(self, name: str) -> None:
        self.plans = {party: plan for party, plan in self.plans.items() if party != name}

    def _set_value(self, key: Key, value: Any) -> None:
        """Set a key. A new strategy starts with no memory, and a new region pulls its party in."""
        if key.field == "strategy":
            party = self.setup.parties[self.setup.index(key.name)]
            if value != party.strategy:
                self._drop_plan(key.name)

        self.setup = self.setup.with_value(key, value)
        if key.field == "region":
            self._place_party(key.name, self._position_of(key.name))

    def _place_party(self, name: str, position: Any) -> None:
        """Put a party at `position`, clipped to its region. Its plan halts until the next poll."""
        if name in self.plans:
            self.plans = self.plans | {name: self.plans[name].halted()}

        index = self.setup.index(name)
        region = self.setup.parties[index].region
        if region:
            low, high = region
            position = np.clip(position, low, high)
        self.parties[:, index] = position


def starting_controls(schedule: Schedule, dimensions: int) -> Controls:
    """Return the controls as they are before any action of the schedule."""
    positions = np.array([party.position for party in schedule.setup.parties])
    positions = positions.reshape(-1, dimensions)  # With no parties, the shape would be (0,).
    return Controls(schedule.setup, positions.T.copy())


def controls_at(scenario: Scenario, steps: Iterable[int]) -> Iterator[tuple[Setup, np.ndarray]]:
    """Yield the rules in force at each of the rising `steps`, without running the voters.

    They include that step's events, and the parties have names rather than ids. With them come the
    positions, (N_p, d), that the parties would have if only events moved them.
    """
    schedule = Schedule(scenario)
    controls = starting_controls(schedule, scenario.space.dimensions)
    pending = deque(schedule.actions)
    for step in steps:
        while pending and pending[0].step <= step:
            action = pending.popleft()
            controls.progress(action.step)
            controls.apply(action)
        controls.progress(step)
        yield schedule.named(controls.setup), controls.parties.T.copy()


def setup_at(scenario: Scenario, step: int) -> Setup:
    """Return the rules in force at `step`, with that step's events."""
    [(setup, _)] = controls_at(scenario, [step])
    return setup
