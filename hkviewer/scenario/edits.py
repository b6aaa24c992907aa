"""What a person does at one step of a run, as a change to its scenario.

Before the first step an edit changes the start; later it becomes an event. Later events stay. Each
edit returns a new scenario, and all but `forget` raise InputError if that would not be valid.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from hkviewer.errors import InputError
from hkviewer.scenario import fields, parameters
from hkviewer.scenario.base import S
from hkviewer.scenario.events import Add, Drag, Event, Move, Remove, Set
from hkviewer.scenario.groups import (
    with_group_rules,
    with_group_size,
    with_group_start,
    with_others,
)
from hkviewer.scenario.io.event_tables import UNSET, read_set
from hkviewer.scenario.naming import with_party_changes
from hkviewer.scenario.origin import origin_of, with_origin
from hkviewer.scenario.types import Key, Party, Point
from hkviewer.scenario.validation import checked
from hkviewer.scenario.view import View


def with_events(scenario: S, events: Iterable[Event]) -> S:
    """Return `scenario` with `events`, sorted by time, in place of its own."""
    return checked(replace(scenario, events=tuple(sorted(events, key=lambda event: event.time))))


def _append(scenario: S, step: int, event: Event) -> S:
    """Add an event after all others that fall on its step."""
    times = [e.time for e in scenario.events if scenario.step_at(e.time) == step]
    return with_events(scenario, (*scenario.events, replace(event, time=max([event.time, *times]))))


def _busy_at_start(scenario: S, touches: Callable[[Event], bool]) -> bool:
    """Return whether `touches` holds for any event on step 0, which would override the start."""
    return any(scenario.step_at(e.time) == 0 and touches(e) for e in scenario.events)


def set_value(
    scenario: S, step: int, key: Key, value: Any, over: float = 0.0, caption: str = ""
) -> S:
    """Return the scenario with one key set from a step on.

    At step 0 the start itself changes, unless there is a ramp or a caption, or an event there sets
    the key, or the party enters by an event. Otherwise an event is added. One with no ramp replaces
    any at the same time that sets just this key, with neither ramp nor caption.

    Args:
        scenario: The scenario to edit.
        step: The step at which the change begins.
        key: What to set.
        value: Its new value. None hands a party's or a group's field back to its default.
        over: The simulated time that the ramp lasts; 0 for a change at once.
        caption: Text to show with the event.
    """
    action = read_set({str(key): UNSET if value is None else value}, "set", scenario.space)

    def sets_key(event: Event) -> bool:
        return isinstance(event.action, Set) and any(k == key for k, _ in event.action.values)

    late = key.owner == "parties" and all(p.name != key.name for p in scenario.parties)
    if not (step or over or caption or late or _busy_at_start(scenario, sets_key)):
        setup = scenario.setup.with_value(*action.values[0])
        voters = with_group_rules(scenario.voters, setup.groups)
        return checked(replace(scenario, model=setup.model, parties=setup.parties, voters=voters))
    event = Event(scenario.time_at(step), action, over, caption)
    superseded = [
        e
        for e in scenario.events
        if e.time == event.time
        and isinstance(e.action, Set)
        and [k for k, _ in e.action.values] == [key]
        and not (e.over or e.caption or over)
    ]
    kept = tuple(e for e in scenario.events if e not in superseded)
    return _append(replace(scenario, events=kept), step, event)


def _take_over(scenario: S, name: str, first: int, last: int) -> S:
    """Without whatever else would steer a party while a hand holds it from `first` to `last`."""
    events = []
    for event in scenario.events:
        action, start = event.action, scenario.step_at(event.time)
        if isinstance(action, Move | Drag) and action.party == name:
            if first < start <= last:
                action = None
            elif isinstance(action, Drag) and start <= first < scenario.step_at(event.end):
                held = first - start
                before = [point for point in action.path if scenario.step_at(point[0]) <= held]
                action = Drag(name, (*before, (scenario.time_at(held), before[-1][1])))
        if action or event.caption:
            events.append(event if action is event.action else replace(event, action=action))
    return replace(scenario, events=tuple(events))


def move(scenario: S, step: int, name: str, to: Point, over: float = 0.0, caption: str = "") -> S:
    """Return the scenario with a party moved. A drag that holds it at that step ends there.

    At step 0 its starting position changes, unless there is a glide or a caption, or an event there
    adds, steers or removes it.

    Args:
        scenario: The scenario to edit.
        step: The step at which the move begins.
        name: The party's name.
        to: A position inside the space.
        over: The simulated time that the glide lasts; 0 for a jump.
        caption: Text to show with the event.
    """
    to = fields.position(to, "the position", scenario.space)
    if step or over or caption or _busy_at_start(scenario, lambda e: _party_of(e) == name):
        event = Event(scenario.time_at(step), Move(name, to), over, caption)
        return _append(_take_over(scenario, name, step, step), step, event)
    return with_party_changes(scenario, name, position=to)


def drag(scenario: S, name: str, path: Sequence[tuple[int, Point]]) -> S:
    """Return `scenario` with the party `name` held along `path`, and let go at its last point.

    The path is given as (step, position), in order. One within a single step is a move. Other moves
    and drags of the party are dropped if they start during it, and a drag under way is cut short.
    """
    first, last = path[0][0], path[-1][0]
    if first == last:
        return move(scenario, first, name, path[-1][1])
    if first == 0:
        scenario = move(scenario, 0, name, path[0][1])
    timed = tuple((scenario.time_at(step - first), at) for step, at in path)
    event = Event(scenario.time_at(first), Drag(name, timed))
    return _append(_take_over(scenario, name, first, last), first, event)


def add_party(scenario: S, step: int, position: Point) -> tuple[S, Party]:
    """Return (`scenario` with a party that enters at `position` at `step`, that party).

    It gets the next id, and a free name such as "Party 3".
    """
    everyone = scenario.all_parties
    number = max((party.id for party in everyone), default=-1) + 1
    taken = {party.name for party in everyone}
    name = next(f"Party {n}" for n in count(number + 1) if f"Party {n}" not in taken)
    party = Party(number, name, fields.position(position, "the position", scenario.space))
    if step == 0:
        return checked(replace(scenario, parties=(*scenario.parties, party))), party
    return _append(scenario, step, Event(scenario.time_at(step), Add(party))), party


def _party_of(event: Event) -> str | None:
    match event.action:
        case Move(name) | Drag(name) | Remove(name):
            return name
        case Add(party):
            return party.name
    return None


def forget(scenario: S, owner: str, name: str, after: int = -1) -> S:
    """Return the scenario without what later events do to one party or group. Captions stay.

    The result is not checked.

    Args:
        scenario: The scenario to edit.
        owner: "parties" or "voters.groups".
        name: The party's or the group's name.
        after: The last step whose events are kept whole. With −1, none is spared.
    """
    events = []
    for event in scenario.events:
        action = event.action
        if scenario.step_at(event.time) > after:
            if isinstance(action, Set):
                rest = tuple((k, v) for k, v in action.values if (k.owner, k.name) != (owner, name))
                action = Set(rest) if rest else None
            elif owner == "parties" and _party_of(event) == name:
                action = None
        if action or event.caption:
            events.append(replace(event, action=action))
    return replace(scenario, events=tuple(events))


def remove_party(scenario: S, step: int, name: str) -> S:
    """Return `scenario` with the party `name` leaving at `step`, and its later events dropped.

    At step 0, it never takes part.
    """
    if step == 0:
        parties = tuple(party for party in scenario.parties if party.name != name)
        return checked(replace(forget(scenario, "parties", name), parties=parties))
    event = Event(scenario.time_at(step), Remove(name))
    return _append(forget(scenario, "parties", name, step), step, event)


def delete_events(scenario: S, indices: Collection[int]) -> S:
    """Return `scenario` without the events at `indices`.

    If one of them adds a party, all that happens to that party goes too.
    """
    deleted = [scenario.events[index].action for index in indices]
    kept = tuple(event for index, event in enumerate(scenario.events) if index not in indices)
    scenario = replace(scenario, events=kept)
    for action in deleted:
        if isinstance(action, Add):
            scenario = forget(scenario, "parties", action.party.name)
    return checked(scenario)


def remove_group(scenario: S, name: str) -> S:
    """Return `scenario` without the group `name`, or what events do to it.

    The number of voters stays the same, and a bloc that was tied to it stays where it is.
    """
    voters = scenario.voters
    blocs = tuple(replace(b, group=None) if b.group == name else b for b in voters.blocs)
    groups = tuple(group for group in voters.groups if group.name != name)
    voters = with_others(replace(voters, blocs=blocs, groups=groups))
    return checked(replace(forget(scenario, "voters.groups", name), voters=voters))


def resize_group(scenario: S, name: str, share: Any) -> S:
    """Return `scenario` with that `share` for the group `name`, and for any blocs tied to it."""
    share = parameters.number(share, f"voters.groups.{name}.share")
    return checked(replace(scenario, voters=with_group_size(scenario.voters, name, share)))


def place_group(scenario: S, name: str, start: Any) -> S:
    """Return `scenario` with the group `name` starting at `start`, or if None among the others."""
    point = None if start is None else fields.position(start, "the position", scenario.space)
    placed = replace(scenario, voters=with_group_start(scenario.voters, name, point))
    return checked(with_origin(placed, origin_of(scenario)))


def add_caption(scenario: S, step: int, caption: str) -> S:
    """Return `scenario` with `caption` shown from `step`: not blank, and up to 300 characters."""
    if not fields.text(caption, "the caption", 300).strip():
        raise InputError("the caption is empty", mend="type what the audience should read.")
    return _append(scenario, step, Event(scenario.time_at(step), caption=caption))


def with_comparison(scenario: S, other: S | None) -> S:
    """Return `scenario` with the course of `other` as its comparison, as a file would hold it.

    It has none if `other` is None, or has another space or time step.
    """
    if not other or (other.space.unnamed, other.run.dt) != (
        scenario.space.unnamed,
        scenario.run.dt,
    ):
        return replace(scenario, comparison=None)
    shared = {key: getattr(scenario, key) for key in ("description", "credit", "space", "election")}
    comparison = replace(other, **shared, sweep=None, view=View(), comparison=None)
    return replace(scenario, comparison=with_origin(comparison, origin_of(other)))
