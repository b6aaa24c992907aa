"""Changing a scenario by dotted keys, as `Scenario.replace` and `--set` do."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from hkviewer.errors import InputError, Name, brief, suggest
from hkviewer.scenario import naming
from hkviewer.scenario.base import S, ScenarioData
from hkviewer.scenario.fields import Table
from hkviewer.scenario.io.reader import TOP_KEYS, read
from hkviewer.scenario.io.toml_parser import parse_toml
from hkviewer.scenario.io.writer import to_dict
from hkviewer.scenario.origin import with_origin_after_change
from hkviewer.scenario.parameters import PARAMETERS
from hkviewer.scenario.reshape import reshaped

_LISTS = ("parties", "events", "voters.groups", "voters.blocs")
_TABLES = ("space", "voters", "model", "run", "election", "sweep", "view", "comparison")
_TEXT = ("title", "description", "credit", "name", "caption", "colour", "group", "strategy")


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """Return the KEY=VALUE texts in `settings` as a dictionary of changes for `apply`.

    A value is TOML, or else a number or plain text. That of a field that holds text, such as a
    title, always stays text. Raises InputError if a setting has no key or no "=".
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
        value: Any
        try:
            value = parse_toml(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            try:
                value = float(text)  # .5 and NaN, which TOML does not know
            except ValueError:
                value = text
        wants_text = key.rpartition(".")[2] in _TEXT and not isinstance(value, str)
        changes[key] = text if wants_text else value
    return changes


def apply(scenario: S, changes: Mapping[str, Any]) -> S:
    """Return a copy of `scenario` with `changes`, a mapping of dotted keys to new values.

    An item of a list is picked by its name or its index, as in "parties.Left.r_pv" or
    "events.0.time". Parties are renamed first, so other keys use their new names. Next a new size
    or dimension reshapes the scenario, so other positions are in the new space. A new count of
    voters who had listed positions draws them from those positions.

    Raises:
        InputError: If a key is unknown, or the result is not valid.
    """
    changes = dict(changes)
    for key in [k for k in changes if k.startswith("parties.") and k.endswith(".name")]:
        index = _index(to_dict(scenario)["parties"], key[len("parties.") : -len(".name")], key)
        scenario = naming.rename(scenario, scenario.parties[index].name, changes.pop(key))
    if "space.dimensions" in changes or "space.size" in changes:
        scenario = reshaped(scenario, _size(scenario, changes))
    data = to_dict(scenario)
    voters = data["voters"]
    if "voters.positions" in changes:
        voters.pop("count", None)
        voters.pop("blocs", None)
    elif "positions" in voters and "voters.blocs" in changes:
        voters["count"] = len(voters.pop("positions"))
    elif "positions" in voters and "voters.count" in changes:
        count = PARAMETERS["voters.count"].check(changes["voters.count"], "voters.count")
        if count != scenario.voters.count:
            voters["blocs"] = [{"points": voters.pop("positions")}]
    for key, value in changes.items():
        _assign(data, key, value)
    changed = read(data, type(scenario))
    if "voters.origin" in changes or ("voters" in changes and changed.voters.origin):
        return changed
    return _with_origins(scenario, changed)


def _with_origins(before: ScenarioData, after: S) -> S:
    """Return `after` with the right origin for its voters, and for those of its comparison."""
    comparison = after.comparison
    if comparison and comparison.voters == after.voters:
        comparison = with_origin_after_change(before, comparison)
    elif comparison:
        comparison = with_origin_after_change(before.comparison or before, comparison)
    return replace(with_origin_after_change(before, after), comparison=comparison)


def _size(scenario: ScenarioData, changes: Mapping[str, Any]) -> tuple[float, ...]:
    wanted = changes.get("space.dimensions", scenario.space.dimensions)
    dimensions = int(PARAMETERS["space.dimensions"].check(wanted, "space.dimensions"))
    if changes.get("space.size") is None:
        kept = () if "space.size" in changes else scenario.space.size
        return (*kept, *[1.0] * dimensions)[:dimensions]
    table = Table({"size": changes["space.size"]}, "space", ["size"])
    return table.lengths("size", dimensions, 0.1, 10)


def _index(items: list[dict[str, Any]], name: str, key: str) -> int:
    """Return the index in `items` that `name` stands for, as a name or else as a number."""
    names = [str(item.get("name", number)) for number, item in enumerate(items)]
    if name in names:
        return names.index(name)
    if name.isdecimal() and int(name) < len(items):
        return int(name)
    raise InputError(
        ("'", Name(key), f"': there is no '{name}'."), value=name, mend=suggest(name, names)
    )


def _assign(data: dict[str, Any], key: str, value: Any) -> None:
    """Set the dotted `key` to `value` in the tables `data`, in place."""
    head, _, field = key.rpartition(".")
    owner = next((name for name in _LISTS if head.startswith(name + ".")), None)
    if owner:
        parent, _, name = owner.rpartition(".")
        items = (data[parent] if parent else data).get(name, [])
        at = _index(items, head[len(owner) + 1 :], key)
        items[at] = {**items[at], field: value}
    elif head in _TABLES:
        data[head] = {**(data.get(head) or {}), field: value}
    elif head in ("comparison.model", "comparison.run"):
        own, table = data.get("comparison") or {}, head.partition(".")[2]
        data["comparison"] = {**own, table: {**own.get(table, {}), field: value}}
    elif head.startswith("comparison."):
        raise InputError(
            "cannot be set alone: a comparison's voters, parties and events are given whole",
            key=key,
            value=value,
            mend="write them under [comparison] in the file, or use --compare with another file.",
        )
    elif key in TOP_KEYS:
        data[key] = list(value) if isinstance(value, list | tuple) else value
    else:
        known = [k for k in PARAMETERS if not k.startswith("party.")]
        hint = suggest(
            key,
            [
                *known,
                "space.boundary",
                "run.method",
                "model.normalise",
                "model.influence",
                *TOP_KEYS,
            ],
        )
        same = [k for k in known if k.endswith("." + field)]
        raise InputError(
            ("unknown key '", Name(key), "'."),
            value=value,
            mend=suggest(same[0], same) if same else hint,
        )
