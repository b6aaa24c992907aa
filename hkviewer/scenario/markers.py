"""Events as a person thinks of them: one pull of a slider is one marker, however many events."""

from dataclasses import dataclass

from hkviewer.scenario.events import Event, Move, Set
from hkviewer.scenario.scenario import Scenario

_PAUSE = 0.02
"""A longer gap than this share of the run starts a new marker."""


@dataclass(frozen=True)
class Marker:
    """One event, or a run of like ones, from `start` to `end` in simulated time."""

    start: float
    end: float
    events: tuple[int, ...]
    """Their indices in the scenario's events."""
    text: str
    """The starting time, what the last event does, and its caption if it has one."""


def _subject(event: Event) -> object:
    """What a run of like events has in common; None for one that stands alone."""
    if event.over or event.caption:
        return None
    if isinstance(event.action, Set):
        return [key for key, _ in event.action.values]
    return event.action.party if isinstance(event.action, Move) else None


def markers(scenario: Scenario) -> list[Marker]:
    """Return the markers of `scenario`, in order of time.

    Events share a marker if they follow each other closely, set the same keys or move the same
    party, and have neither a ramp nor a caption.
    """
    events, runs = scenario.events, list[list[int]]()
    for index, event in enumerate(events):
        subject, previous = _subject(event), events[index - 1]
        soon = event.time - previous.time <= _PAUSE * scenario.run.duration
        if index and subject and soon and subject == _subject(previous):
            runs[-1].append(index)
        else:
            runs.append([index])
    found = []
    for run in runs:
        start, last = events[run[0]].time, events[run[-1]]
        text = f"t = {start:g}: {last.describe()}" + (f"\n“{last.caption}”" if last.caption else "")
        found.append(Marker(start, last.end, tuple(run), text))
    return found
