"""Turning a caller's values into arrays, with NaN wherever one is marked as missing.

`np.asarray` alone would drop a mask, and use whatever number lies under it.
"""

import math
import sys
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

REAL_KINDS = "biuf"
"""NumPy's codes for booleans, signed and unsigned integers, and floats."""


def is_marked_missing(value: Any) -> bool:
    """Return whether `value` is None, `np.ma.masked` or `pandas.NA`."""
    if value is None or value is np.ma.masked:
        return True
    pandas = sys.modules.get("pandas")  # Nobody can hold its NA without having imported it.
    return pandas is not None and value is pandas.NA


def _holds_masked_arrays(items: Sequence[Any]) -> bool:
    """Return whether any of `items` is a masked array. If all are lists, look inside them instead.

    Only the distinct types are examined, which is quick even for a million rows.
    """
    item_types = set(map(type, items))
    if item_types <= {list, tuple}:
        item_types = set(map(type, chain.from_iterable(items)))
    return any(issubclass(item_type, np.ma.MaskedArray) for item_type in item_types)


def _without_masks(value: Any) -> Any:
    """Return `value` with NaN for whatever is masked in it, or in the items of a list."""
    if isinstance(value, np.ma.MaskedArray):
        if not np.ma.is_masked(value):
            return value.data
        dtype_with_nan = float if value.dtype.kind in REAL_KINDS else object
        return np.ma.filled(value.astype(dtype_with_nan), math.nan)
    if isinstance(value, list | tuple) and _holds_masked_arrays(value):
        return [_without_masks(item) for item in value]
    return value


def array_with_nan(value: Any) -> np.ndarray:
    """Return `value` as `np.asarray` does, but with NaN for each masked entry, None or pandas.NA.

    Raises:
        ValueError: Its rows differ in length.
    """
    array = np.asarray(_without_masks(value))
    if array.dtype != object:
        return array

    is_missing = np.array([is_marked_missing(item) for item in array.flat], bool)
    filled = np.where(is_missing.reshape(array.shape), math.nan, array)
    return np.array(filled.tolist())  # From lists, NumPy works out the type afresh.


def floats_with_nan(value: Any) -> np.ndarray:
    """Return `value` as a new array of floats, with NaN for whatever is not a real number.

    That is a missing value, or a number with an imaginary part.

    Raises:
        ValueError: Its rows differ in length, or it holds text that is no number.
        TypeError: It holds some other object.
    """
    array = array_with_nan(value)
    if np.iscomplexobj(array):
        array = np.where(array.imag == 0, array.real, math.nan)
    return array.astype(float)
