"""A slice of a sweep: the one or two keys that a picture shows, with the other keys held."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from hkviewer.errors import InputError, suggest
from hkviewer.scenario.io.reader import LARGEST_SEED, LEAST_VARIED
from hkviewer.scenario.parameters import number
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.plan import Cell, Sweep, key_label

_MOST_KEYS = 2
_TOLERANCE = 5e-3
"""A value that is to be held may differ from the one on the axis by this share."""


def _locate(sweep: Sweep, key: str, given: float) -> tuple[int, int]:
    """Return the key's axis, and the index on that axis of the value that is `given`."""
    if key not in sweep.keys:
        raise InputError("is not varied.", key=key, mend=suggest(key, sweep.keys))
    axis = sweep.keys.index(key)
    values = sweep.axes[axis]

    value = number(given, key, low=LEAST_VARIED, high=LARGEST_SEED)
    nearest = min(values, key=lambda candidate: abs(candidate - value))
    if not math.isclose(nearest, value, rel_tol=_TOLERANCE):
        raise InputError(f"is never {value:g}", key=key, value=value, mend=f"try {nearest:g}.")
    return axis, values.index(nearest)


def _label_for(held_values: dict[str, float]) -> str:
    phrases = []
    for key, value in held_values.items():
        name, _, _symbol = key_label(key).partition(", ")
        phrases.append(f"{name} = {value:g}")
    return ", ".join(phrases)


class Slice(Sweep):
    """A sweep with all but one or two keys held, so that it can be drawn as a curve or a map.

    If the whole sweep varies nothing, the slice has the one key "repeat".

    Attributes:
        label: Says what is held; empty if nothing is.
    """

    def __init__(self, whole: Sweep, at: Mapping[str, float] | None = None) -> None:
        """Hold the keys in `at` at those values.

        The first two of the other keys stay free. Any more are held at their first value.

        Raises:
            InputError: A key is not varied, a value is not on its axis, or no key is left.
        """
        vars(self).update(vars(whole))  # Start as a copy of the whole sweep.
        self._whole = whole

        chosen_indices = {}
        for key, value in (at or {}).items():
            axis, index = _locate(whole, key, value)
            chosen_indices[axis] = index

        self._free_axes: list[int] = []
        self._held_indices: dict[int, int] = {}
        """For each axis of the whole sweep that is held, the index of its value."""
        for axis in range(len(whole.keys)):
            if axis not in chosen_indices and len(self._free_axes) < _MOST_KEYS:
                self._free_axes.append(axis)
            else:
                self._held_indices[axis] = chosen_indices.get(axis, 0)
        if chosen_indices and not self._free_axes:
            raise InputError("the slice holds every key", mend="leave one or two to be drawn.")

        held_values = {
            whole.keys[axis]: whole.axes[axis][index] for axis, index in self._held_indices.items()
        }
        self.label = _label_for(held_values)
        if held_values:
            with suppress(InputError):  # If they are invalid, the runs have failed and say so.
                self.scenario = whole.scenario.replace(held_values)

        if self._free_axes:
            self.keys = [whole.keys[axis] for axis in self._free_axes]
            self.axes = [whole.axes[axis] for axis in self._free_axes]
        else:
            self.keys = ["repeat"]
            self.axes = [list(range(whole.plan.repeats))]
            self.plan = replace(whole.plan, repeats=1)
        self.shape = tuple(len(values) for values in self.axes)

    def cell(self, index: tuple[int, ...], repeat: int = 0) -> Cell:
        """Return the whole sweep's run for a place in the slice."""
        if not self._free_axes:
            return self._whole.cell((), repeat=index[0])
        index_by_axis = self._held_indices | dict(zip(self._free_axes, index, strict=True))
        whole_index = tuple(index_by_axis[axis] for axis in sorted(index_by_axis))
        return self._whole.cell(whole_index, repeat)

    def _contains(self, cell: Cell) -> bool:
        return all(cell.index[axis] == index for axis, index in self._held_indices.items())

    def _reindexed(self, cell: Cell) -> Cell:
        if not self._free_axes:
            return replace(cell, index=(cell.repeat,), repeat=0)
        return replace(cell, index=tuple(cell.index[axis] for axis in self._free_axes))

    def select(self, results: Iterable[Result]) -> list[Result]:
        """Return those `results` of the whole sweep that lie in the slice, indexed within it."""
        is_the_whole_sweep = self._free_axes and not self._held_indices
        if is_the_whole_sweep:
            return list(results)
        inside = [result for result in results if self._contains(result.cell)]
        return [replace(result, cell=self._reindexed(result.cell)) for result in inside]
