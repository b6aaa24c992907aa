"""Reading the timed events of a scenario. Whatever is not valid raises InputError."""

from collections.abc import Iterator, Mapping
from typing import Any, assert_never

import numpy as np

from hkviewer.errors import InputError, Name
from hkviewer.scenario import fields
from hkviewer.scenario.events import Action, Add, Drag, Event, Move, Remove, Set
from hkviewer.scenario.fields import Table
from hkviewer.scenario.io.agent_tables import PARTY_KEYS, live_value, read_party
from hkviewer.scenario.types import Key, Party, Space

_ACTION_KEYS = ("set", "move", "drag", "add", "remove")
EVENT_KEYS = ("time", "over", "caption", *_ACTION_KEYS)
UNSET = "default"
"""The value that hands a party's or a group's field back to its default."""
_LARGEST_IN_PATH = 1e12


def read_event(table: Table, space: Space, party_index: int) -> Event:
    """Return the event in `table`.

    If it adds a party, `party_index` is that party's index among all of the run's parties.
    """
    action_keys = [key for key in _ACTION_KEYS if key in table]
    if len(action_keys) > 1:
        raise InputError(
            f"has {' and '.join(action_keys)}",
            key=table.where,
            mend="split it into separate events.",
        )
    caption = table.text("caption", limit=fields.MAX_CAPTION_LENGTH)
    if not action_keys and not caption:
        raise InputError(
            "does nothing", key=table.where, mend=f"add a caption or {', '.join(_ACTION_KEYS)}."
        )

    action = _action(table, space, party_index)
    over = table.number("over", default=0.0)
    if over and not _can_take_time(action):
        raise InputError(
            "fits only a move or a set of numbers",
            key=table.path("over"),
            value=over,
            mend="remove it.",
        )
    return Event(table.number("time"), action, over=over, caption=caption)


def _action(table: Table, space: Space, party_index: int) -> Action:
    if "set" in table:
        return read_set(table["set"], table.path("set"), space)
    if "move" in table:
        move_table = table.table("move", ("party", "to"))
        return Move(move_table.name("party"), move_table.position("to", space))
    if "drag" in table:
        return _drag(table.table("drag", ("party", "path")), space)
    if "add" in table:
        return Add(read_party(table.table("add", PARTY_KEYS), space, party_index))
    if "remove" in table:
        return Remove(_removed_party(table))
    assert not any(key in table for key in _ACTION_KEYS), "an action has a key, but no reader"
    return None


def _can_take_time(action: Action) -> bool:
    """Return whether the action can happen gradually, so that its event may have an `over`."""
    match action:
        case Set(values):
            return all(isinstance(value, float) for _, value in values)
        case Move() | None:
            return True
        case Drag() | Add() | Remove():
            return False
        case _:
            assert_never(action)


def _removed_party(table: Table) -> str:
    """Read either `remove = "Left"` or `remove = { party = "Left" }`."""
    if isinstance(table["remove"], str):
        return table.name("remove")
    return table.table("remove", ("party",)).name("party")


def flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each value in the nested `table` with its dotted key, which starts with `prefix`.

    This is needed because TOML reads an unquoted key such as model.sigma_v as nested tables.
    """
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def read_set(data: Any, where: str, space: Space) -> Set:
    """Return the `Set` in `data`, a mapping of dotted or nested keys to their values.

    `where` is how an error names the mapping.
    """
    settings = list(flatten(data)) if isinstance(data, Mapping) else []
    if not settings:
        raise InputError(
            "must name keys and values.",
            key=where,
            value=data,
            mend='Write it like { "model.sigma_v" = 0.1 }.',
        )

    values: dict[Key, Any] = {}
    for dotted_key, value in settings:
        try:
            key = Key.parse(dotted_key)
        except InputError as error:
            raise error.within(where) from None

        if isinstance(value, str) and value == UNSET and _can_be_unset(key):
            # `Party` holds its fields' defaults as class attributes. For a group's field this gives
            # None, which is the default of them all.
            values[key] = getattr(Party, key.field, None)
        else:
            name = Name(f"{where}: {dotted_key}", key=dotted_key, plain=dotted_key)
            values[key] = live_value(key.field, value, name, space)
    return Set(tuple(values.items()))


def _can_be_unset(key: Key) -> bool:
    return key.owner != "model" and key.field not in ("pinned", "mu_home")


def _drag(table: Table, space: Space) -> Drag:
    where = table.path("path")
    rows = fields.array(table["path"], where)
    if not _is_timed_path(rows):
        raise InputError(
            "must be rows of [time, position…].",
            key=where,
            value=table["path"],
            mend="Let the times rise from 0.",
        )

    times = rows[:, 0].tolist()
    points = fields.positions(rows[:, 1:], where, space).array.tolist()
    path = tuple((time, tuple(point)) for time, point in zip(times, points, strict=True))
    return Drag(table.name("party"), path)


def _is_timed_path(rows: np.ndarray) -> bool:
    """Return whether the first column holds times that start at 0 and never fall."""
    if rows.ndim != 2 or rows.max() > _LARGEST_IN_PATH:
        return False
    times = rows[:, 0]
    return bool(times[0] == 0 and (np.diff(times) >= 0).all())
