"""Which rows of a table are usable, and where a value on a scale lies in the opinion space."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from hkviewer.errors import InputError
from hkviewer.files.survey.answers import BLANK, NOT_A_NUMBER, numbers_in
from hkviewer.files.survey.columns import Table, tidy
from hkviewer.scenario.parameters import number

OFF_SCALE, NO_WEIGHT = "off the scale", "no positive weight"


@dataclass(frozen=True)
class Scale:
    """The range of answers in the column `name`, from `start` to `end`.

    `start` lies at the low end of the axis, so a start above the end reverses it.
    """

    name: str
    start: float
    end: float
    step: float = 0.0
    """Between the answers of a coarse scale; 0 for a continuous one."""

    @classmethod
    def checked(cls, name: str, ends: object) -> "Scale":
        """Return the scale of the column `name` from a user's `ends`, as (start, end).

        Raises:
            InputError: They are not two different numbers.
        """
        if not isinstance(ends, tuple | list) or len(ends) != 2:
            raise InputError(
                f"the scale of '{name}' must be its two ends.",
                value=ends,
                mend="Write it like (0, 10).",
            )
        start, end = (number(value, f"the scale of '{name}'", -1e12) for value in ends)
        if start == end:
            raise InputError(
                f"the scale of '{name}' has no length", mend="give two different ends, like 0:10."
            )
        return cls(name, start, end)

    def holds(self, values: np.ndarray) -> np.ndarray:
        """Return a mask of the `values` that lie on the scale, its ends included."""
        return (values >= min(self.start, self.end)) & (values <= max(self.start, self.end))

    def share(self, values: np.ndarray) -> np.ndarray:
        """Return how far along the scale `values` lie, from 0 at the start to 1 at the end."""
        return (values - self.start) / (self.end - self.start)

    def fitted_to(self, values: np.ndarray) -> "Scale":
        """Return this scale with the step that the answers `values` keep to, if they do.

        A step below 1 is tried only if there are at least three answers for each distinct one.
        """
        length, distinct = abs(self.end - self.start), np.unique(values)
        repeated = len(values) >= 3 * len(distinct)
        for step, most in ((1, 100), (0.5, 20), (0.25, 20), (0.2, 20), (0.1, 20))[
            : 5 if repeated else 1
        ]:
            notches = np.append(distinct - self.start, length) / step
            if length / step <= most and np.abs(notches - notches.round()).max() < 1e-6:
                return Scale(self.name, self.start, self.end, step)
        return self

    @property
    def bin(self) -> float:
        """The width in the space of one answer's bin. The bins tile the axis."""
        return self.step / (abs(self.end - self.start) + self.step)

    def place(self, share: np.ndarray) -> np.ndarray:
        """Return the position, from 0 to 1, of answers that lie at `share` along the scale.

        An answer lands in the middle of its bin.
        """
        return self.bin / 2 + share * (1 - self.bin)


@dataclass
class RowFilter:
    """Drops rows, counting each under the first reason found.

    Attributes:
        table: The rows to judge.
        decimal: The decimal mark, or None to tell it from each column.
        keep: A mask of the rows that are still kept.
        dropped: The number of rows dropped for each reason.
        examples: The commonest cells that were dropped for each reason.
    """

    table: Table
    decimal: str | None
    keep: np.ndarray
    dropped: Counter[str] = field(default_factory=Counter)
    examples: dict[str, list[str]] = field(default_factory=dict)

    def drop(self, rows: np.ndarray, reason: str, column: str) -> None:
        """Drop the rows in the mask `rows` for `reason`, with examples from the named `column`."""
        if (which := np.flatnonzero(rows & self.keep)).size:
            self.dropped[reason] += len(which)
            self.keep = self.keep & ~rows
            seen = Counter(tidy(self.table.columns[column][i])[:24] for i in which[:5000])
            self.examples.setdefault(reason, []).extend(
                text for text, _ in seen.most_common(4) if text
            )

    def answers(self, scale: Scale) -> np.ndarray:
        """Return the column of `scale` as numbers, one for every row, whether kept or not.

        Rows whose answer is blank, not a number or off the scale are dropped.
        """
        values, blank = numbers_in(self.table, scale.name, self.decimal)
        self.drop(blank, BLANK, scale.name)
        self.drop(np.isnan(values), NOT_A_NUMBER, scale.name)
        self.drop(~scale.holds(values), OFF_SCALE, scale.name)
        return values

    def weights(self, name: str) -> np.ndarray:
        """Return the column `name` as numbers for every row, and drop rows with no positive one."""
        values, _ = numbers_in(self.table, name, self.decimal)
        self.drop(~((values > 0) & (values < 1e30)), NO_WEIGHT, name)
        return values

    def account(self) -> str:
        """Return a phrase that counts the dropped rows by reason, with examples."""
        parts = []
        for reason, count in self.dropped.items():
            examples = list(dict.fromkeys(self.examples[reason]))[:4]
            parts.append(f"{count:,} {reason}" + (f" ({', '.join(examples)})" if examples else ""))
        return "; ".join(parts)

    def require_rows(self) -> None:
        """Raise InputError, saying what was dropped, if no row is left."""
        if not self.keep.any():
            cause = (
                f"Dropped: {self.account()}."
                if self.dropped
                else "There are none under the header."
            )
            raise InputError(
                f"there is no usable row. {cause}",
                source=self.table.source,
                mend="Check the columns and their scales.",
            )
