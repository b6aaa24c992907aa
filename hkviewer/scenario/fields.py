"""Typed access to the tables of a file, with errors that name the field and the mend.

Whatever fails a check here raises InputError.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from hkviewer.errors import InputError, Name, brief, suggest
from hkviewer.scenario.missing_values import array_with_nan
from hkviewer.scenario.parameters import PARAMETERS, number
from hkviewer.scenario.types import Numbers, Point, Space


class Table:
    """One table of a file. A key whose value is None counts as missing.

    `table[key]` gives the raw value, and raises InputError if it is missing.
    """

    def __init__(self, data: Any, where: str, known: Iterable[str]) -> None:
        """Wrap the mapping `data`, and refuse keys other than `known`.

        `where` is its dotted path in the file, or "" for the top level.
        """
        if not isinstance(data, Mapping):
            raise InputError(
                f"must be a table of keys, not {brief(data)}.",
                key=where or "A scenario",
                value=data,
                mend="Write it as key = value lines.",
            )
        self.data, self.where, known = data, where, list(known)
        for key in data:
            if key not in known:
                homes = [
                    p.key for p in PARAMETERS.values() if p.name == key and p.key[:5] != "party"
                ]
                hint = f"Did you mean '{homes[0]}'?" if homes else suggest(str(key), known)
                raise InputError(
                    ("unknown key '", Name(self.path(key)), "'."), value=data[key], mend=hint
                )

    def __contains__(self, key: str) -> bool:
        return self.data.get(key) is not None

    def __getitem__(self, key: str) -> Any:
        if key not in self:
            raise InputError("is missing", key=self.path(key), mend=f"add a line '{key} = …'.")
        return self.data[key]

    def path(self, key: str) -> str:
        """Return the full dotted path of `key`, as errors name it."""
        return f"{self.where}.{key}" if self.where else key

    def table(self, key: str, known: Iterable[str]) -> "Table":
        """Return the table at `key`, which may hold the keys `known`. It is empty if missing."""
        return Table(self.data[key] if key in self else {}, self.path(key), known)

    def tables(self, key: str, known: Sequence[str]) -> list["Table"]:
        """Return the list of tables at `key`, or []. Each may hold the keys `known`."""
        items = self.data[key] if key in self else []
        if not isinstance(items, list | tuple):
            raise InputError(
                "must be a list", key=self.path(key), mend=f"head each [[{self.path(key)}]]."
            )
        return [Table(item, f"{self.path(key)}[{i}]", known) for i, item in enumerate(items)]

    def number(self, key: str, default: float | None = None, **bounds: Any) -> float:
        """Return the number at `key`, which is required unless there is a `default`.

        `bounds` are the `low`, `high` and `whole` of `parameters.number`.
        """
        if default is not None and key not in self:
            return default
        return number(self[key], self.path(key), **bounds)

    def parameter(self, key: str) -> Any:
        """Return the number at `key`, with the bounds and default declared in `PARAMETERS`."""
        declared = PARAMETERS[self.path(key)]
        return declared.check(self.data.get(key, declared.default), declared.key)

    def text(self, key: str, default: str = "", limit: int = 2000) -> str:
        """Return the text at `key`, of up to `limit` characters, or `default` if it is missing."""
        return text(self.data[key], self.path(key), limit) if key in self else default

    def name(self, key: str, default: str | None = None) -> str:
        """Return the one-line name at `key`, which is required unless there is a `default`."""
        return default if default and key not in self else name(self[key], self.path(key))

    def choice(self, key: str, choices: Sequence[str]) -> str:
        """Return the one of `choices` at `key`, or the first if it is missing."""
        return choice(self[key], self.path(key), choices) if key in self else choices[0]

    def colour(self, key: str) -> str | None:
        """Return the colour at `key`, written like "#0072b2", or None if it is missing."""
        value = self.text(key)
        if key in self and not re.fullmatch(r"#[0-9a-fA-F]{6}", value):
            raise InputError(
                f"is {brief(value)}",
                key=self.path(key),
                value=value,
                mend='write it like "#0072b2".',
            )
        return value or None

    def position(self, key: str, space: Space) -> Point:
        """Return the required point at `key`, which must lie inside `space`."""
        return position(self[key], self.path(key), space)

    def lengths(self, key: str, dimensions: int, low: float = 0.0, high: float = 1e6) -> Point:
        """Return one number for each axis. In the file, a single number stands for all.

        Args:
            key: The key, which is required.
            dimensions: The number of axes.
            low: The least value allowed.
            high: The greatest value allowed.
        """
        value = self[key]
        values = value if _is_list(value) else [value] * dimensions
        _check_length(values, self.path(key), dimensions)
        return tuple(number(x, self.path(key), low, high) for x in values)


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _check_length(values: Sequence[Any], where: str, dimensions: int) -> None:
    if len(values) != dimensions:
        raise InputError(
            (
                Name(where),
                f" has {len(values)} coordinate(s), but ",
                Name("space.dimensions"),
                f" is {dimensions}.",
            ),
            key=where,
            value=values,
            mend="Give one number for each dimension.",
        )


def text(value: Any, where: str, limit: int) -> str:
    """Return `value` if it is text of up to `limit` characters. Errors name the field `where`.

    Control characters are refused, apart from line feeds and tabs.
    """
    if not isinstance(value, str):
        raise InputError(
            f"must be text in quotes, not {brief(value)}.",
            key=where,
            value=value,
            mend="Put quotes around it.",
        )
    if len(value) > limit:
        raise InputError(
            "is too long", key=where, value=value, mend=f"shorten it to {limit} characters."
        )
    if any(unicodedata.category(c) in ("Cc", "Cs") and c not in "\n\t" for c in value):
        raise InputError("holds a control character", key=where, value=value, mend="remove it.")
    return value


def name(value: Any, where: str) -> str:
    """Return `value` if it is one line of up to 120 characters, not blank. Errors name `where`."""
    checked = text(value, where, 120)
    if not checked.strip() or "\n" in checked:
        raise InputError(
            "must be one line of text, and not empty.", key=where, value=value, mend="Type a name."
        )
    return checked


def choice(value: Any, where: str, choices: Sequence[str]) -> str:
    """Return the one of `choices`, which are in lower case, that `value` is. Errors name `where`.

    The value's case and outer spaces are ignored.
    """
    chosen = text(value, where, 2000).strip().lower()
    if chosen not in choices:
        raise InputError(
            f"cannot be {brief(value)}.", key=where, value=value, mend=suggest(value, choices)
        )
    return chosen


def flag(value: Any, where: str) -> bool:
    """Return `value` as a bool if it is true or false. Errors name the field `where`."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(
            f"must be true or false, not {brief(value)}.",
            key=where,
            value=value,
            mend="Write it with no quotes.",
        )
    return bool(value)


