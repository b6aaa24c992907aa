"""Changing the names and colours of parties and groups, throughout a scenario.

An `owner` is the start of a dotted key such as "parties.Left.r_pv". It is "parties" or
"voters.groups". A scenario's comparison is a second run that is shown with it.
"""

from dataclasses import replace
from typing import Any, assert_never

from hkviewer.scenario import fields
from hkviewer.scenario.base import S, ScenarioData
from hkviewer.scenario.events import Add, Drag, Event, Move, Remove, Set, values_set_by
from hkviewer.scenario.types import Party, SweepPlan, Voters
from hkviewer.scenario.validation import checked


def rename_party(scenario: S, old: str, new: str) -> S:
    """Return `scenario` with the party `old` called `new`, in its events, sweep and comparison too.

    Raises InputError if the new name is not valid, or is taken.
    """
    new = fields.name(new, "the party's name")
    renamed = with_party_changes(scenario, old, name=new)
    sweep = _renamed_sweep(scenario.sweep, "parties", old, new)
    return _with_comparison_renamed(before=scenario, after=replace(renamed, sweep=sweep))


def rename_group(scenario: S, old: str, new: str) -> S:
    """Return `scenario` with the group `old` called `new`, in its events, sweep and comparison too.

    Raises InputError if the new name is not valid, or is taken.
    """
    new = fields.name(new, "the group's name")
    voters = _with_group_renamed(scenario.voters, old, new)
    events = [_with_keys_renamed(event, "voters.groups", old, new) for event in scenario.events]
    sweep = _renamed_sweep(scenario.sweep, "voters.groups", old, new)
    renamed = replace(scenario, voters=voters, events=tuple(events), sweep=sweep)
    return _with_comparison_renamed(before=scenario, after=checked(renamed))


def recolour(scenario: S, name: str, colour: str) -> S:
    """Return `scenario` with the party `name` in `colour`, which is written like "#0072b2"."""
    table = fields.Table({"colour": colour}, where=fields.TOP_LEVEL, known=["colour"])
    return with_party_changes(scenario, name, colour=table.colour("colour"))


def with_party_changes(scenario: S, old: str, **changes: Any) -> S:
    """Return `scenario`, checked, with a change to how the party named `old` enters the run.

    `changes` are fields of `Party`, with their values. A new name is carried through the events.
    """
    parties = tuple(_changed_party(party, old, changes) for party in scenario.parties)
    events = tuple(_changed_event(event, old, changes) for event in scenario.events)
    return checked(replace(scenario, parties=parties, events=events))


def _changed_party(party: Party, old: str, changes: dict[str, Any]) -> Party:
    return replace(party, **changes) if party.name == old else party


def _changed_event(event: Event, old: str, changes: dict[str, Any]) -> Event:
    """Return the event as it is once the party named `old` has the `changes`."""
    new = changes.get("name", old)
    action = event.action
    match action:
        case Set():
            return _with_keys_renamed(event, "parties", old, new)
        case Add(party):
            return replace(event, action=Add(_changed_party(party, old, changes)))
        case Move() | Drag() | Remove():
            if action.party != old:
                return event
            return replace(event, action=replace(action, party=new))
        case None:
            return event
        case _:
            assert_never(action)


def _with_keys_renamed(event: Event, owner: str, old: str, new: str) -> Event:
    """Return the event with the new name in any key that it sets."""
    if not values_set_by(event):
        return event
    values = []
    for key, value in values_set_by(event):
        if key.owner == owner and key.name == old:
            values.append((replace(key, name=new), value))
        else:
            values.append((key, value))
    return replace(event, action=Set(tuple(values)))


def _with_group_renamed(voters: Voters, old: str, new: str) -> Voters:
    groups = [replace(group, name=new) if group.name == old else group for group in voters.groups]
    blocs = [replace(bloc, group=new) if bloc.group == old else bloc for bloc in voters.blocs]
    return replace(voters, groups=tuple(groups), blocs=tuple(blocs))


def renamed_key(key: str, owner: str, new_names: dict[str, str]) -> str:
    """Return the dotted `key`, with the new name of its party or group if it has one.

    `new_names` maps old names to new ones.
    """
    head, _, field = key.rpartition(".")
    for old, new in new_names.items():
        if head == f"{owner}.{old}":
            return f"{owner}.{new}.{field}"
    return key


def _renamed_sweep(plan: SweepPlan | None, owner: str, old: str, new: str) -> SweepPlan | None:
    if plan is None:
        return None
    ranges = []
    for vary in plan.vary:
        key = renamed_key(vary.key, owner, {old: new})
        ranges.append(replace(vary, key=key))
    return replace(plan, vary=tuple(ranges))


def renamed_parties(before: ScenarioData, after: ScenarioData) -> dict[str, str]:
    """Map the old name to the new one, for each party that has another name in `after`."""
    names_by_id = {party.id: party.name for party in after.all_parties}
    new_names = {}
    for party in before.all_parties:
        name = names_by_id.get(party.id, party.name)
        if name != party.name:
            new_names[party.name] = name
    return new_names


def renamed_groups(before: ScenarioData, after: ScenarioData) -> dict[str, str]:
    """Map the old name to the new one, for each group that has another name in `after`.

    Groups have no ids, so they are matched by index, and only if there are as many in both.
    """
    if len(before.voters.groups) != len(after.voters.groups):
        return {}
    pairs = zip(before.voters.groups, after.voters.groups, strict=True)
    return {old.name: new.name for old, new in pairs if old.name != new.name}


def with_same_renaming(other: S, before: ScenarioData, after: ScenarioData) -> S:
    """Return the scenario `other`, with the renamings that were made from `before` to `after`.

    A party or a group keeps its name if `other` has the new one already.
    """
    for old, new in renamed_parties(before, after).items():
        party_names = [party.name for party in other.all_parties]
        if old in party_names and new not in party_names:
            other = rename_party(other, old, new)
    for old, new in renamed_groups(before, after).items():
        group_names = [group.name for group in other.voters.groups]
        if old in group_names and new not in group_names:
            other = rename_group(other, old, new)
    return other


def _with_comparison_renamed(before: ScenarioData, after: S) -> S:
    if after.comparison is None:
        return after
    comparison = with_same_renaming(after.comparison, before, after)
    return replace(after, comparison=comparison)
