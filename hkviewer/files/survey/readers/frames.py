"""Tables that are in memory: DataFrames, mappings of columns, and arrays."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import Table, TableRequest, find_columns, tidy
from hkviewer.scenario.missing_values import is_marked_missing


def _blanked(values: list[Any], missing: np.ndarray) -> list[Any]:
    return [None if gone else x for x, gone in zip(values, missing.tolist(), strict=True)]


def plain_values(column: Any) -> list[Any]:
    """Return `column` as a list of plain values, with None for those that are missing.

    A float32 keeps the decimal that was stored: 0.1, not 0.10000000149.
    """
    if isinstance(column, np.ma.MaskedArray):
        return _blanked(plain_values(column.data), np.ma.getmaskarray(column))
    if getattr(column, "dtype", None) == np.float32:
        return list(np.asarray(column).astype(str).astype(float).tolist())
    if hasattr(column, "isna"):
        return _blanked(column.tolist(), np.asarray(column.isna()))
    values = column.tolist() if hasattr(column, "tolist") else column
    return [None if is_marked_missing(value) else value for value in values]


def _rows_as_array(rows: Any) -> np.ndarray:
    """Return `rows` as an array that keeps their masks."""
    if isinstance(rows, np.ndarray):
        return rows if isinstance(rows, np.ma.MaskedArray) else np.asarray(rows)
    if isinstance(rows, list | tuple):
        rows = [row.tolist() if isinstance(row, np.ma.MaskedArray) else row for row in rows]
    return np.asarray(rows, dtype=object)


def read_frame(data: Any, request: TableRequest) -> Table:
    """Return what `request` asks for from `data`.

    That is a DataFrame, a mapping of columns, or an array whose columns are the wanted ones.
    """
    if hasattr(data, "columns") or isinstance(data, Mapping):
        keys = list(data.columns if hasattr(data, "columns") else data)
    elif getattr(getattr(data, "dtype", None), "names", None):
        keys = list(data.dtype.names)
    else:
        array = _rows_as_array(data)
        array = array[:, None] if array.ndim == 1 else array
        if array.ndim != 2 or array.shape[1] != len(request.names):
            raise InputError(
                f"the array has the shape {array.shape}",
                mend=f"give a row a person, and a column for each of {', '.join(request.names)}.",
            )
        data = dict(zip(request.names, array.T, strict=True))
        keys = list(data)
    table = Table(request.source, [tidy(key) for key in keys], {})
    for name, place in find_columns(request.source, table.names, request.names).items():
        column = data[keys[place]]
        table.columns[name] = plain_values(column)[: request.limit]
        if (levels := getattr(getattr(column, "dtype", None), "categories", None)) is not None:
            table.levels[name] = [tidy(level) for level in levels]
    if len({len(column) for column in table.columns.values()}) > 1:
        raise InputError(
            "the table's columns differ in length", mend="give each a value for every person."
        )
    return table
