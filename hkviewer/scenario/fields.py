"""Checked access to the values in a file's tables.

A value that fails a check raises an InputError that names its field and says what to do. Where a
function takes `where`, that is how the error names the field, such as "parties[0].position".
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

TOP_LEVEL = ""
"""The `where` of a `Table` whose keys are named in errors with no path in front."""
MAX_CAPTION_LENGTH = 300
_MAX_TEXT_LENGTH = 2000
_MAX_NAME_LENGTH = 120
_MAX_WEIGHT = 1e100
_CONTROL_CATEGORIES = ("Cc", "Cs")
"""Unicode's categories of control characters and of lone surrogates."""
_NUMBER_KINDS = "iuf"
"""NumPy's codes for signed integers, unsigned integers and floats."""


class Table:
    """A checking reader for one table of a file: a dict that may hold only the keys `known`.

    A key whose value is None counts as missing. `table[key]` gives the raw value, and raises
    InputError if it is missing. The methods named after a type give the checked value.

    Attributes:
        data: The raw values by key.
        where: The table's dotted path in the file, or `TOP_LEVEL`.
    """

    def __init__(self, data: Any, where: str, known: Iterable[str]) -> None:
        if not isinstance(data, Mapping):
            raise InputError(
                f"must be a table of keys, not {brief(data)}.",
                key=where or "A scenario",
                value=data,
                mend="Write it as key = value lines.",
            )
        self.data = data
        self.where = where

        known_keys = list(known)
        for key in data:
            if key not in known_keys:
                raise InputError(
                    ("unknown key '", Name(self.path(key)), "'."),
                    value=data[key],
                    mend=_suggest_key(key, known_keys),
                )

    def __contains__(self, key: str) -> bool:
        return self.data.get(key) is not None

    def __getitem__(self, key: str) -> Any:
        if key not in self:
            raise InputError("is missing", key=self.path(key), mend=f"add a line '{key} = …'.")
        return self.data[key]

    def get(self, key: str, default: Any) -> Any:
        """Return the raw value at `key`, or `default` if it is missing."""
        return self.data[key] if key in self else default

    def path(self, key: str) -> str:
        """Return the full dotted path of `key`, as errors name it."""
        return f"{self.where}.{key}" if self.where else key

    def table(self, key: str, known: Iterable[str]) -> "Table":
        """Return the table at `key`, which may hold the keys `known`. It is empty if missing."""
        return Table(self.get(key, {}), self.path(key), known)

    def tables(self, key: str, known: Sequence[str]) -> list["Table"]:
        """Return the list of tables at `key`, or []. Each may hold the keys `known`."""
        items = self.get(key, [])
        where = self.path(key)
        if not isinstance(items, list | tuple):
            raise InputError("must be a list", key=where, mend=f"head each [[{where}]].")
        return [Table(item, f"{where}[{index}]", known) for index, item in enumerate(items)]

    def number(self, key: str, default: float | None = None, **bounds: Any) -> float:
        """Return the number at `key`, which is required unless there is a `default`.

        `bounds` are the `low`, `high` and `whole` of `parameters.number`.
        """
        if default is not None and key not in self:
            return default
        return number(self[key], self.path(key), **bounds)

    def parameter(self, key: str) -> Any:
        """Return the number at `key`, with the bounds and default declared in `PARAMETERS`."""
        parameter = PARAMETERS[self.path(key)]
        value = self.data.get(key, parameter.default)
        return parameter.check(value, parameter.key)

    def text(self, key: str, default: str = "", limit: int = _MAX_TEXT_LENGTH) -> str:
        """Return the text at `key`, of up to `limit` characters, or `default` if it is missing."""
        if key not in self:
            return default
        return text(self[key], self.path(key), limit)

    def name(self, key: str, default: str | None = None) -> str:
        """Return the one-line name at `key`, which is required unless there is a `default`."""
        if default and key not in self:
            return default
        return name(self[key], self.path(key))

    def choice(self, key: str, choices: Sequence[str]) -> str:
        """Return the one of `choices` at `key`, or the first if it is missing."""
        if key not in self:
            return choices[0]
        return choice(self[key], self.path(key), choices)

    def colour(self, key: str) -> str | None:
        """Return the colour at `key`, written like "#0072b2", or None if it is missing."""
        if key not in self:
            return None
        value = self.text(key)
        if not re.fullmatch(r"#[0-9a-fA-F]{6}", value):
            raise InputError(
                f"is {brief(value)}",
                key=self.path(key),
                value=value,
                mend='write it like "#0072b2".',
            )
        return value

    def position(self, key: str, space: Space) -> Point:
        """Return the required point at `key`, which must lie inside `space`."""
        return position(self[key], self.path(key), space)

    def lengths(self, key: str, dimensions: int, low: float = 0.0, high: float = 1e6) -> Point:
        """Return the required numbers at `key`, one for each axis.

        In the file, a single number stands for all the axes.
        """
        value = self[key]
        values = value if _is_list(value) else [value] * dimensions
        where = self.path(key)
        _check_length(values, where, dimensions)
        return tuple(number(length, where, low=low, high=high) for length in values)


