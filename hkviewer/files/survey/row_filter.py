"""Choosing the rows of a table: those that the user's filter wants, and those that are usable."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from hkviewer.errors import InputError, suggest
from hkviewer.files.survey.answers import numbers_in
from hkviewer.files.survey.coding import BLANK, coding_of
from hkviewer.files.survey.columns import Table, filled_texts, folded, tidy
from hkviewer.files.survey.scales import Scale
from hkviewer.sequences import without_repeats

# More reasons for dropping a row, besides those in `coding`.
OFF_SCALE = "off the scale"
NO_WEIGHT = "no positive weight"

_MAX_WEIGHT = 1e30
_MIN_ROWS_WITH_MEAN = 4
_MAX_EXAMPLES = 4
_MAX_EXAMPLE_LENGTH = 24
_ROWS_SEARCHED_FOR_EXAMPLES = 5000
_MEAN_TOLERANCE = 0.051
"""A mean may have been rounded to one decimal."""


def filter_rows(table: Table, wanted: Mapping[str, Any]) -> Table:
    """Return the rows that have the `wanted` value, or label, in each of some columns.

    A value that no row has raises InputError.
    """
    for name, value in wanted.items():
        matching = _matching_cells(table, name, value)
        table = table.select_rows([cell in matching for cell in table.columns[name]])
    return table


def _matching_cells(table: Table, name: str, value: Any) -> set[Any]:
    """Return the cells of a column whose label is `value`; or failing that, whose code is."""
    labels = table.labels.get(name, {})
    cells = without_repeats(table.columns[name])
    target = folded(value)

    matching = {cell for cell in cells if folded(labels.get(cell, cell)) == target}
    if not matching:
        matching = {cell for cell in cells if folded(cell) == target}
    if not matching:
        choices = filled_texts(labels.get(cell, cell) for cell in cells)
        raise InputError(
            f"the filter finds no row whose {name} is '{value}'.",
            source=table.source,
            mend=suggest(tidy(value), choices),
        )
    return matching


class RowFilter:
    """Reads columns as numbers, and drops unusable rows, counting each under its first reason.

    Attributes:
        table: The rows to judge. It keeps them all.
        decimal: The decimal mark, or None to tell it from each column.
        keep: A mask of the rows that are still kept.
        dropped: The number of rows dropped for each reason.
    """

    def __init__(self, table: Table, decimal: str | None) -> None:
        self.table = table
        self.decimal = decimal
        self.keep = np.ones(len(table), bool)
        self.dropped = Counter[str]()
        self._examples: dict[str, list[str]] = {}

    def read_answers(self, scale: Scale) -> np.ndarray:
        """Return the column of `scale` as numbers, one for every row, whether kept or not.

        Rows whose answer has no value, or is off the scale, are dropped.
        """
        coding = coding_of(self.table, scale, self.decimal)
        # Each meaning is a value, or the reason why there is none.
        meanings = [coding.get(cell, BLANK) for cell in self.table.columns[scale.name]]
        values = np.array([np.nan if isinstance(meaning, str) else meaning for meaning in meanings])

        reasons = {meaning for meaning in meanings if isinstance(meaning, str)}
        for reason in sorted(reasons):
            rows = np.array([meaning == reason for meaning in meanings])
            self._drop(rows, reason, scale.name)
        self._drop(~scale.holds(values), OFF_SCALE, scale.name)
        return values

    def read_weights(self, name: str) -> np.ndarray:
        """Return the column `name` as numbers for every row, and drop rows with no positive one."""
        numbers = numbers_in(self.table, name, self.decimal).values
        weights = np.array([numbers.get(cell, np.nan) for cell in self.table.columns[name]])
        usable = (weights > 0) & (weights < _MAX_WEIGHT)
        self._drop(~usable, NO_WEIGHT, name)
        return weights

    def _drop(self, rows: np.ndarray, reason: str, column: str) -> None:
        """Drop the rows in the mask `rows`, and keep their commonest cells as examples."""
        newly_dropped = np.flatnonzero(rows & self.keep)
        if len(newly_dropped) == 0:
            return
        self.dropped[reason] += len(newly_dropped)
        self.keep = self.keep & ~rows

        # A code that is off the scale is quoted as its number, and any other by its label.
        cells = (
            self.table.columns[column] if reason == OFF_SCALE else self.table.labelled_cells(column)
        )
        sample = newly_dropped[:_ROWS_SEARCHED_FOR_EXAMPLES]
        texts = Counter(tidy(cells[row])[:_MAX_EXAMPLE_LENGTH] for row in sample)
        examples = self._examples.setdefault(reason, [])
        examples.extend(text for text, _ in texts.most_common(_MAX_EXAMPLES) if text)

    def leave_out_mean_row(self, answers: np.ndarray) -> None:
        """Leave out the last row if it is the mean of the others. It does not count as dropped.

        `answers` has the shape (rows, issues).
        """
        if len(answers) >= _MIN_ROWS_WITH_MEAN and self.keep[-1] and _ends_in_mean(answers):
            self.keep[-1] = False
            place = self.table.place_of(len(answers) - 1)
            self.table.notes.append(f"The summary in {place}, the mean of the rest, was left out.")

    def describe_dropped(self) -> str:
        """Count the dropped rows by reason, as in "1 blank or NA; 2 off the scale (77, 88)"."""
        parts = []
        for reason, count in self.dropped.items():
            part = f"{count:,} {reason}"
            examples = without_repeats(self._examples[reason])[:_MAX_EXAMPLES]
            if examples:
                has_commas = any("," in example for example in examples)
                separator = " / " if has_commas else ", "
                part += f" ({separator.join(examples)})"
            parts.append(part)
        return "; ".join(parts)

    def require_rows(self) -> None:
        """Raise InputError, saying what was dropped, if no row is left."""
        if self.keep.any():
            return
        if self.dropped:
            cause = f"Dropped: {self.describe_dropped()}."
        else:
            cause = "There are none under the header."
        raise InputError(
            f"there is no usable row. {cause}",
            source=self.table.source,
            mend="Check the columns and their scales.",
        )


def _ends_in_mean(answers: np.ndarray) -> bool:
    """Return whether only the last row has fractions, and it is the mean of the rows above."""
    above = answers[:-1]
    last = answers[-1]

    last_has_fractions = (np.abs(last - last.round()) > 1e-9).any()
    if not last_has_fractions:
        return False
    above_has_fractions = (np.nan_to_num(above) % 1).any()
    has_empty_column = np.isnan(above).all(axis=0).any()
    if above_has_fractions or has_empty_column:
        return False

    differences = np.abs(np.nanmean(above, axis=0) - last)
    return bool(differences.max() < _MEAN_TOLERANCE)
