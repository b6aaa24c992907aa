"""From a Scenario to tables, and from tables to TOML."""

from dataclasses import asdict, fields
from typing import Any

import numpy as np

from hkviewer.scenario.base import FORMAT, ScenarioData
from hkviewer.scenario.events import Add, Drag, Event, Move, Remove, Set
from hkviewer.scenario.io.event_tables import UNSET
from hkviewer.scenario.types import Numbers, Party


def _given(part: Any) -> dict[str, Any]:
    """The fields of a dataclass that differ from their defaults."""
    pairs = ((field, getattr(part, field.name)) for field in fields(part))
    return {
        field.name: value.array if isinstance(value, Numbers) else value
        for field, value in pairs
        if value != field.default
    }


def to_dict(scenario: ScenarioData) -> dict[str, Any]:
    """Return fresh tables that `read` turns back into a scenario equal to `scenario`.

    Its read-only arrays are shared, not copied.
    """
    order = {party.id: number for number, party in enumerate(scenario.all_parties)}

    def party(party: Party) -> dict[str, Any]:
        return {k: v for k, v in _given(party).items() if k != "id" or order[v] != v}

    def event(event: Event) -> dict[str, Any]:
        table = {k: v for k, v in _given(event).items() if k != "action"}
        match event.action:
            case Set(values):
                table["set"] = {str(k): UNSET if v is None else v for k, v in values}
            case Move(name, to):
                table["move"] = {"party": name, "to": to}
            case Drag(name, path):
                table["drag"] = {"party": name, "path": [(t, *at) for t, at in path]}
            case Add(added):
                table["add"] = party(added)
            case Remove(name):
                table["remove"] = {"party": name}
        return table

    space, voters = _given(scenario.space), _given(scenario.voters)
    if set(space["size"]) == {1.0}:
        del space["size"]
    if "positions" in voters:
        del voters["count"]
    if "origin" in voters:  # It goes first, where a reader sees it before the long list of points.
        voters = {"origin": voters["origin"], **voters}
    for key in ("blocs", "groups"):
        if key in voters:
            voters[key] = [_given(part) for part in voters[key]]
    data: dict[str, Any] = {
        "format": FORMAT,
        "title": scenario.title,
        "description": scenario.description,
        **({"credit": scenario.credit} if scenario.credit else {}),
        "space": space,
        "voters": voters,
        "parties": [party(p) for p in scenario.parties],
        "model": _given(scenario.model),
        "run": _given(scenario.run),
        "events": [event(e) for e in scenario.events],
    }
    if scenario.election:
        data["election"] = asdict(scenario.election)
    if plan := scenario.sweep:
        data["sweep"] = {"vary": [str(vary) for vary in plan.vary], "repeats": plan.repeats}
    if view := _given(scenario.view):
        data["view"] = view
    if scenario.comparison:
        data["comparison"] = _differences(scenario.comparison, scenario)
    return data


def _differences(other: ScenarioData, scenario: ScenarioData) -> dict[str, Any]:
    """The tables of `other` that are not those of `scenario`; of the model and run, the keys."""
    tables = to_dict(other)
    keys = [k for k in ("title", "voters", "parties") if getattr(other, k) != getattr(scenario, k)]
    if "voters" not in keys and other.voters.origin != scenario.voters.origin:
        keys.append("voters")
    if "parties" in keys or other.events != scenario.events:
        keys.append("events")
    data = {key: tables[key] for key in keys}
    for key in ("model", "run"):
        ours, theirs = asdict(getattr(scenario, key)), asdict(getattr(other, key))
        if changed := {name: value for name, value in theirs.items() if value != ours[name]}:
            data[key] = changed
    return data


def to_toml(scenario: ScenarioData) -> str:
    """Return `scenario` as the text of a TOML file, which reads back as an equal scenario."""
    return "\n".join(scenario_lines(scenario)) + "\n"


def scenario_lines(scenario: ScenarioData, prefix: str = "") -> list[str]:
    """Return the lines of the file of `scenario`, with `prefix` before each table's name."""
    return _lines(to_dict(scenario), "", prefix)


def _lines(table: dict[str, Any], path: str, prefix: str) -> list[str]:
    """Return the lines of the `table` at the dotted `path`: its values, then its sections."""
    lines, sections = [], []
    for key, value in table.items():
        name = f"{path}.{key}" if path else key
        if isinstance(value, dict) and path in ("", "comparison"):
            sections += ["", f"[{prefix}{name}]", *_lines(value, name, prefix)]
        elif isinstance(value, list) and all(isinstance(item, dict) for item in value):
            if not value and path == "comparison":  # Left out, it would be the scenario's own.
                lines.append(f"{key} = []")
            for item in value:
                sections += ["", f"[[{prefix}{name}]]", *_lines(item, name, prefix)]
        else:
            lines.append(f"{key} = {toml_value(value)}")
    return lines + sections


def toml_value(value: Any) -> str:
    """Return `value` as TOML. tomlkit quotes the text; its arrays are too slow for a crowd."""
    if isinstance(value, float):
        return repr(float(value))
    if isinstance(value, str | int):
        import tomlkit

        return tomlkit.item(value).as_string()
    if isinstance(value, dict):
        pairs = (
            f"{k if k.isidentifier() else toml_value(k)} = {toml_value(v)}"
            for k, v in value.items()
        )
        return "{ " + ", ".join(pairs) + " }"
    items = [
        toml_value(item) for item in (value.tolist() if isinstance(value, np.ndarray) else value)
    ]
    if sum(map(len, items)) < 72:
        return "[" + ", ".join(items) + "]"
    across = max(1, 90 // (max(map(len, items)) + 2))
    rows = (", ".join(items[i : i + across]) for i in range(0, len(items), across))
    return "[\n    " + ",\n    ".join(rows) + ",\n]"
