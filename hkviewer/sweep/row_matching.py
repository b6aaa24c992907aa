"""Finding the run that a row of a sweep's table stands for.

Another program may have rounded the row's values and its seed, or dropped the column of seeds.
"""

from bisect import bisect_left, bisect_right
from decimal import Decimal
from itertools import product

from hkviewer.sweep.csv_reader import decimal_in, is_blank, last_digit
from hkviewer.sweep.plan import Cell, Sweep

_RELATIVE_TOLERANCE = 1e-11
"""A sweep takes values that agree to twelve digits to be the same."""


class _SortedAxis:
    """The values of one varied key, sorted so that they can be searched."""

    def __init__(self, values: list[float]) -> None:
        self._indices = sorted(range(len(values)), key=lambda index: values[index])
        self._values = [values[index] for index in self._indices]

    def indices_of(self, text: str, *, rounded: bool) -> list[int]:
        """Return the indices of the values that `text` states: exactly, or if `rounded`, nearly."""
        written = decimal_in(text)
        value = float(written)
        tolerance = _RELATIVE_TOLERANCE * abs(value)
        if rounded:
            tolerance += 0.5 * last_digit(written)
        start = bisect_left(self._values, value - tolerance)
        end = bisect_right(self._values, value + tolerance)
        return self._indices[start:end]


def _with_seed(cells: list[Cell], seed: Decimal) -> list[Cell]:
    """Return the cells with exactly that seed, or if there are none, those that round to it."""
    exact = [cell for cell in cells if cell.seed == seed]
    if exact:
        return exact
    return [cell for cell in cells if abs(cell.seed - seed) < last_digit(seed)]


class CellFinder:
    """Finds, among the runs of one sweep, the run that a row stands for."""

    def __init__(self, sweep: Sweep) -> None:
        self._sweep = sweep
        self._axes = [_SortedAxis(values) for values in sweep.axes]

    def _with_values(self, row: dict[str, str], repeat: int, *, rounded: bool) -> list[Cell]:
        indices_by_axis = []
        for key, axis in zip(self._sweep.keys, self._axes, strict=True):
            indices_by_axis.append(axis.indices_of(row[key], rounded=rounded))
        return [self._sweep.cell(index, repeat) for index in product(*indices_by_axis)]

    def find(self, row: dict[str, str], repeat: int) -> Cell:
        """Return the run in the given `repeat` that fits `row`, which has text by column.

        Rounded values are accepted only if the row has a seed to confirm them.

        Raises:
            ValueError: No run fits the row, or several do.
        """
        if is_blank(row.get("seed", "")):
            cells = self._with_values(row, repeat, rounded=False)
        else:
            seed = decimal_in(row["seed"])
            cells = _with_seed(self._with_values(row, repeat, rounded=False), seed)
            if len(cells) != 1:
                cells = _with_seed(self._with_values(row, repeat, rounded=True), seed)

        if len(cells) != 1:
            raise ValueError("no run has its values and its seed")
        return cells[0]
