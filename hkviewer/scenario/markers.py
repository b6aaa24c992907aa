"""Grouping events into markers, which show them as a person thinks of them.

One pull of a slider makes many events, but only one marker.
"""

from dataclasses import dataclass
from typing import assert_never

from hkviewer.scenario.events import Add, Drag, Event, Move, Remove, Set, keys_set_by
from hkviewer.scenario.scenario import Scenario
from hkviewer.scenario.types import Key

_LONGEST_GAP = 0.02
"""A gap between events that is longer than this share of the run starts a new marker."""


@dataclass(frozen=True)
class Marker:
    """One event, or a series of similar ones, from `start` to `end` in simulated time."""

    start: float
    end: float
    events: tuple[int, ...]
    """Their indices in the scenario's events."""
    text: str
    """The starting time, what the last event does, and its caption if it has one."""


def markers(scenario: Scenario) -> list[Marker]:
    """Return the scenario's markers, in order of time.

    Events share a marker if they follow each other closely, set the same keys or move the same
    party, and have neither a ramp nor a caption.
    """
    events = scenario.events
    longest_gap = _LONGEST_GAP * scenario.run.duration

    all_series: list[list[int]] = []
    for index, event in enumerate(events):
        if index > 0 and _continues(events[index - 1], event, longest_gap):
            all_series[-1].append(index)
        else:
            all_series.append([index])
    return [_marker(events, indices) for indices in all_series]


def _continues(previous: Event, event: Event, longest_gap: float) -> bool:
    if event.time - previous.time > longest_gap:
        return False
    subject = _subject(event)
    return bool(subject) and subject == _subject(previous)


def _subject(event: Event) -> list[Key] | str | None:
    """Return the keys that it sets or the party that it moves; None if it never shares a marker."""
    if event.over or event.caption:
        return None
    match event.action:
        case Set():
            return keys_set_by(event)
        case Move(name):
            return name
        case Drag() | Add() | Remove() | None:
            return None
        case _:
            assert_never(event.action)


def _marker(events: tuple[Event, ...], indices: list[int]) -> Marker:
    first = events[indices[0]]
    last = events[indices[-1]]
    text = f"t = {first.time:g}: {last.describe()}"
    if last.caption:
        text += f"\n“{last.caption}”"
    return Marker(start=first.time, end=last.end, events=tuple(indices), text=text)
