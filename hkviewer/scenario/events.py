"""Timed events: whatever happens to a run from outside."""

from dataclasses import dataclass
from typing import Any

from hkviewer.scenario.influence import shape_name
from hkviewer.scenario.parameters import label_of
from hkviewer.scenario.types import Key, Party, Point


@dataclass(frozen=True)
class Set:
    """New values for some keys. None hands a party's or a group's field back to its default."""

    values: tuple[tuple[Key, Any], ...]


@dataclass(frozen=True)
class Move:
    """A jump or a glide of the party named `party`, to the position `to`."""

    party: str
    to: Point


@dataclass(frozen=True)
class Drag:
    """A party held by hand. It sits at each point from its time on, and is let go at the last."""

    party: str
    path: tuple[tuple[float, Point], ...]
    """(simulated time since the event's start, position)"""


@dataclass(frozen=True)
class Add:
    """The entry of a new party."""

    party: Party


@dataclass(frozen=True)
class Remove:
    """The exit of the party named `party`."""

    party: str


Action = Set | Move | Drag | Add | Remove | None


@dataclass(frozen=True)
class Event:
    """An action, a caption or both, at the simulated `time`."""

    time: float
    action: Action = None
    over: float = 0.0
    """How long a Set ramps or a Move glides, in simulated time."""
    caption: str = ""

    @property
    def end(self) -> float:
        """The simulated time at which its ramp, glide or drag ends; otherwise `time`."""
        return self.time + (self.action.path[-1][0] if isinstance(self.action, Drag) else self.over)

    def describe(self) -> str:
        """Return the event in a few plain words."""
        match self.action:
            case Set(values):
                text = ", ".join(_setting(key, value) for key, value in values)
            case Move(party, to):
                text = f"{party} moves to {_point(to)}"
            case Drag(party, path):
                text = f"{party} is dragged to {_point(path[-1][1])}"
            case Add(added):
                text = f"{added.name} enters at {_point(added.position)}"
            case Remove(party):
                text = f"{party} leaves"
            case _:
                text = "Caption"
        return f"{text}, over {self.over:g}" if self.over else text


def _point(point: Point) -> str:
    return "(" + ", ".join(f"{x:.3g}" for x in point) + ")"


def _setting(key: Key, value: Any) -> str:
    value = shape_name(value) if key.field == "influence" else value
    shown = f"{value:.4g}" if isinstance(value, float) else "default" if value is None else value
    return f"{key.name + ': ' if key.name else ''}{label_of(key.field)} → {shown}"
