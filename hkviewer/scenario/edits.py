"""What a person does at one step of a run, as a change to its scenario.

An edit at step 0 usually changes how the run starts. At a later step it becomes an event, and the
events after it stay. Each edit returns a new scenario, and raises InputError if that would not be
valid.

With a duration `over`, a value changes gradually (a ramp), or a party moves gradually (a glide).
A drag holds a party along a path, as the mouse did.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any, assert_never

from hkviewer.errors import InputError
from hkviewer.scenario import fields, parameters
from hkviewer.scenario.base import S, ScenarioData
from hkviewer.scenario.events import Action, Add, Drag, Event, Move, Remove, Set, keys_set_by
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
    in_order = sorted(events, key=lambda event: event.time)
    return checked(replace(scenario, events=tuple(in_order)))


def _events_on(scenario: ScenarioData, step: int) -> list[Event]:
    return [event for event in scenario.events if scenario.step_at(event.time) == step]


def _append(scenario: S, step: int, event: Event) -> S:
    """Add an event, timed so that it comes after all others that fall on its step."""
    other_times = [other.time for other in _events_on(scenario, step)]
    last = replace(event, time=max([event.time, *other_times]))
    return with_events(scenario, (*scenario.events, last))


def _party_of(action: Action) -> str | None:
    """Return the name of the party that the action moves, drags, adds or removes."""
    match action:
        case Move(name) | Drag(name) | Remove(name):
            return name
        case Add(party):
            return party.name
        case Set() | None:
            return None
        case _:
            assert_never(action)


def _with_actions(scenario: S, actions: Sequence[Action]) -> S:
    """Give each event its new action, and drop any left with neither an action nor a caption."""
    events = []
    for event, action in zip(scenario.events, actions, strict=True):
        if action is None and not event.caption:
            continue
        events.append(event if action is event.action else replace(event, action=action))
    return replace(scenario, events=tuple(events))


def set_value(
    scenario: S, step: int, key: Key, value: Any, over: float = 0.0, caption: str = ""
) -> S:
    """Return `scenario` with `key` set to `value` from `step` on.

    A value of None hands a party's or a group's field back to its default. `over` is the simulated
    time that a ramp to the value lasts.

    A plain change at step 0, with neither ramp nor caption, changes the start where it can.
    Otherwise an event is added. If that has no ramp, it replaces any plain change of just this key
    at the same time.
    """
    as_written = UNSET if value is None else value
    action = read_set({str(key): as_written}, where="set", space=scenario.space)
    if step == 0 and not over and not caption and _can_set_at_start(scenario, key):
        return _with_starting_values(scenario, action)

    time = scenario.time_at(step)
    if not over:
        kept = [event for event in scenario.events if not _is_plain_set(event, key, time)]
        scenario = replace(scenario, events=tuple(kept))
    return _append(scenario, step, Event(time, action, over=over, caption=caption))


def _can_set_at_start(scenario: ScenarioData, key: Key) -> bool:
    """Return False if the key's party enters later, or an event on step 0 would override it."""
    if key.owner == "parties" and all(party.name != key.name for party in scenario.parties):
        return False
    return all(key not in keys_set_by(event) for event in _events_on(scenario, step=0))


def _with_starting_values(scenario: S, action: Set) -> S:
    setup = scenario.setup
    for key, value in action.values:
        setup = setup.with_value(key, value)
    voters = with_group_rules(scenario.voters, setup.groups)
    return checked(replace(scenario, model=setup.model, parties=setup.parties, voters=voters))


def _is_plain_set(event: Event, key: Key, time: float) -> bool:
    """Return whether the event sets just `key` at `time`, with neither ramp nor caption."""
    if event.time != time or event.over or event.caption:
        return False
    return keys_set_by(event) == [key]


