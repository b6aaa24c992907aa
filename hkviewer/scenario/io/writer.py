"""From a Scenario to tables, and from tables to TOML.

Most fields are left out where they have their default. A stored sweep recognises its scenario by a
hash of these tables, so a change to what they hold would keep such sweeps from resuming.
"""

from dataclasses import asdict, fields
from typing import Any, assert_never

import numpy as np

from hkviewer.scenario.base import FORMAT, ScenarioData
from hkviewer.scenario.events import Add, Drag, Event, Move, Remove, Set
from hkviewer.scenario.io.event_tables import UNSET
from hkviewer.scenario.types import Numbers, Party, Space, Voters

_ONE_LINE_CHARACTERS = 72
"""A list whose items have this many characters in all is spread over several lines."""
_ROW_WIDTH = 90


def to_dict(scenario: ScenarioData) -> dict[str, Any]:
    """Return fresh tables that `read` turns back into a scenario equal to `scenario`.

    Its read-only arrays are shared, not copied.
    """
    index_by_id = {party.id: index for index, party in enumerate(scenario.all_parties)}

    data: dict[str, Any] = {
        "format": FORMAT,
        "title": scenario.title,
        "description": scenario.description,
    }
    if scenario.credit:
        data["credit"] = scenario.credit
    data["space"] = _space_table(scenario.space)
    data["voters"] = _voters_table(scenario.voters)
    data["parties"] = [_party_table(party, index_by_id) for party in scenario.parties]
    data["model"] = _non_default_fields(scenario.model)
    data["run"] = _non_default_fields(scenario.run)
    data["events"] = [_event_table(event, index_by_id) for event in scenario.events]

    if scenario.election:
        data["election"] = asdict(scenario.election)
    if scenario.sweep:
        ranges = [str(vary) for vary in scenario.sweep.vary]
        data["sweep"] = {"vary": ranges, "repeats": scenario.sweep.repeats}
    view = _non_default_fields(scenario.view)
    if view:
        data["view"] = view
    if scenario.comparison:
        data["comparison"] = _comparison_table(scenario.comparison, scenario)
    return data


def _non_default_fields(part: Any) -> dict[str, Any]:
    """Return the fields of a dataclass that differ from their defaults, or that have none."""
    table = {}
    for field in fields(part):
        value = getattr(part, field.name)
        if value != field.default:
            table[field.name] = value.array if isinstance(value, Numbers) else value
    return table


def _space_table(space: Space) -> dict[str, Any]:
    table = _non_default_fields(space)
    if all(side == 1.0 for side in space.size):
        del table["size"]
    return table


def _voters_table(voters: Voters) -> dict[str, Any]:
    table = _non_default_fields(voters)
    if "positions" in table:
        del table["count"]
    if voters.blocs:
        table["blocs"] = [_non_default_fields(bloc) for bloc in voters.blocs]
    if voters.groups:
        table["groups"] = [_non_default_fields(group) for group in voters.groups]
    if "origin" in table:  # It goes first, where a reader sees it before the long list of points.
        table = {"origin": voters.origin, **table}
    return table


def _party_table(party: Party, index_by_id: dict[int, int]) -> dict[str, Any]:
    table = _non_default_fields(party)
    if index_by_id[party.id] == party.id:  # The reader gives a party its index as its default id.
        del table["id"]
    return table


def _event_table(event: Event, index_by_id: dict[int, int]) -> dict[str, Any]:
    table = _non_default_fields(event)
    table.pop("action", None)
    match event.action:
        case Set(values):
            table["set"] = {str(key): UNSET if value is None else value for key, value in values}
        case Move(name, to):
            table["move"] = {"party": name, "to": to}
        case Drag(name, path):
            table["drag"] = {"party": name, "path": [(time, *point) for time, point in path]}
        case Add(party):
            table["add"] = _party_table(party, index_by_id)
        case Remove(name):
            table["remove"] = {"party": name}
        case None:
            pass
        case _:
            assert_never(event.action)
    return table


