"""Typed access to the tables of a file, with errors that name the field and the mend."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from hkviewer.errors import InputError, Name, brief, suggest
from hkviewer.scenario.parameters import PARAMETERS, number
from hkviewer.scenario.types import Numbers, Point, Space


class Table:
    """One table of a file. It refuses keys other than `known`."""

    def __init__(self, data: Any, where: str, known: Iterable[str]) -> None:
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
        return f"{self.where}.{key}" if self.where else key

    def table(self, key: str, known: Iterable[str]) -> "Table":
        return Table(self.data[key] if key in self else {}, self.path(key), known)

    def tables(self, key: str, known: Sequence[str]) -> list["Table"]:
        items = self.data[key] if key in self else []
        if not isinstance(items, list | tuple):
            raise InputError(
                "must be a list", key=self.path(key), mend=f"head each [[{self.path(key)}]]."
            )
        return [Table(item, f"{self.path(key)}[{i}]", known) for i, item in enumerate(items)]

    def number(self, key: str, default: float | None = None, **bounds: Any) -> float:
        if default is not None and key not in self:
            return default
        return number(self[key], self.path(key), **bounds)

    def parameter(self, key: str) -> Any:
        declared = PARAMETERS[self.path(key)]
        return declared.check(self.data.get(key, declared.default), declared.key)

    def text(self, key: str, default: str = "", limit: int = 2000) -> str:
        return text(self.data[key], self.path(key), limit) if key in self else default

    def name(self, key: str, default: str | None = None) -> str:
        return default if default and key not in self else name(self[key], self.path(key))

    def choice(self, key: str, choices: Sequence[str]) -> str:
        value = self.text(key, choices[0])
        if value.strip().lower() not in choices:
            raise InputError(
                f"cannot be {brief(value)}.",
                key=self.path(key),
                value=value,
                mend=suggest(value, choices),
            )
        return value.strip().lower()

    def colour(self, key: str) -> str | None:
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
        return position(self[key], self.path(key), space)

    def lengths(self, key: str, dimensions: int, low: float = 0.0, high: float = 1e6) -> Point:
        """One number an axis; a single number stands for all."""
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
    checked = text(value, where, 120)
    if not checked.strip() or "\n" in checked:
        raise InputError(
            "must be one line of text, and not empty.", key=where, value=value, mend="Type a name."
        )
    return checked


def flag(value: Any, where: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(
            f"must be true or false, not {brief(value)}.",
            key=where,
            value=value,
            mend="Write it with no quotes.",
        )
    return bool(value)


def position(value: Any, where: str, space: Space) -> Point:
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
    """A non-empty rectangular array of finite numbers."""
    try:
        values = np.asarray(value)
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
            "holds NaN or infinity", key=where, value=value, mend="give finite numbers."
        )
    return values.astype(np.float64)


def positions(value: Any, where: str, space: Space) -> Numbers:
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
    values = array(value, where)
    if values.min() < 0 or not 0 < values.max() < 1e100:
        raise InputError(
            "must be 0 or more throughout, and not all 0.",
            key=where,
            value=value,
            mend="Give positive weights.",
        )
    return Numbers(values)