def position(value: Any, where: str, space: Space) -> Point:
    """Return `value` as a point inside `space`, edges included. Errors name the field `where`.

    In 1D, a bare number will do.
    """
    values = value if _is_list(value) else [value]
    _check_length(values, where, space.dimensions)
    point = tuple(number(x, where, -1e12) for x in values)
    for x, size in zip(point, space.size, strict=True):
        if not 0 <= x <= size:
            raise InputError(
                f"is outside the space: {x:g} must lie from 0 to {size:g}.",
                key=where,
                value=value,
                mend="Move it inside.",
            )
    return point


def array(value: Any, where: str) -> np.ndarray:
    """Return `value` as a non-empty rectangular float64 array of finite numbers.

    Errors name the field `where`.
    """
    try:
        values = array_with_nan(value)
    except ValueError:
        raise InputError(
            "has rows of different lengths",
            key=where,
            value=value,
            mend="give each one number for each dimension.",
        ) from None
    if values.dtype.kind not in "iuf" or values.ndim == 0 or values.size == 0:
        raise InputError(
            f"must be a list of numbers, not {brief(value)}.",
            key=where,
            value=value,
            mend="Write it like [0.1, 0.4].",
        )
    if not np.isfinite(values).all():
        raise InputError(
            "holds NaN, infinity or a missing value",
            key=where,
            value=value,
            mend="give finite numbers.",
        )
    return values.astype(np.float64)


def positions(value: Any, where: str, space: Space) -> Numbers:
    """Return `value` as points inside `space`, of shape (points, d). Errors name `where`.

    In 1D, a flat list of numbers will do.
    """
    rows = array(value, where)
    if rows.ndim == 1 and space.dimensions == 1:
        rows = rows[:, None]
    if rows.ndim != 2:
        raise InputError(
            "must be a list of positions.",
            key=where,
            value=value,
            mend="Write it like [[0.1, 0.2], [0.4, 0.5]].",
        )
    _check_length(rows[0], f"{where}[0]", space.dimensions)
    outside = np.flatnonzero(((rows < 0) | (rows > space.size)).any(axis=1))
    if outside.size:
        position(rows[outside[0]], f"{where}[{outside[0]}]", space)
    return Numbers(rows)


def weights(value: Any, where: str) -> Numbers:
    """Return `value` as an array of weights, none negative and not all 0. Errors name `where`.

    They must be below 1e100, and are not normalised.
    """
    values = array(value, where)
    if values.min() < 0 or not 0 < values.max() < 1e100:
        raise InputError(
            "must be 0 or more throughout, and not all 0.",
            key=where,
            value=value,
            mend="Give positive weights.",
        )
    return Numbers(values)
