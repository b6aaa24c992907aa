"""Changing the names and colours of parties and groups, throughout a scenario."""

from dataclasses import replace
from typing import Any

from hkviewer.scenario import fields
from hkviewer.scenario.base import S
from hkviewer.scenario.events import Add, Event, Set
from hkviewer.scenario.types import Party
from hkviewer.scenario.validation import checked


def _rekeyed(event: Event, owner: str, old: str, new: str) -> Event:
    if not isinstance(event.action, Set):
        return event
    values = (
        (replace(key, name=new) if (key.owner, key.name) == (owner, old) else key, value)
        for key, value in event.action.values
    )
    return replace(event, action=Set(tuple(values)))


def rename_group(scenario: S, old: str, new: str) -> S:
    """Return `scenario` with the group `old` called `new`, in its events too.

    Raises InputError if the new name is not valid, or is taken.
    """
    new = fields.name(new, "the group's name")
    groups = tuple(replace(g, name=new) if g.name == old else g for g in scenario.voters.groups)
    events = tuple(_rekeyed(event, "voters.groups", old, new) for event in scenario.events)
    blocs = tuple(replace(b, group=new) if b.group == old else b for b in scenario.voters.blocs)
    voters = replace(scenario.voters, groups=groups, blocs=blocs)
    return checked(replace(scenario, voters=voters, events=events))


def with_party_changes(scenario: S, old: str, **changes: Any) -> S:
    """Return `scenario`, checked, with a change to how the party named `old` enters the run.

    `changes` are fields of `Party`, with their values. A new name is carried through the events.
    """
    new = changes.get("name", old)

    def party(party: Party) -> Party:
        return replace(party, **changes) if party.name == old else party

    def event(event: Event) -> Event:
        action = event.action
        if isinstance(action, Add):
            action = Add(party(action.party))
        elif isinstance(action, Set):
            return _rekeyed(event, "parties", old, new)
        elif action and action.party == old:
            action = replace(action, party=new)
        return replace(event, action=action)

    parties, events = tuple(map(party, scenario.parties)), tuple(map(event, scenario.events))
    return checked(replace(scenario, parties=parties, events=events))


def rename(scenario: S, old: str, new: str) -> S:
    """Return `scenario` with the party `old` called `new`, in its events too.

    Raises InputError if the new name is not valid, or is taken.
    """
    return with_party_changes(scenario, old, name=fields.name(new, "the party's name"))


def recolour(scenario: S, name: str, colour: str) -> S:
    """Return `scenario` with the party `name` in `colour`, which is written like "#0072b2"."""
    return with_party_changes(
        scenario, name, colour=fields.Table({"colour": colour}, "", ["colour"]).colour("colour")
    )
