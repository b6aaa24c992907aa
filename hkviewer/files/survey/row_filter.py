"""Which rows of a table are wanted, and which of those are usable."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hkviewer.errors import InputError, suggest
from hkviewer.files.survey.answers import numbers_in
from hkviewer.files.survey.coding import BLANK, coding_of
from hkviewer.files.survey.columns import Table, folded, tidy
from hkviewer.files.survey.scales import Scale

OFF_SCALE, NO_WEIGHT = "off the scale", "no positive weight"


def filtered(table: Table, wanted: Mapping[str, Any]) -> Table:
    """Return the rows of `table` that have the `wanted` value, or label, in each of some columns.

    A value that no row has raises InputError.
    """
    for name, value in wanted.items():
        labels, cells = table.labels.get(name, {}), dict.fromkeys(table.columns[name])
        fitting = {c for c in cells if folded(labels.get(c, c)) == folded(value)}
        if not (fitting := fitting or {c for c in cells if folded(c) == folded(value)}):
            raise InputError(
                f"the filter finds no row whose {name} is '{value}'.",
                source=table.source,
                mend=suggest(tidy(value), filter(None, (tidy(labels.get(c, c)) for c in cells))),
            )
        table = table.only([cell in fitting for cell in table.columns[name]])
    return table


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
            cells = self.table.columns[column] if reason == OFF_SCALE else self.table.words(column)
            seen = Counter(tidy(cells[i])[:24] for i in which[:5000])
            self.examples.setdefault(reason, []).extend(
                text for text, _ in seen.most_common(4) if text
            )

    def answers(self, scale: Scale) -> np.ndarray:
        """Return the column of `scale` as numbers, one for every row, whether kept or not.

        Rows whose answer has no value, or is off the scale, are dropped.
        """
        coding, cells = coding_of(self.table, scale, self.decimal), self.table.columns[scale.name]
        worth = [coding.get(cell, BLANK) for cell in cells]
        values = np.array([np.nan if isinstance(each, str) else each for each in worth])
        for reason in sorted({each for each in worth if isinstance(each, str)}):
            self.drop(np.array([each == reason for each in worth]), reason, scale.name)
        self.drop(~scale.holds(values), OFF_SCALE, scale.name)
        return values

    def drop_mean_row(self, answers: np.ndarray) -> None:
        """Leave out a last row of `answers`, (rows, issues), that is the mean of whole ones."""
        if len(answers) < 4 or not self.keep[-1]:
            return
        above, last = answers[:-1], answers[-1]
        broken = np.abs(last - last.round()) > 1e-9
        if not broken.any() or (np.nan_to_num(above) % 1).any() or np.isnan(above).all(0).any():
            return
        if np.abs(np.nanmean(above, axis=0) - last).max() < 0.051:
            self.keep[-1] = False
            place = self.table.place_of(len(answers) - 1)
            self.table.notes.append(f"The summary in {place}, the mean of the rest, was left out.")

    def weights(self, name: str) -> np.ndarray:
        """Return the column `name` as numbers for every row, and drop rows with no positive one."""
        numbers, _ = numbers_in(self.table, name, self.decimal)
        values = np.array([numbers.get(cell, np.nan) for cell in self.table.columns[name]])
        self.drop(~((values > 0) & (values < 1e30)), NO_WEIGHT, name)
        return values

    def account(self) -> str:
        """Return a phrase that counts the dropped rows by reason, with examples."""
        parts = []
        for reason, count in self.dropped.items():
            examples = list(dict.fromkeys(self.examples[reason]))[:4]
            between = " / " if any("," in example for example in examples) else ", "
            parts.append(
                f"{count:,} {reason}" + (f" ({between.join(examples)})" if examples else "")
            )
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
