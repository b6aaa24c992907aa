"""Finding the run that a row of a sweep's table stands for."""

from bisect import bisect_left, bisect_right
from itertools import product

from hkviewer.sweep.csv_reader import decimal_in, is_blank, last_digit
from hkviewer.sweep.plan import Cell, Sweep


class CellFinder:
    """Finds the run that a row stands for, from its values, which may have been rounded."""

    def __init__(self, sweep: Sweep) -> None:
        """Look among the runs of `sweep`."""
        self.sweep = sweep
        self._sorted = [sorted(zip(axis, range(len(axis)), strict=True)) for axis in sweep.axes]

    def _near(self, axis: int, text: str, rounded: bool) -> list[int]:
        """Return the indices on `axis` whose value `text` states, exactly or perhaps `rounded`."""
        value, values = decimal_in(text), self._sorted[axis]
        slack = 1e-11 * abs(float(value)) + rounded * 0.5 * last_digit(value)
        first = bisect_left(values, float(value) - slack, key=lambda pair: pair[0])
        last = bisect_right(values, float(value) + slack, key=lambda pair: pair[0])
        return [index for _, index in values[first:last]]

    def find(self, row: dict[str, str], repeat: int) -> Cell:
        """Return the run that `row`, its text by column, stands for in the given `repeat`.

        Raises:
            ValueError: The values, with what is left of the seed, do not name just one run.
        """
        seed = None if is_blank(row.get("seed", "")) else decimal_in(row["seed"])
        for rounded in (False, True) if seed is not None else (False,):
            near = [self._near(i, row[key], rounded) for i, key in enumerate(self.sweep.keys)]
            cells = [self.sweep.cell(index, repeat) for index in product(*near)]
            fitting = [cell for cell in cells if cell.seed == seed] or [
                cell for cell in cells if seed is None or abs(cell.seed - seed) < last_digit(seed)
            ]
            if len(fitting) == 1:
                return fitting[0]
        raise ValueError("no run has its values and its seed")