def move(scenario: S, step: int, name: str, to: Point, over: float = 0.0, caption: str = "") -> S:
    """Return `scenario` with the party `name` moved. A drag that holds it at `step` ends there.

    `over` is the simulated time that a glide lasts, or 0 for a jump. A jump at step 0 with no
    caption changes the party's starting position, unless an event on that step would override it.
    """
    to = fields.position(to, "the position", scenario.space)
    if step == 0 and not over and not caption and _can_move_at_start(scenario, name):
        return with_party_changes(scenario, name, position=to)

    event = Event(scenario.time_at(step), Move(name, to), over=over, caption=caption)
    released = _without_steering(scenario, name, first_step=step, last_step=step)
    return _append(released, step, event)


def _can_move_at_start(scenario: ScenarioData, name: str) -> bool:
    return all(_party_of(event.action) != name for event in _events_on(scenario, step=0))


def drag(scenario: S, name: str, path: Sequence[tuple[int, Point]]) -> S:
    """Return `scenario` with the party `name` held along `path`, and let go at its last point.

    The path is a list of (step, position), in order. If it lies within a single step, it becomes a
    move. Other moves and drags of the party are dropped if they start during it, and a drag under
    way is cut short.
    """
    first_step, first_point = path[0]
    last_step, last_point = path[-1]
    if first_step == last_step:
        return move(scenario, first_step, name, last_point)
    if first_step == 0:
        scenario = move(scenario, first_step, name, first_point)

    timed_path = tuple((scenario.time_at(step - first_step), point) for step, point in path)
    event = Event(scenario.time_at(first_step), Drag(name, timed_path))
    released = _without_steering(scenario, name, first_step, last_step)
    return _append(released, first_step, event)


def _without_steering(scenario: S, name: str, first_step: int, last_step: int) -> S:
    """Drop the party's moves and drags that start after `first_step`, up to `last_step`.

    A drag that is under way at `first_step` is cut short there.
    """
    actions: list[Action] = []
    for event in scenario.events:
        action = event.action
        if _steers(action, name):
            start = scenario.step_at(event.time)
            if first_step < start <= last_step:
                action = None
            elif isinstance(action, Drag) and start <= first_step < scenario.step_at(event.end):
                action = _cut_short(scenario, action, steps=first_step - start)
        actions.append(action)
    return _with_actions(scenario, actions)


def _steers(action: Action, party_name: str) -> bool:
    match action:
        case Move() | Drag():
            return action.party == party_name
        case Set() | Add() | Remove() | None:
            return False
        case _:
            assert_never(action)


def _cut_short(scenario: ScenarioData, action: Drag, steps: int) -> Drag:
    """Return the drag as it is if the party is let go that many `steps` after its start."""
    path = [(time, point) for time, point in action.path if scenario.step_at(time) <= steps]
    _, last_point = path[-1]
    path.append((scenario.time_at(steps), last_point))
    return Drag(action.party, tuple(path))


def add_party(scenario: S, step: int, position: Point) -> tuple[S, Party]:
    """Return `scenario` with a party that enters at `step`, and also that party.

    It gets the next id, and a free name such as "Party 3".
    """
    all_parties = scenario.all_parties
    party_id = max((party.id for party in all_parties), default=-1) + 1

    taken = {party.name for party in all_parties}
    number = party_id + 1
    while f"Party {number}" in taken:
        number += 1

    position = fields.position(position, "the position", scenario.space)
    party = Party(id=party_id, name=f"Party {number}", position=position)
    if step == 0:
        edited = checked(replace(scenario, parties=(*scenario.parties, party)))
    else:
        edited = _append(scenario, step, Event(scenario.time_at(step), Add(party)))
    return edited, party


def _without_events_of(scenario: S, owner: str, name: str, from_step: int = 0) -> S:
    """Remove what events do to one party or group, from a step on. Their captions stay.

    `owner` is "parties" or "voters.groups". The result is not checked.
    """
    actions = []
    for event in scenario.events:
        if scenario.step_at(event.time) < from_step:
            actions.append(event.action)
        else:
            actions.append(_action_without(event.action, owner, name))
    return _with_actions(scenario, actions)


