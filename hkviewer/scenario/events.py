"""Timed events: whatever happens to a run from outside."""

from dataclasses import dataclass
from typing import Any, assert_never

from hkviewer.scenario.influence import shape_name
from hkviewer.scenario.parameters import label_of
from hkviewer.scenario.types import Key, Party, Point


@dataclass(frozen=True)
class Set:
    """New values for some keys. None hands a party's or a group's field back to its default."""

    values: tuple[tuple[Key, Any], ...]


@dataclass(frozen=True)
class Move:
    """The party named `party` goes to the position `to`: at once, or in a gradual glide."""

    party: str
    to: Point


@dataclass(frozen=True)
class Drag:
    """A party held by hand. It sits at each point from its time on, and is let go at the last."""

    party: str
    path: tuple[tuple[float, Point], ...]
    """Each point is (simulated time since the event's start, position)."""


@dataclass(frozen=True)
class Add:
    """The entry of a new party."""

    party: Party


@dataclass(frozen=True)
class Remove:
    """The exit of the party named `party`."""

    party: str


Action = Set | Move | Drag | Add | Remove | None
"""What an event does. It is None if the event only shows a caption."""


@dataclass(frozen=True)
class Event:
    """An action, a caption or both, at the simulated `time`."""

    time: float
    action: Action = None
    over: float = 0.0
    """The simulated time over which a Set (a ramp) or a Move (a glide) is spread; 0 for at once."""
    caption: str = ""

    @property
    def end(self) -> float:
        """The simulated time at which its ramp, glide or drag ends; otherwise `time`."""
        match self.action:
            case Drag(path=path):
                held_for, _ = path[-1]
                return self.time + held_for
            case Set() | Move() | Add() | Remove() | None:
                return self.time + self.over
            case _:
                assert_never(self.action)

    def describe(self) -> str:
        """Return the event in a few plain words."""
        text = _describe_action(self.action)
        if self.over:
            return f"{text}, over {self.over:g}"
        return text


def values_set_by(event: Event) -> tuple[tuple[Key, Any], ...]:
    """Return the keys that the event sets, each with its value. Only a `Set` has any."""
    match event.action:
        case Set(values):
            return values
        case Move() | Drag() | Add() | Remove() | None:
            return ()
        case _:
            assert_never(event.action)


def keys_set_by(event: Event) -> list[Key]:
    return [key for key, _ in values_set_by(event)]


def _describe_action(action: Action) -> str:
    match action:
        case Set(values):
            return ", ".join(_describe_setting(key, value) for key, value in values)
        case Move(name, to):
            return f"{name} moves to {_describe_point(to)}"
        case Drag(name, path):
            _, last_point = path[-1]
            return f"{name} is dragged to {_describe_point(last_point)}"
        case Add(party):
            return f"{party.name} enters at {_describe_point(party.position)}"
        case Remove(name):
            return f"{name} leaves"
        case None:
            return "Caption"
        case _:
            assert_never(action)


def _describe_point(point: Point) -> str:
    coordinates = ", ".join(f"{x:.3g}" for x in point)
    return f"({coordinates})"


def _describe_setting(key: Key, value: Any) -> str:
    """Return text like "Left: How far parties reach → 0.2"."""
    if key.field == "influence":
        shown = shape_name(value)
    elif isinstance(value, float):
        shown = f"{value:.4g}"
    elif value is None:
        shown = "default"
    else:
        shown = str(value)

    text = f"{label_of(key.field)} → {shown}"
    if key.name:
        return f"{key.name}: {text}"
    return text
