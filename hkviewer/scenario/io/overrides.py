"""Changing a scenario by dotted keys, as `Scenario.replace` and `--set` do.

The scenario is written out as tables, the changes are made in those, and they are read back. So a
change gets the same checks as a file.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from hkviewer.errors import InputError, Name, brief, suggest
from hkviewer.scenario import naming
from hkviewer.scenario.base import S, ScenarioData
from hkviewer.scenario.fields import Table
from hkviewer.scenario.io.reader import TOP_KEYS, read, read_size
from hkviewer.scenario.io.toml_parser import parse_toml
from hkviewer.scenario.io.writer import to_dict
from hkviewer.scenario.origin import with_origin_after_change
from hkviewer.scenario.parameters import PARAMETERS
from hkviewer.scenario.reshape import reshaped
from hkviewer.scenario.types import Point

_LISTS_OF_TABLES = ("parties", "events", "voters.groups", "voters.blocs")
_TABLES = ("space", "voters", "model", "run", "election", "sweep", "view", "comparison")
_TEXT_FIELDS = ("title", "description", "credit", "name", "caption", "colour", "group", "strategy")
_CHOICE_KEYS = ("space.boundary", "run.method", "model.normalise", "model.influence")


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """Return the KEY=VALUE texts in `settings` as a dictionary of changes for `apply`.

    A value is read as TOML, or else as a number or plain text. If the field holds text, its value
    stays text, so title=1984 is no number. Raises InputError if a setting has no key or no "=".
    """
    changes = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals or not key:
            raise InputError(
                f"--set {brief(setting)}",
                value=setting,
                mend="write KEY=VALUE, like model.r_pv=0.35.",
            )

        value = _parse_value(text)
        _, _, field = key.rpartition(".")
        if field in _TEXT_FIELDS and not isinstance(value, str):
            value = text
        changes[key] = value
    return changes


def _parse_value(text: str) -> Any:
    try:
        return parse_toml(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        pass
    try:
        return float(text)  # TOML does not know numbers such as .5 and NaN.
    except ValueError:
        return text


def apply(scenario: S, changes: Mapping[str, Any]) -> S:
    """Return a copy of `scenario` with `changes`, a mapping of dotted keys to new values.

    An item of a list is picked by its name or its index, as in "parties.Left.r_pv" or
    "events.0.time". Parties are renamed first, so other keys use their new names. Next a new size
    or dimension reshapes the scenario, so other positions are in the new space. A new count of
    voters who had listed positions draws them from those positions.

    Raises:
        InputError: If a key is unknown, or the result is not valid.
    """
    other_changes = {}
    for key, value in dict(changes).items():
        if key.startswith("parties.") and key.endswith(".name"):
            scenario = _with_party_renamed(scenario, key, new_name=value)
        else:
            other_changes[key] = value

    if "space.dimensions" in other_changes or "space.size" in other_changes:
        scenario = reshaped(scenario, _new_size(scenario, other_changes))

    data = to_dict(scenario)
    _remove_conflicts_from_voters(data["voters"], other_changes)
    for key, value in other_changes.items():
        _assign(data, key, value)
    changed = read(data, type(scenario))

    if _gives_origin(other_changes, changed):
        return changed
    return _with_origins(before=scenario, after=changed)


def _with_party_renamed(scenario: S, key: str, new_name: Any) -> S:
    """Apply a key of the form "parties.PARTY.name"."""
    name_or_index = key[len("parties.") : -len(".name")]
    index = _item_index(to_dict(scenario)["parties"], name_or_index, key)
    return naming.rename_party(scenario, scenario.parties[index].name, new_name)


def _new_size(scenario: ScenarioData, changes: Mapping[str, Any]) -> Point:
    """Return the sides of the space after the changes. A new side is 1 unless they set it."""
    asked_for = changes.get("space.dimensions", scenario.space.dimensions)
    dimensions = int(PARAMETERS["space.dimensions"].check(asked_for, "space.dimensions"))
    if "space.size" in changes:
        table = Table({"size": changes["space.size"]}, where="space", known=["size"])
        return read_size(table, dimensions)

    kept_sides = scenario.space.size[:dimensions]
    new_sides = (1.0,) * (dimensions - len(kept_sides))
    return kept_sides + new_sides


def _remove_conflicts_from_voters(voters: dict[str, Any], changes: Mapping[str, Any]) -> None:
    """Edit the table `voters` in place, where it would otherwise contradict the changes.

    Voters start either at listed positions, or are drawn from blocs. A file may not have both, nor
    a count that differs from the number of positions.
    """
    if "voters.positions" in changes:
        voters.pop("count", None)
        voters.pop("blocs", None)
    elif "positions" in voters and "voters.blocs" in changes:
        positions = voters.pop("positions")
        voters["count"] = len(positions)
    elif "positions" in voters and "voters.count" in changes:
        count = PARAMETERS["voters.count"].check(changes["voters.count"], "voters.count")
        if count != len(voters["positions"]):
            positions = voters.pop("positions")
            voters["blocs"] = [{"points": positions}]


def _gives_origin(changes: Mapping[str, Any], changed: ScenarioData) -> bool:
    """Return whether the changes themselves say where the voters come from."""
    if "voters.origin" in changes:
        return True
    return "voters" in changes and changed.voters.origin is not None


def _with_origins(before: ScenarioData, after: S) -> S:
    """Return `after` with the right origin for its voters, and for its comparison's voters.

    The origin says whether they are the respondents of a survey.
    """
    comparison = after.comparison
    if comparison and comparison.voters == after.voters:
        comparison = with_origin_after_change(before, comparison)
    elif comparison:
        comparison = with_origin_after_change(before.comparison or before, comparison)
    return replace(with_origin_after_change(before, after), comparison=comparison)


def _assign(data: dict[str, Any], key: str, value: Any) -> None:
    """Set the dotted `key` to `value` in the tables `data`, in place.

    Inner tables are replaced rather than edited, since one may be a value that the caller gave.
    """
    table_path, _, field = key.rpartition(".")
    for list_path in _LISTS_OF_TABLES:
        if table_path.startswith(f"{list_path}."):
            items = _list_at(data, list_path)
            index = _item_index(items, table_path.removeprefix(f"{list_path}."), key)
            items[index] = {**items[index], field: value}
            return

    if table_path in _TABLES:
        table = data.get(table_path) or {}
        data[table_path] = {**table, field: value}
    elif table_path in ("comparison.model", "comparison.run"):
        comparison = data.get("comparison") or {}
        table_name = table_path.removeprefix("comparison.")
        table = {**comparison.get(table_name, {}), field: value}
        data["comparison"] = {**comparison, table_name: table}
    elif table_path.startswith("comparison."):
        raise InputError(
            "cannot be set alone: a comparison's voters, parties and events are given whole",
            key=key,
            value=value,
            mend="write them under [comparison] in the file, or use --compare with another file.",
        )
    elif key in TOP_KEYS:
        # A list is copied, because a later change may replace one of its items.
        data[key] = list(value) if isinstance(value, list | tuple) else value
    else:
        raise InputError(("unknown key '", Name(key), "'."), value=value, mend=_suggest_key(key))


def _list_at(data: dict[str, Any], path: str) -> list[dict[str, Any]]:
    """Return the list of tables at a path such as "parties" or "voters.groups"; [] if missing."""
    parent_name, _, list_name = path.rpartition(".")
    parent = data[parent_name] if parent_name else data
    items: list[dict[str, Any]] = parent.get(list_name, [])
    return items


def _item_index(items: list[dict[str, Any]], name_or_index: str, key: str) -> int:
    """Return the index of the item that is picked within `key`. A name wins over an index."""
    names = [str(item.get("name", index)) for index, item in enumerate(items)]
    if name_or_index in names:
        return names.index(name_or_index)
    if name_or_index.isdecimal() and int(name_or_index) < len(items):
        return int(name_or_index)
    raise InputError(
        ("'", Name(key), f"': there is no '{name_or_index}'."),
        value=name_or_index,
        mend=suggest(name_or_index, names),
    )


def _suggest_key(unknown_key: str) -> str:
    """Return advice on an unknown key. A parameter with the same last part is the likeliest."""
    _, _, field = unknown_key.rpartition(".")
    parameter_keys = [key for key in PARAMETERS if not key.startswith("party.")]
    for key in parameter_keys:
        if key.endswith(f".{field}"):
            return f"Did you mean '{key}'?"
    return suggest(unknown_key, [*parameter_keys, *_CHOICE_KEYS, *TOP_KEYS])
