"""Changing the names and colours of parties and groups, throughout a scenario."""

from dataclasses import replace
from typing import Any

from hkviewer.scenario import fields
from hkviewer.scenario.base import S, ScenarioData
from hkviewer.scenario.events import Add, Event, Set
from hkviewer.scenario.types import Party, SweepPlan
from hkviewer.scenario.validation import checked


def _rekeyed(event: Event, owner: str, old: str, new: str) -> Event:
    if not isinstance(event.action, Set):
        return event
    values = (
        (replace(key, name=new) if (key.owner, key.name) == (owner, old) else key, value)
        for key, value in event.action.values
    )
    return replace(event, action=Set(tuple(values)))


def renamed_key(key: str, owner: str, new_names: dict[str, str]) -> str:
    """Return the dotted `key`, with the new name of its party or group if it has one.

    `owner` is "parties" or "voters.groups", and `new_names` maps old names to new ones.
    """
    head, _, field = key.rpartition(".")
    for old, new in new_names.items():
        if head == f"{owner}.{old}":
            return f"{owner}.{new}.{field}"
    return key


def _renamed_sweep(plan: SweepPlan | None, owner: str, old: str, new: str) -> SweepPlan | None:
    if not plan:
        return None
    ranges = [replace(vary, key=renamed_key(vary.key, owner, {old: new})) for vary in plan.vary]
    return replace(plan, vary=tuple(ranges))


def renamed_parties(before: ScenarioData, after: ScenarioData) -> dict[str, str]:
    """Return the new name by the old, for each party of `before` that `after` calls otherwise."""
    names_by_id = {party.id: party.name for party in after.all_parties}
    new_names = {}
    for party in before.all_parties:
        name = names_by_id.get(party.id, party.name)
        if name != party.name:
            new_names[party.name] = name
    return new_names


def renamed_groups(before: ScenarioData, after: ScenarioData) -> dict[str, str]:
    """Return the new name by the old, for each group of `before` that `after` calls otherwise.

    Groups have no ids, so they are matched by their places, if there are as many in both.
    """
    if len(before.voters.groups) != len(after.voters.groups):
        return {}
    pairs = zip(before.voters.groups, after.voters.groups, strict=True)
    return {old.name: new.name for old, new in pairs if old.name != new.name}


def with_same_renaming(other: S, before: ScenarioData, after: ScenarioData) -> S:
    """Return `other`, another course of the run, renamed as `before` was to give `after`.

    A party or a group keeps its name if `other` has the new one already.
    """
    for old, new in renamed_parties(before, after).items():
        names = [party.name for party in other.all_parties]
        if old in names and new not in names:
            other = rename(other, old, new)
    for old, new in renamed_groups(before, after).items():
        names = [group.name for group in other.voters.groups]
        if old in names and new not in names:
            other = rename_group(other, old, new)
    return other


def _with_comparison_renamed(before: ScenarioData, after: S) -> S:
    if not after.comparison:
        return after
    return replace(after, comparison=with_same_renaming(after.comparison, before, after))


def rename_group(scenario: S, old: str, new: str) -> S:
    """Return `scenario` with the group `old` called `new`, in its events, sweep and comparison too.

    Raises InputError if the new name is not valid, or is taken.
    """
    new = fields.name(new, "the group's name")
    groups = tuple(replace(g, name=new) if g.name == old else g for g in scenario.voters.groups)
    events = tuple(_rekeyed(event, "voters.groups", old, new) for event in scenario.events)
    blocs = tuple(replace(b, group=new) if b.group == old else b for b in scenario.voters.blocs)
    voters = replace(scenario.voters, groups=groups, blocs=blocs)
    sweep = _renamed_sweep(scenario.sweep, "voters.groups", old, new)
    renamed = checked(replace(scenario, voters=voters, events=events, sweep=sweep))
    return _with_comparison_renamed(scenario, renamed)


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
    """Return `scenario` with the party `old` called `new`, in its events, sweep and comparison too.

    Raises InputError if the new name is not valid, or is taken.
    """
    new = fields.name(new, "the party's name")
    renamed = with_party_changes(scenario, old, name=new)
    renamed = replace(renamed, sweep=_renamed_sweep(scenario.sweep, "parties", old, new))
    return _with_comparison_renamed(scenario, renamed)


def recolour(scenario: S, name: str, colour: str) -> S:
    """Return `scenario` with the party `name` in `colour`, which is written like "#0072b2"."""
    return with_party_changes(
        scenario, name, colour=fields.Table({"colour": colour}, "", ["colour"]).colour("colour")
    )