def _suggest_key(key: object, known_keys: list[str]) -> str:
    """Return advice on an unknown key. It may be a parameter that was put in the wrong table."""
    for parameter in PARAMETERS.values():
        # "party." stands for any party, and is not a path that a file could use.
        if parameter.name == key and not parameter.key.startswith("party."):
            return f"Did you mean '{parameter.key}'?"
    return suggest(str(key), known_keys)


def _is_list(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, list | tuple)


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
    """Return `value` if it is text of up to `limit` characters.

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
    for character in value:
        if unicodedata.category(character) in _CONTROL_CATEGORIES and character not in "\n\t":
            raise InputError("holds a control character", key=where, value=value, mend="remove it.")
    return value


def check_characters(value: str, where: str) -> None:
    """Raise InputError if `value` holds characters that `text` refuses. It may be of any length."""
    text(value, where, limit=len(value))


def name(value: Any, where: str) -> str:
    """Return `value` if it is one short line of text, and not blank."""
    checked = text(value, where, _MAX_NAME_LENGTH)
    if not checked.strip() or "\n" in checked:
        raise InputError(
            "must be one line of text, and not empty.", key=where, value=value, mend="Type a name."
        )
    return checked


def choice(value: Any, where: str, choices: Sequence[str]) -> str:
    """Return the one of `choices` that `value` is, ignoring its case and outer spaces.

    The choices must be in lower case.
    """
    chosen = text(value, where, _MAX_TEXT_LENGTH).strip().lower()
    if chosen not in choices:
        raise InputError(
            f"cannot be {brief(value)}.", key=where, value=value, mend=suggest(value, choices)
        )
    return chosen


def flag(value: Any, where: str) -> bool:
    """Return `value` as a bool if it is true or false."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(
            f"must be true or false, not {brief(value)}.",
            key=where,
            value=value,
            mend="Write it with no quotes.",
        )
    return bool(value)


def position(value: Any, where: str, space: Space) -> Point:
    """Return `value` as a point inside `space`, edges included. In 1D, a bare number will do."""
    coordinates = value if _is_list(value) else [value]
    _check_length(coordinates, where, space.dimensions)
    # A negative coordinate is let through here, to get the clearer message below.
    point = tuple(number(x, where, low=-1e12) for x in coordinates)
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
    """Return `value` as a non-empty rectangular float64 array of finite numbers."""
    try:
        values = array_with_nan(value)
    except ValueError:
        raise InputError(
            "has rows of different lengths",
            key=where,
            value=value,
            mend="give each one number for each dimension.",
        ) from None
    if values.dtype.kind not in _NUMBER_KINDS or values.ndim == 0 or values.size == 0:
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
    """Return `value` as points inside `space`, of shape (points, dimensions).

    In 1D, a flat list of numbers will do.
    """
    rows = array(value, where)
    if rows.ndim == 1 and space.dimensions == 1:
        rows = rows[:, np.newaxis]
    if rows.ndim != 2:
        raise InputError(
            "must be a list of positions.",
            key=where,
            value=value,
            mend="Write it like [[0.1, 0.2], [0.4, 0.5]].",
        )
    _check_length(rows[0], f"{where}[0]", space.dimensions)

    is_outside = ((rows < 0) | (rows > space.size)).any(axis=1)
    if is_outside.any():
        index = np.flatnonzero(is_outside)[0]
        position(rows[index], f"{where}[{index}]", space)  # This raises the error for that point.
    return Numbers(rows)


def weights(value: Any, where: str) -> Numbers:
    """Return `value` as an array of weights, none negative and not all 0.

    They are not normalised.
    """
    values = array(value, where)
    if values.min() < 0 or not 0 < values.max() < _MAX_WEIGHT:
        raise InputError(
            "must be 0 or more throughout, and not all 0.",
            key=where,
            value=value,
            mend="Give positive weights.",
        )
    return Numbers(values)
