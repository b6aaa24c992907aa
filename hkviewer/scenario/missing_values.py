"""Missing values in what a caller gives us. NumPy would drop a mask, and use what lies under it."""

import math
import sys
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np


def is_marked_missing(value: Any) -> bool:
    """Return whether `value` is None, `np.ma.masked` or `pandas.NA`."""
    if value is None or value is np.ma.masked:
        return True
    pandas = sys.modules.get("pandas")  # Nobody can hold its NA without having imported it.
    return pandas is not None and value is pandas.NA


def _holds_masked_arrays(items: Sequence[Any]) -> bool:
    """Look through `items`, and through their items if they are rows. Quick for a million rows."""
    kinds = set(map(type, items))
    if kinds <= {list, tuple}:
        kinds = set(map(type, chain.from_iterable(items)))
    return any(issubclass(kind, np.ma.MaskedArray) for kind in kinds)


def _without_masks(value: Any) -> Any:
    """Return `value` with NaN for whatever is masked in it, or in the items of a list."""
    if isinstance(value, np.ma.MaskedArray):
        if not np.ma.is_masked(value):
            return value.data
        if value.dtype.kind in "biuf":
            return np.ma.filled(value.astype(float), math.nan)
        return np.ma.filled(value.astype(object), math.nan)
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
    missing = np.array([is_marked_missing(item) for item in array.flat], bool)
    return np.array(np.where(missing.reshape(array.shape), math.nan, array).tolist())


def floats_with_nan(value: Any) -> np.ndarray:
    """Return `value` as a new array of floats, with NaN for whatever is not a real number.

    That is a missing value, or a number with an imaginary part.

    Raises:
        ValueError: Its rows differ in length, or it holds text that is no number.
        TypeError: It holds some other object.
    """
    array = array_with_nan(value)
    if array.dtype.kind == "c":
        array = np.where(array.imag == 0, array.real, math.nan)
    return array.astype(float)
