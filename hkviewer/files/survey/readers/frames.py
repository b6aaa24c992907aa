"""Reading tables that are in memory: DataFrames, mappings of columns, and arrays.

They are recognised by their attributes, so pandas need not be imported.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hkviewer.errors import InputError
from hkviewer.files.survey.columns import Table, TableRequest, find_columns, tidy
from hkviewer.scenario.missing_values import is_marked_missing


def read_frame(data: Any, request: TableRequest) -> Table:
    """Read a DataFrame, a mapping of columns, or an array whose columns are the wanted ones."""
    keys = _column_keys(data)
    if keys is None:
        data = _name_columns(data, request.names)
        keys = list(data)

    table = Table(request.source, names=[tidy(key) for key in keys], columns={})
    for name, index in find_columns(request.source, table.names, request.names).items():
        column = data[keys[index]]
        table.columns[name] = plain_values(column)[: request.limit]
        dtype = getattr(column, "dtype", None)
        categories = getattr(dtype, "categories", None)
        if categories is not None:
            table.levels[name] = [tidy(category) for category in categories]

    lengths = {len(cells) for cells in table.columns.values()}
    if len(lengths) > 1:
        raise InputError(
            "the table's columns differ in length", mend="give each a value for every person."
        )
    return table


def _column_keys(data: Any) -> list[Any] | None:
    """Return the keys by which `data` gives its columns, or None if they have no names."""
    if hasattr(data, "columns"):
        return list(data.columns)
    if isinstance(data, Mapping):
        return list(data)
    dtype = getattr(data, "dtype", None)
    field_names = getattr(dtype, "names", None)  # A structured array has these.
    return list(field_names) if field_names else None


def _name_columns(rows: Any, names: tuple[str, ...]) -> dict[str, np.ndarray]:
    array = _rows_as_array(rows)
    if array.ndim == 1:
        array = array[:, np.newaxis]
    if array.ndim != 2 or array.shape[1] != len(names):
        raise InputError(
            f"the array has the shape {array.shape}",
            mend=f"give a row a person, and a column for each of {', '.join(names)}.",
        )
    return dict(zip(names, array.T, strict=True))


def _rows_as_array(rows: Any) -> np.ndarray:
    """Return `rows` as an array in which masked values are still missing."""
    if isinstance(rows, np.ma.MaskedArray):
        return rows
    if isinstance(rows, np.ndarray):
        return np.asarray(rows)
    if isinstance(rows, list | tuple):
        # `tolist` turns masked values into None, where `asarray` would unmask them.
        rows = [row.tolist() if isinstance(row, np.ma.MaskedArray) else row for row in rows]
    return np.asarray(rows, dtype=object)


def plain_values(column: Any) -> list[Any]:
    """Return `column` as a list of plain values, with None for those that are missing.

    A float32 keeps the decimal that was stored: 0.1, not 0.10000000149.
    """
    if isinstance(column, np.ma.MaskedArray):
        return _with_none_at(plain_values(column.data), np.ma.getmaskarray(column))
    if getattr(column, "dtype", None) == np.float32:
        shortest_decimals = np.asarray(column).astype(str)
        return list(shortest_decimals.astype(float).tolist())
    if hasattr(column, "isna"):  # It is from pandas.
        return _with_none_at(column.tolist(), np.asarray(column.isna()))

    values = column.tolist() if hasattr(column, "tolist") else column
    return [None if is_marked_missing(value) else value for value in values]


def _with_none_at(values: list[Any], mask: np.ndarray) -> list[Any]:
    pairs = zip(values, mask.tolist(), strict=True)
    return [None if is_missing else value for value, is_missing in pairs]