def _comparison_table(comparison: ScenarioData, scenario: ScenarioData) -> dict[str, Any]:
    """Return the [comparison] table, which holds only where a second scenario differs.

    The voters, the parties and the events are given whole, but the model and the run key by key.
    """
    full = to_dict(comparison)
    table = {}
    if comparison.title != scenario.title:
        table["title"] = full["title"]
    if comparison.voters != scenario.voters:
        table["voters"] = full["voters"]
    if comparison.parties != scenario.parties:
        table["parties"] = full["parties"]
    if comparison.voters.origin != scenario.voters.origin:  # Equality of voters ignores this.
        table["voters"] = full["voters"]
    # Which ids the events spell out depends on the starting parties, so the two go together.
    if "parties" in table or comparison.events != scenario.events:
        table["events"] = full["events"]

    model_changes = _changed_fields(scenario.model, comparison.model)
    if model_changes:
        table["model"] = model_changes
    run_changes = _changed_fields(scenario.run, comparison.run)
    if run_changes:
        table["run"] = run_changes
    return table


def _changed_fields(old: Any, new: Any) -> dict[str, Any]:
    """Return the fields of the dataclass `new` whose values differ from those of `old`."""
    old_values = asdict(old)
    return {name: value for name, value in asdict(new).items() if value != old_values[name]}


def to_toml(scenario: ScenarioData) -> str:
    """Return `scenario` as the text of a TOML file, which reads back as an equal scenario."""
    return "\n".join(scenario_lines(scenario)) + "\n"


def scenario_lines(scenario: ScenarioData, prefix: str = "") -> list[str]:
    """Return the lines of the scenario's file, with `prefix` before each table's name."""
    return _table_lines(to_dict(scenario), path="", prefix=prefix)


def _table_lines(table: dict[str, Any], path: str, prefix: str) -> list[str]:
    """Return the lines of the `table` at the dotted `path`: its values, then its sections."""
    # Any deeper table, such as an event's action, is written inline.
    has_sections = path in ("", "comparison")
    value_lines = []
    section_lines = []
    for key, value in table.items():
        inner_path = f"{path}.{key}" if path else key
        if isinstance(value, dict) and has_sections:
            section_lines += ["", f"[{prefix}{inner_path}]"]
            section_lines += _table_lines(value, inner_path, prefix)
        elif _is_list_of_tables(value):
            # A comparison that left out its empty list would inherit the scenario's list.
            if not value and path == "comparison":
                value_lines.append(f"{key} = []")
            for item in value:
                section_lines += ["", f"[[{prefix}{inner_path}]]"]
                section_lines += _table_lines(item, inner_path, prefix)
        else:
            value_lines.append(f"{key} = {toml_value(value)}")
    return value_lines + section_lines


def _is_list_of_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def toml_value(value: Any) -> str:
    """Return `value` as TOML. tomlkit quotes the text, but it is too slow for long arrays."""
    if isinstance(value, float):
        return repr(float(value))  # A NumPy float would otherwise show its type.
    if isinstance(value, str | int):
        import tomlkit

        return tomlkit.item(value).as_string()
    if isinstance(value, dict):
        return _inline_table(value)
    if isinstance(value, np.ndarray):
        return _toml_list(value.tolist())
    return _toml_list(value)


def _inline_table(table: dict[str, Any]) -> str:
    pairs = []
    for key, value in table.items():
        written_key = key if key.isidentifier() else toml_value(key)
        pairs.append(f"{written_key} = {toml_value(value)}")
    return "{ " + ", ".join(pairs) + " }"


def _toml_list(values: Any) -> str:
    items = [toml_value(value) for value in values]
    if sum(map(len, items)) < _ONE_LINE_CHARACTERS:
        return "[" + ", ".join(items) + "]"

    item_width = max(map(len, items)) + len(", ")
    items_per_row = max(1, _ROW_WIDTH // item_width)
    lines = ["["]
    for start in range(0, len(items), items_per_row):
        row = ", ".join(items[start : start + items_per_row])
        lines.append(f"    {row},")
    lines.append("]")
    return "\n".join(lines)
