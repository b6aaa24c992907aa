"""Missing values in what a caller gives us. NumPy would drop a mask, and use what lies under it."""

import math
import sys
from typing import Any

import numpy as np


def _is_marked_missing(value: Any) -> bool:
    pandas = sys.modules.get("pandas")  # Nobody can hold its NA without having imported it.
    return value is None or (pandas is not None and value is pandas.NA)


def _without_masks(value: Any) -> Any:
    """Return `value` with NaN for whatever is masked in it, or in the items of a list."""
    if isinstance(value, np.ma.MaskedArray):
        if not np.ma.is_masked(value):
            return value.data
        if value.dtype.kind in "biuf":
            return value.astype(float).filled(math.nan)
        return value.astype(object).filled(math.nan)
    if isinstance(value, list | tuple):
        kinds = set(map(type, value))  # This is quick, also for a million positions.
        if any(issubclass(kind, np.ma.MaskedArray) for kind in kinds):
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
    missing = np.array([_is_marked_missing(item) for item in array.flat], bool)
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