def _action_without(action: Action, owner: str, name: str) -> Action:
    """Return what is left of the action without its effect on one party or group."""
    match action:
        case Set(values):
            kept = [(key, value) for key, value in values if (key.owner, key.name) != (owner, name)]
            return Set(tuple(kept)) if kept else None
        case Move() | Drag() | Add() | Remove():
            concerns_it = owner == "parties" and _party_of(action) == name
            return None if concerns_it else action
        case None:
            return None
        case _:
            assert_never(action)


def remove_party(scenario: S, step: int, name: str) -> S:
    """Return `scenario` with the party `name` leaving at `step`, and its later events dropped.

    At step 0, it never takes part.
    """
    if step == 0:
        parties = tuple(party for party in scenario.parties if party.name != name)
        cleared = _without_events_of(scenario, "parties", name)
        return checked(replace(cleared, parties=parties))

    event = Event(scenario.time_at(step), Remove(name))
    cleared = _without_events_of(scenario, "parties", name, from_step=step + 1)
    return _append(cleared, step, event)


def delete_events(scenario: S, indices: Collection[int]) -> S:
    """Return `scenario` without the events at `indices`.

    If one of them adds a party, all that happens to that party goes too.
    """
    deleted_actions = [scenario.events[index].action for index in indices]
    kept = tuple(event for index, event in enumerate(scenario.events) if index not in indices)
    edited = replace(scenario, events=kept)
    for action in deleted_actions:
        if isinstance(action, Add):
            edited = _without_events_of(edited, "parties", action.party.name)
    return checked(edited)


def remove_group(scenario: S, name: str) -> S:
    """Return `scenario` without the group `name`, or what events do to it.

    The number of voters stays the same. A bloc (a part of the starting electorate) whose voters
    were all in that group stays where it is, and its voters join any other groups.
    """
    voters = scenario.voters
    blocs = [replace(bloc, group=None) if bloc.group == name else bloc for bloc in voters.blocs]
    groups = [group for group in voters.groups if group.name != name]
    voters = with_others(replace(voters, blocs=tuple(blocs), groups=tuple(groups)))

    cleared = _without_events_of(scenario, "voters.groups", name)
    return checked(replace(cleared, voters=voters))


def resize_group(scenario: S, name: str, share: Any) -> S:
    """Return `scenario` with that `share` for the group `name`, and for any blocs that name it."""
    share = parameters.number(share, f"voters.groups.{name}.share")
    voters = with_group_size(scenario.voters, name, share)
    return checked(replace(scenario, voters=voters))


def place_group(scenario: S, name: str, start: Any) -> S:
    """Return `scenario` with the group `name` starting at the point `start`.

    If `start` is None, its voters start among the others.
    """
    point = None if start is None else fields.position(start, "the position", scenario.space)
    voters = with_group_start(scenario.voters, name, point)
    placed = replace(scenario, voters=voters)
    # The new bloc lists a point, which could make `origin_of` guess that the voters are a survey's.
    return checked(with_origin(placed, origin_of(scenario)))


def add_caption(scenario: S, step: int, caption: str) -> S:
    """Return `scenario` with `caption` shown from `step`. It may not be blank, or too long."""
    caption = fields.text(caption, "the caption", fields.MAX_CAPTION_LENGTH)
    if not caption.strip():
        raise InputError("the caption is empty", mend="type what the audience should read.")
    return _append(scenario, step, Event(scenario.time_at(step), caption=caption))


def with_comparison(scenario: S, other: S | None) -> S:
    """Return `scenario` with `other` as its comparison: a second run that is shown with it.

    Only what a file's [comparison] can hold is kept of `other`. The result has no comparison if
    `other` is None, or has another space or time step.
    """
    if other is None or not _can_compare(scenario, other):
        return replace(scenario, comparison=None)

    # A file's [comparison] has none of these tables of its own.
    comparison = replace(
        other,
        description=scenario.description,
        credit=scenario.credit,
        space=scenario.space,
        election=scenario.election,
        sweep=None,
        view=View(),
        comparison=None,
    )
    return replace(scenario, comparison=with_origin(comparison, origin_of(other)))


def _can_compare(first: ScenarioData, second: ScenarioData) -> bool:
    return first.space.unnamed == second.space.unnamed and first.run.dt == second.run.dt
