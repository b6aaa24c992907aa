"""The one or two keys of a sweep that a picture shows."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from hkviewer.errors import InputError, suggest
from hkviewer.scenario.parameters import number
from hkviewer.sweep.cell_run import Result
from hkviewer.sweep.plan import Cell, Sweep, key_label


class Slice(Sweep):
    """A sweep with all but one or two keys held. Of repeats alone, its one key is "repeat".

    Attributes:
        label: Says what is held; empty if nothing is.
    """

    def __init__(self, whole: Sweep, at: Mapping[str, float] | None = None) -> None:
        """Hold the keys of `whole` that are in `at`, and all but two others at their first value.

        Raises:
            InputError: A key is not varied, a value is not on its axis, or no key is left.
        """
        vars(self).update(vars(whole))
        self._whole, held = whole, dict(_place(whole, *item) for item in (at or {}).items())
        self._free = [axis for axis in range(len(whole.keys)) if axis not in held][:2]
        self._held = {a: held.get(a, 0) for a in range(len(whole.keys)) if a not in self._free}
        if held and not self._free:
            raise InputError("the slice holds every key", mend="leave one or two to be drawn.")
        values = {whole.keys[axis]: whole.axes[axis][index] for axis, index in self._held.items()}
        self.label = ", ".join(
            f"{key_label(key).split(', ')[0]} = {x:g}" for key, x in values.items()
        )
        with suppress(InputError):  # Then its runs have failed, and say so themselves.
            self.scenario = whole.scenario.replace(values) if values else whole.scenario
        self.keys = [whole.keys[axis] for axis in self._free] or ["repeat"]
        self.axes = [whole.axes[axis] for axis in self._free] or [list(range(whole.plan.repeats))]
        self.shape = tuple(map(len, self.axes))
        self.plan = whole.plan if self._free else replace(whole.plan, repeats=1)

    def cell(self, index: tuple[int, ...], repeat: int = 0) -> Cell:
        if not self._free:
            return self._whole.cell((), index[0])
        places = self._held | dict(zip(self._free, index, strict=True))
        return self._whole.cell(tuple(places[axis] for axis in sorted(places)), repeat)

    def select(self, results: Iterable[Result]) -> list[Result]:
        """Return those `results` of the whole sweep that lie in the slice, indexed within it."""

        def within(cell: Cell) -> Cell:
            if not self._free:
                return replace(cell, index=(cell.repeat,), repeat=0)
            return replace(cell, index=tuple(cell.index[axis] for axis in self._free))

        if self._free and not self._held:
            return list(results)
        inside = (r for r in results if all(r.cell.index[a] == i for a, i in self._held.items()))
        return [replace(result, cell=within(result.cell)) for result in inside]


def _place(sweep: Sweep, key: str, value: float) -> tuple[int, int]:
    """(the key's axis, the value's index on it)"""
    if key not in sweep.keys:
        raise InputError("is not varied.", key=key, mend=suggest(key, sweep.keys))
    values, value = sweep.axes[sweep.keys.index(key)], number(value, key, -1e12, 2**63 - 1)
    nearest = min(values, key=lambda known: abs(known - value))
    if not math.isclose(nearest, value, rel_tol=5e-3):
        raise InputError(f"is never {value:g}", key=key, value=value, mend=f"try {nearest:g}.")
    return sweep.keys.index(key), values.index(nearest)
