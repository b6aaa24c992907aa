"""Reading the timed events of a scenario."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from hkviewer.errors import InputError, Name
from hkviewer.scenario import fields
from hkviewer.scenario.events import Action, Add, Drag, Event, Move, Remove, Set
from hkviewer.scenario.fields import Table
from hkviewer.scenario.io.agent_tables import PARTY_KEYS, live_value, read_party
from hkviewer.scenario.types import Key, Party, Space

ACTIONS = ("set", "move", "drag", "add", "remove")
EVENT_KEYS = ("time", "over", "caption", *ACTIONS)
UNSET = "default"
"""The value that hands a party's or a group's field back to its default."""


def read_event(table: Table, space: Space, party_number: int) -> Event:
    """Return the event in `table`, with its positions inside `space`, or raise InputError.

    `party_number` is the place among all parties, counting from 0, of one that the event adds.
    """
    given = [key for key in ACTIONS if key in table]
    if len(given) > 1:
        raise InputError(
            f"has {' and '.join(given)}", key=table.where, mend="split it into separate events."
        )
    caption = table.text("caption", limit=300)
    if not given and not caption:
        raise InputError(
            "does nothing", key=table.where, mend=f"add a caption or {', '.join(ACTIONS)}."
        )
    action: Action = None
    if "set" in table:
        action = read_set(table["set"], table.path("set"), space)
    elif "move" in table:
        move = table.table("move", ("party", "to"))
        action = Move(move.name("party"), move.position("to", space))
    elif "drag" in table:
        action = _drag(table.table("drag", ("party", "path")), space)
    elif "add" in table:
        action = Add(read_party(table.table("add", PARTY_KEYS), space, party_number))
    elif "remove" in table:
        short = isinstance(table["remove"], str)
        action = Remove(
            table.name("remove") if short else table.table("remove", ("party",)).name("party")
        )
    over = table.number("over", 0.0)
    rampable = not isinstance(action, Drag | Add | Remove) and (
        not isinstance(action, Set) or all(isinstance(v, float) for _, v in action.values)
    )
    if over and not rampable:
        raise InputError(
            "fits only a move or a set of numbers",
            key=table.path("over"),
            value=over,
            mend="remove it.",
        )
    return Event(table.number("time"), action, over, caption)


def flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each dotted key in `table`, after `prefix`, with its value.

    TOML reads an unquoted model.sigma_v as nested tables.
    """
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def read_set(data: Any, where: str, space: Space) -> Set:
    """Return the `Set` in `data`, a mapping of dotted or nested keys to their values.

    Positions must lie inside `space`. `UNSET` becomes None, for the fields that allow it. An
    InputError names the field `where`.
    """
    if not isinstance(data, Mapping) or not any(flatten(data)):
        raise InputError(
            "must name keys and values.",
            key=where,
            value=data,
            mend='Write it like { "model.sigma_v" = 0.1 }.',
        )
    values: dict[Key, Any] = {}
    for text, value in flatten(data):
        try:
            key = Key.parse(text)
        except InputError as error:
            raise error.within(where) from None
        unset = isinstance(value, str) and value == UNSET
        if unset and key.owner != "model" and key.field not in ("pinned", "mu_home"):
            values[key] = getattr(Party, key.field, None)
        else:
            values[key] = live_value(key.field, value, Name(f"{where}: {text}", text, text), space)
    return Set(tuple(values.items()))


def _drag(table: Table, space: Space) -> Drag:
    where = table.path("path")
    rows = fields.array(table["path"], where)
    if rows.ndim != 2 or rows[0, 0] != 0 or (np.diff(rows[:, 0]) < 0).any() or rows.max() > 1e12:
        raise InputError(
            "must be rows of [time, position…].",
            key=where,
            value=table["path"],
            mend="Let the times rise from 0.",
        )
    points = fields.positions(rows[:, 1:], where, space).array.tolist()
    return Drag(
        table.name("party"), tuple(zip(rows[:, 0].tolist(), map(tuple, points), strict=True))
    )
